package throttle_test

import (
	"math"
	"slices"
	"testing"

	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/lp/throttle"
)

// history is the setup of an LP whose uncommitted steps have these times.
func history(times ...float64) lp.Setup {
	return lp.Setup{TimeAfter: func(n int) float64 {
		if n < len(times) {
			return times[n]
		}
		return math.Inf(1)
	}}
}

func TestDecisions(t *testing.T) {
	const all = 1 << 30
	none, after12 := math.Inf(1), math.Nextafter(12, 13)
	setup := history(10, 10, 11, 11, 12, 12.5)
	round := lp.Round{GVT: 10, Transit: 11.5}
	for name, c := range map[string]struct {
		control lp.Control
		view    lp.View
		want    lp.Decision
	}{
		"timewarp below n1": {throttle.TimeWarp(setup, 5, 9), lp.View{Ahead: 2}, lp.Decision{Steps: 3, Sync: lp.SyncLater}},
		"timewarp past n1":  {throttle.TimeWarp(setup, 5, 9), lp.View{Ahead: 5}, lp.Decision{Steps: 4, Sync: lp.SyncReady}},
		"timewarp at n2":    {throttle.TimeWarp(setup, 5, 9), lp.View{Ahead: 9}, lp.Decision{Sync: lp.SyncReady}},
		"btw sends at first": {throttle.BreathingWarp(setup, 5, 9), lp.View{Ahead: 2},
			lp.Decision{Steps: 3, Release: after12, Sync: lp.SyncLater}},
		"btw then holds": {throttle.BreathingWarp(setup, 5, 9), lp.View{Ahead: 5, Next: 13, Held: none},
			lp.Decision{Steps: 4, Before: none, Hold: true, Release: after12, Sync: lp.SyncLater}},
		"btw sends a late step": {throttle.BreathingWarp(setup, 5, 9), lp.View{Ahead: 5, Next: 11},
			lp.Decision{Steps: 2, Before: 12, Release: after12, Sync: lp.SyncLater}},
		"btb past its horizon": {throttle.BreathingBuckets(setup), lp.View{PastHeld: true},
			lp.Decision{Steps: all, Hold: true, Sync: lp.SyncReady}},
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

// SPEEDES's nonblocking sync is a call, which a node makes at n1 or when it has no events, and cannot take back.
func TestTimeWarpStaysReadyUntilTheRound(t *testing.T) {
	for _, calling := range []lp.View{{Ahead: 5}, {Next: math.Inf(1)}} {
		control, rolledBack := throttle.TimeWarp(lp.Setup{}, 5, 9), &lp.View{Ahead: 2}
		control.Admit(&calling)
		if got, want := control.Admit(rolledBack), (lp.Decision{Steps: 7, Sync: lp.SyncReady}); got != want {
			t.Errorf("after %+v: got %+v, want %+v", calling, got, want)
		}
		if control.Round(lp.Round{}); control.Admit(rolledBack).Sync != lp.SyncLater {
			t.Errorf("after %+v: still ready in the next cycle", calling)
		}
	}
}

func TestBreathingWarpReleasesN1StepsAndTheirTies(t *testing.T) {
	for _, c := range []struct {
		times    []float64
		released int
	}{{[]float64{1, 2, 3, 4, 5}, 3}, {[]float64{1, 2, 2}, 3}, {[]float64{1, 2, 3, 3, 4}, 4}} {
		control := throttle.BreathingWarp(history(c.times...), 3, 9)
		control.Round(lp.Round{GVT: 1})
		before := control.Admit(&lp.View{Ahead: len(c.times), Next: 9}).Release
		if released, _ := slices.BinarySearch(c.times, before); released != c.released {
			t.Errorf("of steps at %v it releases %d, want %d", c.times, released, c.released)
		}
	}
}

func TestOracleFollowsFigure5(t *testing.T) {
	control := throttle.Supersteps(lp.Setup{Regions: 3, Pending: func() int { return 7 }, CountDepth: func() {}}, 0)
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
