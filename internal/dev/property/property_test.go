package property

import (
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestDiceAreFair(t *testing.T) {
	const throws = 20_000
	for _, sides := range []int{2, 3, 11} {
		counts := FromSeed(1, func(d *Dice) []float64 {
			counts := make([]float64, sides)
			for range throws {
				counts[d.IntN(sides)]++
			}
			return counts
		})
		for side, count := range counts {
			if math.Abs(count*float64(sides)/throws-1) > 0.15 {
				t.Errorf("side %d of %d came up %v times in %d", side, sides, count, throws)
			}
		}
	}
}

func TestCasesAreTheSameInEveryRun(t *testing.T) {
	var runs [2][]uint64
	for i := range runs {
		cases := Check(t, 10, func(t *T) { runs[i] = append(runs[i], t.Seed()) })
		if len(runs[i]) != cases {
			t.Errorf("%d cases ran, want %d", len(runs[i]), cases)
		}
	}
	if !slices.Equal(runs[0], runs[1]) {
		t.Errorf("the seeds were %v, and then %v", runs[0], runs[1])
	}
}

// The property is false, so it runs in a process of its own.
func TestAFailureShrinks(t *testing.T) {
	const childVariable = "SPNSIM_FALSE_PROPERTY"
	if os.Getenv(childVariable) != "" {
		Check(t, 100, func(t *T) {
			var list []int
			t.Several(10, 20, func() { list = append(list, t.IntN(16)) })
			if slices.Max(list) >= 12 {
				t.Fatalf("the list is %v", list)
			}
		})
		return
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	child := exec.CommandContext(t.Context(), self, "-test.run="+t.Name())
	child.Dir = t.TempDir()
	child.Env = append(os.Environ(), childVariable+"=1")
	output, err := child.CombinedOutput()
	if err == nil || !strings.Contains(string(output), "the list is [12]") || !strings.Contains(string(output), "-rapid.seed=") {
		t.Errorf("want a failure on [12], with its seed; got %v and\n%s", err, output)
	}
	if left, err := os.ReadDir(child.Dir); err != nil || len(left) > 0 {
		t.Errorf("it left %v behind (%v)", left, err)
	}
}
