package phrase

import (
	"slices"
	"testing"
)

func TestRemedy(t *testing.T) {
	known := slices.Values([]string{"rate", "delay", "P2", "P1", "N"})
	for name, want := range map[string]string{
		"dealy": `did you mean "delay"?`,
		"RATES": `did you mean "rate"?`,
		"P3":    `did you mean "P1"?`,
		"n":     `did you mean "N"?`,
		"x":     "the keys are N, P1, P2, delay, rate",
		"":      "the keys are N, P1, P2, delay, rate",
	} {
		if got := Remedy(name, "keys", known); got != want {
			t.Errorf("%q: got %s, want %s", name, got, want)
		}
	}
}
