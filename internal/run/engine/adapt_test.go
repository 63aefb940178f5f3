package engine

import (
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// Real moves hang on the clock, so these are made by hand.
func TestMovingToAndFroChangesNothing(t *testing.T) {
	net := testcases.Net(t, string(testcases.Source(t, "torus.yaml")), "n=8")
	classes := commit.Classes{Transition: make([]int32, len(net.Transitions)), Place: make([]int32, len(net.Places))}
	var totals [2]commit.Totals
	for moves := range totals {
		plan, err := Prepare(net, classes, Options{LPs: 2})
		if err != nil {
			t.Fatal(err)
		}
		trajectory, err := plan.Start(Start{Seed: 1, Sink: wire.Sink{Observer: commit.Discard{}}})
		for leg := 1.0; leg <= 5 && err == nil; leg++ {
			if _, err = trajectory.Advance(t.Context(), commit.Leg{Marks: []float64{100 * leg}}); err == nil && moves > 0 {
				err = trajectory.move()
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		// On the torus a firing is a departure and an arrival.
		if totals[moves] = trajectory.Totals(); trajectory.Stats().Committed != 2*int64(totals[moves].Firings) {
			t.Errorf("%d steps for %d firings", trajectory.Stats().Committed, totals[moves].Firings)
		}
	}
	if totals[0] != totals[1] {
		t.Errorf("%+v with moves, and %+v without", totals[1], totals[0])
	}
}
