package throttle

import (
	"cmp"
	"math"

	"github.com/spnsim/spnsim/lp"
)

// The controls of the paper on Breathing Time Warp.

// TimeWarp is Time Warp as SPEEDES runs it. An LP is ready for the next GVT round once it has been n1 steps past GVT
// or out of work, and it waits at n2. With n1 = 0 rounds are called when history piles up,
// and with n2 = 0 only the size of the history makes it wait.
func TimeWarp(_ lp.Setup, n1, n2 int) lp.Control {
	return &timeWarp{n1: n1, n2: cmp.Or(n2, unlimited)}
}

type timeWarp struct {
	lp.Optimistic
	n1, n2 int
	synced bool // it has made the paper's nonblocking sync in this cycle
}

func (c *timeWarp) Admit(view *lp.View) lp.Decision {
	c.synced = c.synced || view.Ahead >= min(c.n1, c.n2) || math.IsInf(view.Next, 1)
	switch {
	case c.n1 == 0:
		return lp.Decision{Steps: upTo(c.n2, view)}
	case !c.synced:
		return lp.Decision{Steps: upTo(min(c.n1, c.n2), view), Sync: lp.SyncLater}
	}
	return lp.Decision{Steps: upTo(c.n2, view), Sync: lp.SyncReady}
}

func (c *timeWarp) Round(lp.Round) { c.synced = false }

// upTo returns the steps that take an LP to a limit past GVT. A safe step risks nothing, so it always passes.
func upTo(limit int, view *lp.View) int {
	if view.Ahead >= limit && view.Safe {
		return 1
	}
	return max(limit-view.Ahead, 0)
}

// BreathingBuckets is Breathing Time Buckets. It holds every message until its step is committed, so it never sends
// an antimessage. A cycle ends when all LPs have crossed their event horizons.
func BreathingBuckets(setup lp.Setup) lp.Control { return BreathingWarp(setup, 0, 0) }

// BreathingWarp is Breathing Time Warp: Time Warp for the first n1 steps past GVT, and Breathing Time Buckets from there to n2.
// With n2 = 0 only the size of the history makes an LP wait. Otherwise n1 is at most n2.
func BreathingWarp(setup lp.Setup, n1, n2 int) lp.Control {
	return &breathing{n1: n1, n2: cmp.Or(n2, unlimited), timeAfter: setup.TimeAfter}
}

type breathing struct {
	n1, n2    int
	timeAfter func(int) float64

	// Steps before the border are among the first n1. A late message can add some, so it is found anew now and then.
	border        float64
	borderExpires int64 // executed steps
	newCycle      bool
}

func (c *breathing) Admit(view *lp.View) lp.Decision {
	decision := lp.Decision{Steps: upTo(c.n2, view), Sync: lp.SyncLater}
	if c.n1 > 0 && (c.newCycle || view.Ahead >= c.n1 && view.Next < c.border && view.Executed >= c.borderExpires) {
		c.border = c.timeAfter(c.n1 - 1)
		c.borderExpires = view.Executed + int64(c.n1/4+1)
		if c.newCycle {
			// Steps that tie with the last of the n1 go too. Holding them all would leave a crowded instant to the buckets alone.
			decision.Release = math.Nextafter(c.border, math.Inf(1))
			c.newCycle = false
		}
	}
	switch {
	case view.Ahead < c.n1:
		c.border, c.borderExpires = math.Inf(1), 0
		decision.Steps = c.n1 - view.Ahead
	case view.Next < c.border:
		decision.Steps = min(decision.Steps, int(c.borderExpires-view.Executed))
		decision.Before = c.border
	case view.PastHeld:
		decision.Hold, decision.Sync = true, lp.SyncReady
	default:
		decision.Hold, decision.Before = true, view.Held
	}
	return decision
}

func (*breathing) Arrived(lp.Arrival) {}

func (c *breathing) Round(lp.Round) { c.newCycle = true }

// Buckets is conservative Time Buckets. A cycle runs the steps within the net's lookahead of GVT, or those at the
// instant of GVT if there is no lookahead. It never rolls back.
// Only a message that is sent early has lookahead, so set Options.Send to "early" with it.
func Buckets(setup lp.Setup) lp.Control { return &buckets{lookahead: setup.Lookahead, gvt: -1} }

type buckets struct {
	lp.Optimistic
	lookahead, gvt, end float64
}

func (c *buckets) Admit(view *lp.View) lp.Decision {
	switch {
	case view.Next < c.end:
		return lp.Decision{Steps: unlimited, Before: c.end}
	case view.Safe && view.Next == c.gvt:
		return lp.Decision{Steps: 1}
	}
	return lp.Decision{}
}

func (c *buckets) Round(round lp.Round) {
	c.gvt = round.GVT
	c.end = min(round.GVT+c.lookahead, round.Transit)
}
