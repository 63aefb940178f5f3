package throttle

import (
	"math"

	"github.com/spnsim/spnsim/lp"
)

// TwoSided is the two-sided throttle. The share r of the progress window from GVT to the
// farthest LP is a hysteresis zone, in its middle. An LP below the zone takes up to kmax steps a cycle,
// one in it takes one, and one above it none. r is in (0, 1], and kmax at least 1; the paper has 0.2 and 8.
func TwoSided(_ lp.Setup, r float64, kmax int) lp.Control { return &twoSided{r: r, kmax: kmax} }

type twoSided struct {
	r            float64
	kmax         int
	lower, upper float64 // of the hysteresis zone
	lastEvent    float64 // the highest timestamp that has arrived
	ran          bool    // it has been slow or in the zone since the last round
}

func (c *twoSided) Admit(view *lp.View) lp.Decision {
	if view.Now > c.upper {
		if c.ran {
			return lp.Decision{Sync: lp.SyncNow} // a new window lets the fast LPs go on
		}
		return lp.Decision{}
	}
	c.ran = true
	steps := 1
	if view.Now < c.lower && c.lastEvent > view.Now {
		backlog := min((c.lastEvent-view.Now)/(c.upper-view.Now), 1)
		steps = max(int(math.Ceil(float64(c.kmax)*backlog)), 1)
	}
	return lp.Decision{Steps: steps, Before: c.upper, Burst: true}
}

func (c *twoSided) Arrived(arrival lp.Arrival) { c.lastEvent = max(c.lastEvent, arrival.Timestamp) }

func (c *twoSided) Round(round lp.Round) {
	c.ran = false
	if math.IsInf(round.GVT, 1) {
		return
	}
	width := max(round.Farthest-round.GVT, 0)
	c.lower, c.upper = round.GVT+float64((0.5-float64(c.r/2))*width), round.GVT+float64((0.5+float64(c.r/2))*width)
}
