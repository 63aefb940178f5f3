package property

import (
	"flag"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// T is one case of a property. It is a testing.TB whose failures go to rapid, so a test's usual helpers accept it.
type T struct {
	*rapid.T
	*Dice
	fallback
}

// fallback supplies the methods of testing.TB that rapid.T lacks. It lies deeper than any of rapid.T's, so those win.
type fallback struct{ enclosing }

type enclosing struct{ testing.TB }

// Check tests a property on the usual number of cases, or on SPNSIM_SOAK of them, and returns that number.
// It stops the test at a failure. Rapid's settings are global, so tests that call it must not run in parallel.
func Check(t *testing.T, usual int, property func(*T)) (cases int) {
	t.Helper()
	cases = soakOr(t, usual)
	checks := cases
	if testing.Short() {
		checks *= 5 // rapid would run a fifth, and the number is for the caller to choose
	}
	setFlag(t, "rapid.checks", checks)
	setFlag(t, "rapid.nofailfile", true)
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		setFlag(t, "rapid.seed", 1) // 0 stands for a new seed in each run
	}
	rapid.Check(withoutDraws{t}, func(one *rapid.T) {
		property(&T{T: one, Dice: &Dice{one}, fallback: fallback{enclosing{t}}})
	})
	return cases
}

func soakOr(t *testing.T, usual int) int {
	t.Helper()
	text := os.Getenv("SPNSIM_SOAK")
	if text == "" {
		return usual
	}
	cases, err := strconv.Atoi(text)
	if err != nil || cases < 1 {
		t.Fatalf("SPNSIM_SOAK is %q: give a number of cases, such as 100000", text)
	}
	return cases
}

func setFlag(t *testing.T, name string, value any) {
	t.Helper()
	if err := flag.Set(name, fmt.Sprint(value)); err != nil {
		t.Fatal(err)
	}
}

// withoutDraws keeps rapid's line for each draw out of the log. A draw is one bit, which tells a reader nothing.
type withoutDraws struct{ *testing.T }

func (t withoutDraws) Logf(format string, args ...any) {
	t.Helper()
	if !strings.HasPrefix(format, "[rapid] draw") {
		t.T.Logf(format, args...)
	}
}
