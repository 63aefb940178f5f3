package throttle_test

import (
	"math"
	"testing"

	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/lp/throttle"
)

func TestDecisions(t *testing.T) {
	const all = 1 << 30
	none := math.Inf(1)
	history := lp.Setup{TimeAfter: func(int) float64 { return 12 }}
	round := lp.Round{GVT: 10, Transit: 11.5}
	for name, c := range map[string]struct {
		control lp.Control
		view    lp.View
		want    lp.Decision
	}{
		"timewarp below n1": {throttle.TimeWarp(5, 9), lp.View{Ahead: 2}, lp.Decision{Steps: 3, Sync: lp.SyncLater}},
		"timewarp past n1":  {throttle.TimeWarp(5, 9), lp.View{Ahead: 5}, lp.Decision{Steps: 4, Sync: lp.SyncReady}},
		"timewarp at n2":    {throttle.TimeWarp(5, 9), lp.View{Ahead: 9}, lp.Decision{Sync: lp.SyncReady}},
		"btw sends at first": {throttle.BreathingWarp(history, 5, 9), lp.View{Ahead: 2},
			lp.Decision{Steps: 3, Release: math.Nextafter(12, 13), Sync: lp.SyncLater}},
		"btw then holds": {throttle.BreathingWarp(history, 5, 9), lp.View{Ahead: 5, Next: 13, Held: none},
			lp.Decision{Steps: 4, Before: none, Hold: true, Release: math.Nextafter(12, 13), Sync: lp.SyncLater}},
		"btw sends a late step": {throttle.BreathingWarp(history, 5, 9), lp.View{Ahead: 5, Next: 11},
			lp.Decision{Steps: 2, Before: 12, Release: math.Nextafter(12, 13), Sync: lp.SyncLater}},
		"btb past its horizon":   {throttle.BreathingBuckets(), lp.View{PastHeld: true}, lp.Decision{Steps: all, Hold: true, Sync: lp.SyncReady}},
		"buckets in lookahead":   {throttle.Buckets(lp.Setup{Lookahead: 1}), lp.View{Next: 10.5}, lp.Decision{Steps: all, Before: 11}},
		"buckets behind transit": {throttle.Buckets(lp.Setup{Lookahead: 5}), lp.View{Next: 11.5}, lp.Decision{}},
		"window inside":          {throttle.Window(lp.Setup{}, 2), lp.View{Next: 11}, lp.Decision{Steps: all, Before: 12}},
		"window at its end":      {throttle.Window(lp.Setup{}, 2), lp.View{Next: 12}, lp.Decision{}},
		"bsp in a superstep": {throttle.Supersteps(lp.Setup{}, 4), lp.View{Executed: 1},
			lp.Decision{Steps: 3, Before: none, Hold: true, Sync: lp.SyncLater}},
		"bsp at the barrier": {throttle.Supersteps(lp.Setup{}, 4), lp.View{Executed: 4}, lp.Decision{Release: none}},
	} {
		c.control.Round(round)
		if got := c.control.Admit(&c.view); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestOracleFollowsFigure5(t *testing.T) {
	control := throttle.Supersteps(lp.Setup{Regions: 3, Pending: func() int { return 7 }}, 0)
	var round lp.Round
	for _, c := range []struct {
		name    string
		advance float64 // of GVT in a superstep
		oracle  uint32
		k       int
		barrier float64
	}{
		{"commits over the oracle's supersteps", 1, 2, 5, 50 + 2*0.7},
		{"the event list where the oracle stands still", 1, 0, 7, 100 + 2*0.7},
		{"a fresh start where GVT does", 0, 0, 3, math.Inf(1)},
	} {
		for range 50 {
			round = lp.Round{GVT: round.GVT + c.advance, Depth: round.Depth + c.oracle, Committed: 10}
			control.Round(round)
		}
		if got := control.Admit(&lp.View{Next: round.GVT}); got.Steps != c.k || got.Before < c.barrier-1e-9 || got.Before > c.barrier+1e-9 {
			t.Errorf("%s: K is %d and the barrier %v, want %d and %v", c.name, got.Steps, got.Before, c.k, c.barrier)
		}
	}
}
