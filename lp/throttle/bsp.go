package throttle

import (
	"math"

	"github.com/spnsim/spnsim/lp"
)

// Supersteps is Marín's "Automatic BSP Time Warp". In a superstep an LP runs at most K steps, then sends their messages
// and waits at a barrier, which is a GVT round. With k = 0 the paper's oracle sets K and time barriers hold fast LPs back.
// A positive k fixes K, with no time barriers.
func Supersteps(setup lp.Setup, k int) lp.Control {
	c := &supersteps{setup: setup, fixed: k > 0}
	c.startAfresh()
	if c.fixed {
		c.limit = k
	} else {
		setup.CountDepth()
	}
	return c
}

// sampling is the paper's N_S: the supersteps between two updates of K.
const sampling = 50

type supersteps struct {
	lp.Optimistic
	setup lp.Setup
	fixed bool

	limit            int     // K
	barrier, advance float64 // T and Δ

	executed, firings int64 // of the LP so far
	start             int64 // executed when the superstep began
	ended             bool

	// The sampling interval so far, and how it began.
	rounds, committed int
	gvt               float64
	depth             uint32
}

func (c *supersteps) startAfresh() {
	c.limit = max(c.setup.Regions, 1)
	c.barrier, c.advance = math.Inf(1), math.Inf(1)
}

func (c *supersteps) Admit(view *lp.View) lp.Decision {
	c.executed, c.firings = view.Executed, view.Firings
	left := c.limit - int(view.Executed-c.start)
	// Once the superstep has ended, a message that comes is for the next one.
	c.ended = c.ended || left <= 0 || view.Next > c.barrier || math.IsInf(view.Next, 1)
	if c.ended {
		return lp.Decision{Release: math.Inf(1)}
	}
	return lp.Decision{Steps: left, Before: c.barrier, Hold: true, Sync: lp.SyncLater}
}

func (c *supersteps) Round(round lp.Round) {
	c.start = c.executed
	c.ended = false
	if c.fixed {
		return
	}
	c.committed += round.Committed
	c.rounds++
	if c.rounds == sampling {
		c.update(round)
		c.rounds, c.committed = 0, 0
		c.gvt, c.depth = round.GVT, round.Depth
	}
	c.barrier = round.GVT + 2*c.advance // GVT takes one superstep to compute
}

// update is steps 5 and 6 of the paper's Figure 5.
func (c *supersteps) update(round lp.Round) {
	if !(round.GVT > c.gvt) || c.committed == 0 {
		c.startAfresh()
		return
	}
	// The calendar holds firings, and K counts steps: a firing's tokens arrive in steps of their own.
	eventList := float64(max(c.setup.Pending(), 1)) * max(float64(c.executed)/float64(max(c.firings, 1)), 1)
	limit := eventList
	if oracle := round.Depth - c.depth; oracle != 0 {
		limit = float64(c.committed) / float64(oracle)
	}
	c.limit = int(min(math.Ceil(limit), unlimited))
	c.advance = (round.GVT - c.gvt) / float64(c.committed) * eventList
}
