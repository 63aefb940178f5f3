package compile

import (
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// Role says whether the fast loop can take a region's steps. In all but General regions, every transition takes one token
// from each of the region's places, asks nothing else, and gives only to other regions. A new feature of nets thus needs
// nothing of the fast loop, as long as the regions that use it are General.
type Role uint8

// The roles.
const (
	General  Role = iota
	Queueing      // a station that sends nothing early
	Junction      // immediates of one priority, with constant weights
	Server        // one delay transition with one server and constant arguments, which sends nothing early
)

// mostLocalSends is the most that a move may send in the fast loop.
const mostLocalSends = 16

// assignRole completes a shape whose groups and early sends are known.
func (c *compiler) assignRole(sh *Shape, region int32) {
	for i := range sh.Moves {
		sh.Moves[i].Local = c.local(region, i)
		sh.Moves[i].Direct = c.direct(region, i)
	}
	if sh.Station && !sh.Early {
		sh.Role = Queueing
	}
	if len(sh.Groups) != 1 || !takesOneOfEach(sh, &sh.Groups[0]) {
		return
	}
	switch g := &sh.Groups[0]; {
	case g.Timing == petri.Immediate:
		sh.Role = Junction
		sh.Servers = 2 // counting up to two tells a single firing from several
		sh.Shares = g.Shares
	case g.Timer != nil && g.Servers == 1 && g.Timer.Args != nil && !sh.Moves[0].Early:
		sh.Role = Server
		sh.Servers = 1
	}
}

func (c *compiler) local(region int32, move int) bool {
	return len(c.sendsOf(move)) <= mostLocalSends && !c.crosses(region, move)
}

func (c *compiler) direct(region int32, move int) bool {
	return c.isQuiet[region] && c.local(region, move) &&
		!slices.ContainsFunc(c.sendsOf(move), func(s plannedSend) bool { return !c.isQuiet[s.region] })
}

func takesOneOfEach(sh *Shape, g *Group) bool {
	if g.Guard != nil || g.Factor != nil || g.Variable != nil || g.Capacities != nil || len(g.Bounds) != int(sh.Places) {
		return false
	}
	if slices.ContainsFunc(g.Bounds, func(b Bound) bool { return b.Least != 1 || b.Most != petri.Infinite }) {
		return false
	}
	return !slices.ContainsFunc(sh.Moves, func(move Move) bool {
		return move.Effects != nil || len(move.Changes) != int(sh.Places) ||
			slices.ContainsFunc(move.Changes, func(ch Change) bool { return ch.Tokens != -1 })
	})
}
