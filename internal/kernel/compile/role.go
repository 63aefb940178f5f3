package compile

import (
	"math"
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

// A queue has at most MostHops moves, and the target of a hop at most mostJoined places.
const MostHops, mostJoined = 4, 3

// Queue spells out a station of at most one place, so that the fast loop reaches all that it needs at once.
// The Queue of any other shape has no hop.
type Queue struct {
	Servers int64
	Wait    float64
	Above   [MostHops - 1]uint64 // random bits above these choose the next hop
	Hops    [MostHops]Hop        // by move
}

// Hop is a direct move from a queue to one place of a station, or out of the net.
type Hop struct {
	Code    uint64 // of its send
	Tokens  int64  // what it gives; 0 if it sends nothing, and then its target is the queue itself
	Servers int64  // of its target
	Wait    float64
	// Absent is all ones but the sign for each of Others that the target lacks, which makes that count seem endless.
	Absent [mostJoined - 1]int64
	// Words from the start of the target's block: the place that gets the tokens, and those that it is joined with.
	Place  int32
	Others [mostJoined - 1]int32
	Target int32 // see Move.Targets
	Inlet  int32
	Move   int32
	Steps  int64 // the departure, and the arrival if there is one; 0 for a move that is no hop
}

func (c *compiler) buildQueue(sh *Shape) Queue {
	if sh.Role != Queueing || sh.Places > 1 || len(sh.Moves) > MostHops || slices.Contains(sh.Shares, 0) {
		return Queue{}
	}
	queue := Queue{Servers: sh.Servers, Wait: sh.Wait}
	for i := range queue.Above {
		queue.Above[i] = math.MaxUint64
	}
	for i, threshold := range sh.Shares {
		queue.Above[i] = threshold - 1
		c.Choices = true
	}
	for i := range sh.Moves {
		queue.Hops[i] = c.buildHop(&sh.Moves[i])
	}
	return queue
}

func (c *compiler) buildHop(move *Move) Hop {
	if !move.Direct || len(move.Sends) > 1 {
		return Hop{}
	}
	hop := Hop{Move: move.Index, Steps: 1 + int64(len(move.Sends)), Target: move.Targets, Place: HeadWords, Absent: [...]int64{math.MaxInt64, math.MaxInt64}}
	hop.Others = [...]int32{HeadWords, HeadWords}
	if len(move.Sends) == 0 {
		hop.Wait = 1 // of no server, so that nothing is ever due
		return hop
	}
	send, target := move.Sends[0], c.sendsOf(int(move.Index))[0].region
	gains, places := c.Inlets[send.Inlet].Gains, c.placeCount(target)
	if len(gains) != 1 || places > mostJoined {
		return Hop{}
	}
	hop.Code = send.Code
	hop.Inlet = send.Inlet
	hop.Tokens = gains[0].Tokens
	hop.Place += gains[0].Place
	hop.Servers, hop.Wait = c.service(target)
	for i := range places - 1 {
		hop.Others[i] += (gains[0].Place + 1 + i) % places
		hop.Absent[i] = 0
		c.Joins = true
	}
	return hop
}
