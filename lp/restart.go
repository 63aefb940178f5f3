package lp

import (
	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// Restart goes on with new LPs, which start from a state saved earlier in the trajectory. Every LP must get the verdict.
// The rounds that follow drop what was published before, so the sink sees each firing once.
func (c *Coordinator) Restart() *wire.Verdict {
	c.transit = newTransit()
	c.replaying = true
	return c.opening(c.verdict.Horizon)
}

// replay is a round of LPs that are catching up. They commit no further than what was published,
// since a count of firings on both sides of that key could not be taken apart.
func (c *Coordinator) replay(reports []*wire.Report) *wire.Verdict {
	v := &c.verdict
	goal := wire.After(c.verdict.Horizon)
	goal.Lower(&c.published)
	c.replaying = v.Commit.Before(&goal)
	c.findGVT(reports)
	v.Commit = goal
	v.Commit.Lower(&v.GVT)
	return v
}

// notePublished follows the key below which all is published. The verdict that opens a leg commits nothing.
func (c *Coordinator) notePublished() {
	if c.published.Before(&c.verdict.Commit) {
		c.published = c.verdict.Commit
	}
}
