package throttle

import (
	"math"

	"github.com/spnsim/spnsim/lp"
)

// Window is a moving time window: it admits the steps earlier than GVT + width. The width is not negative.
// With 0 each LP finds its own, and narrows it while rollbacks cost more than the GVT rounds that a narrower one needs.
func Window(setup lp.Setup, width float64) lp.Control {
	costs := setup.Costs
	return &window{width: width, adapts: width == 0, costs: costs, roundCost: 2 * (costs.Send + costs.Latency + costs.Receive)}
}

const (
	// firstSteps is how many steps measure the net's scale of time.
	firstSteps = 16
	// widening is the factor by which one round changes the width.
	widening = 1.25
)

type window struct {
	lp.Optimistic
	width, gvt float64
	adapts     bool
	costs      lp.Costs
	roundCost  float64

	now, before lp.View // the latest view, and the one at the last round
	stopped     bool    // at the window's end, since the last round
}

func (c *window) Admit(view *lp.View) lp.Decision {
	c.now = *view
	if c.width == 0 {
		if view.Ahead < firstSteps || !(view.Next > c.gvt) || math.IsInf(view.Next, 1) {
			return lp.Decision{Steps: 1}
		}
		c.width = view.Next - c.gvt
	}
	if end := c.gvt + c.width; view.Next < end {
		return lp.Decision{Steps: unlimited, Before: end}
	}
	if view.Next == c.gvt { // a width too small to add to GVT
		return lp.Decision{Steps: 1}
	}
	c.stopped = c.stopped || !math.IsInf(view.Next, 1)
	return lp.Decision{}
}

func (c *window) Round(round lp.Round) {
	c.gvt = round.GVT
	if !c.adapts {
		return
	}
	waste := float64(float64(c.now.Undone-c.before.Undone)*(1+c.costs.Undo)) + float64(float64(c.now.Rollbacks-c.before.Rollbacks)*c.costs.Rollback) +
		float64(float64(c.now.Antimessages-c.before.Antimessages)*2*(c.costs.Send+c.costs.Receive))
	if waste > c.roundCost+float64(float64(round.Committed)/8) {
		c.width /= widening
	} else if c.stopped {
		c.width *= widening
	}
	c.before = c.now
	c.stopped = false
}
