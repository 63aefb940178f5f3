package protocol

import (
	"errors"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/petri"
)

func TestSpellings(t *testing.T) {
	spellings := map[string]string{
		"": "auto", "PADOC": "padoc:mean", "padoc:confidence=0.9, arima": "padoc:arima,confidence=0.9",
		"btw:n2=10": "btw:n2=10", "btw:n2=2500,n1=500": "btw:n1=500,n2=2500", "window:width=1e-3": "window:width=1e-3",
	}
	for _, name := range Names() {
		spellings[name] = name
	}
	for text, want := range spellings {
		if p, err := Parse(text, nil); err != nil || p.Name != want {
			t.Errorf("%q: got %+v, %v; want %s", text, p, err, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"timewrap": `did you mean "timewarp"`, "arima": `"padoc:arima"`, "btw,n1=5": "btw:n1=5", "x": "throttle",
		"padoc:arma": `did you mean "arima"`, "padoc:mean,median": "both", "padoc:mean=1": "no value",
		"padoc:confidence=1": "below 1", "padoc:confidence=nan": "below 1", "padoc:confidence=0,9": "decimal point",
		"timewarp:n3=1": `unknown option "n3"`, "timewarp:n1=9,n2=3": "above n2", "btb:n1=1": "no options",
		"bsp:k=0": "whole", "bsp:k=1.5": "whole", "bsp:k=1,k=2": "twice", "bsp:k": "k=NUMBER",
		"window:width=inf": "above 0", "throttle:r=2": "at most 1",
	} {
		_, err := Parse(text, nil)
		if _, ok := errors.AsType[*petri.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", text, err, want)
		}
	}
}

// compete feeds a contest rounds of 100 steps at a pace for each rule, and returns the time taken over the least possible.
func compete(c *contest, run *lp.Tally, rounds int, undone int64, paces [rules]float64) float64 {
	began := run.Seconds
	for range rounds {
		run.Seconds, run.Simulating = run.Seconds+100*paces[c.rule], run.Simulating+float64(100+undone)
		run.Committed, run.Executed, run.Undone = run.Executed-run.Undone, run.Executed+100+undone, run.Undone+undone
		c.judge(*run)
	}
	return (run.Seconds - began) / (100 * float64(rounds) * min(paces[0], paces[1], paces[2]))
}

func TestContestFollowsTheFastestRule(t *testing.T) {
	c, run := &contest{costs: lp.Costs{Undo: 1}}, &lp.Tally{}
	for i, paces := range [][rules]float64{{9, 5, 7}, {5, 9, 7}, {7, 9, 5}} {
		if cost := compete(c, run, 300<<(3*i), 100, paces); cost > 1.15 {
			t.Errorf("paces %v: %.2f times the least time", paces, cost)
		}
	}
}

func TestContestIsFreeWithoutWaste(t *testing.T) {
	if cost := compete(&contest{costs: lp.Costs{Undo: 1}}, &lp.Tally{}, 1000, 1, [rules]float64{5, 9, 9}); cost != 1 {
		t.Errorf("%.3f times the time of Time Warp", cost)
	}
}
