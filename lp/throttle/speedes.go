package throttle

import (
	"cmp"

	"github.com/spnsim/spnsim/lp"
)

// The controls of the paper on Breathing Time Warp.

// TimeWarp is Time Warp as SPEEDES runs it. An LP is ready for a GVT round once it is n1 steps past GVT, and waits at n2.
// With n1 = 0 rounds are called when history piles up, and with n2 = 0 only the size of the history makes it wait.
func TimeWarp(n1, n2 int) lp.Control { return &timeWarp{n1: n1, n2: cmp.Or(n2, unlimited)} }

type timeWarp struct {
	lp.Optimistic
	n1, n2 int
}

func (c *timeWarp) Admit(view *lp.View) lp.Decision {
	switch {
	case c.n1 == 0:
		return lp.Decision{Steps: upTo(c.n2, view)}
	case view.Ahead < c.n1:
		return lp.Decision{Steps: upTo(min(c.n1, c.n2), view), Sync: lp.SyncLater}
	}
	return lp.Decision{Steps: upTo(c.n2, view), Sync: lp.SyncReady}
}

// upTo returns the steps that take an LP to a limit past GVT. A safe step risks nothing, so it always passes.
func upTo(limit int, view *lp.View) int {
	if view.Ahead >= limit && view.Safe {
		return 1
	}
	return max(limit-view.Ahead, 0)
}

// BreathingBuckets is Breathing Time Buckets. It holds every message until its step is committed, so it never sends
// an antimessage. A cycle ends when all LPs have crossed their event horizons.
func BreathingBuckets() lp.Control { return BreathingWarp(0, unlimited) }

// BreathingWarp is Breathing Time Warp: Time Warp for the first n1 steps past GVT, and Breathing Time Buckets from there to n2.
func BreathingWarp(n1, n2 int) lp.Control { return &breathing{n1: n1, n2: n2} }

type breathing struct {
	lp.Optimistic
	n1, n2   int
	newCycle bool
}

func (c *breathing) Admit(view *lp.View) lp.Decision {
	decision := lp.Decision{Steps: upTo(min(c.n1, c.n2), view), Sync: lp.SyncLater}
	if view.Ahead >= c.n1 {
		decision.Steps, decision.Hold = upTo(c.n2, view), true
		if view.PastHeld {
			decision.Sync = lp.SyncReady
		} else {
			decision.Before = view.Held
		}
	}
	if c.newCycle {
		decision.Release, c.newCycle = c.n1, false
	}
	return decision
}

func (c *breathing) Round(lp.Round) { c.newCycle = true }

// Buckets is conservative Time Buckets. A cycle runs the steps within the net's lookahead of GVT, or those at the
// instant of GVT if there is no lookahead. It never rolls back.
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
	c.gvt, c.end = round.GVT, min(round.GVT+c.lookahead, round.Transit)
}
