package fire

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// role says whether Sprint can take a region's steps. In all but general regions, every transition takes one token
// from each of the region's places, asks nothing else, and gives only to other regions. So a step can be computed backwards.
type role uint8

const (
	general  role = iota
	queueing      // a station that sends nothing early
	junction      // immediates of one priority, with constant weights
	server        // one delay transition with one server and constant arguments, which sends nothing early
)

// A move with more sends than this, or with an inlet of a higher number, is not for Sprint.
const mostSprintSends, mostSprintInlet = 16, math.MaxUint16

// assignRole completes a shape whose groups and early sends are known.
func (c *compiler) assignRole(sh *shape, region int32) {
	for i := range sh.moves {
		sh.moves[i].local = !c.crosses(region, i) && c.fitsSprint(i)
	}
	if sh.station && !sh.early {
		sh.role = queueing
	}
	if len(sh.groups) != 1 || !takesOneOfEach(sh, &sh.groups[0]) {
		return
	}
	switch g := &sh.groups[0]; {
	case g.timing == petri.Immediate:
		// Counting up to two busy servers tells a single firing from several.
		sh.role, sh.servers, sh.upTo = junction, 2, g.upTo
	case g.timer != nil && g.servers == 1 && g.timer.args != nil && !sh.moves[0].early:
		sh.role, sh.servers = server, 1
	}
}

func (c *compiler) fitsSprint(move int) bool {
	sends := c.sendsOf(move)
	return len(sends) <= mostSprintSends && !slices.ContainsFunc(sends, func(s plannedSend) bool { return s.inlet > mostSprintInlet })
}

func takesOneOfEach(sh *shape, g *group) bool {
	if g.guard != nil || g.factor != nil || g.variable != nil || g.capacities != nil || len(g.bounds) != int(sh.places) ||
		slices.ContainsFunc(g.bounds, func(b bound) bool { return b.least != 1 || b.most != petri.Infinite }) {
		return false
	}
	return !slices.ContainsFunc(sh.moves, func(move Move) bool {
		return move.effects != nil || len(move.changes) != int(sh.places) ||
			slices.ContainsFunc(move.changes, func(ch change) bool { return ch.tokens != -1 })
	})
}
