package compile

import (
	"math"
	"slices"
)

// A queue has at most mostHops moves, and the target of a hop at most mostJoined places.
const mostHops, mostJoined = 4, 3

// HopTargets is where the targets of a queue's hops lie, in half words and by move. The fast loop need not wait for the shape to find them.
const HopTargets = 2 * (HeadWords + 1)

// Queue is a station of at most one place, as the fast loop sees it. The Queue of any other shape has no hop.
type Queue struct {
	Above [mostHops - 1]uint64 // random bits above these choose the next move
	Hops  [mostHops]*Hop       // by move; nil for one that is no hop
}

var noQueue Queue

// Hop is a direct move from a queue to one place of a station, or out of the net, with all that it needs in one struct.
// The target of a hop out of the net is the queue itself, where it adds no token and finds no server.
type Hop struct {
	From, To Service
	Code     uint64 // of its send
	Tokens   int64
	Steps    int64 // the departure, and the arrival if there is one

	// Words from the start of the target's block: the place that gets the tokens, and those that it is joined with.
	Place  int32
	Others [mostJoined - 1]int32
	// Absent is the largest count for each of Others that the target lacks, and else 0. Or-ed in, it makes that place seem endless.
	Absent [mostJoined - 1]int64

	Move, Inlet    int32
	Class          Class
	Timed, Counted int32 // one of them is the class, and the other 0
}

// Service is a station's servers, and its mean time to a firing with one of them busy.
type Service struct {
	Servers int64
	Wait    float64
}

func (c *compiler) buildQueue(sh *Shape) *Queue {
	if sh.Role != Queueing || sh.Places > 1 || len(sh.Moves) > mostHops || slices.Contains(sh.Shares, 0) {
		return &noQueue
	}
	queue := new(Queue)
	for i := range queue.Above {
		queue.Above[i] = math.MaxUint64
	}
	for i, cut := range sh.Shares {
		queue.Above[i] = cut - 1
		c.Choices = true
	}
	for i := range sh.Moves {
		queue.Hops[i] = c.buildHop(sh, &sh.Moves[i])
	}
	return queue
}

func (c *compiler) buildHop(sh *Shape, move *Move) *Hop {
	if !move.Direct || len(move.Sends) > 1 || move.Targets != HopTargets+move.Index {
		return nil
	}
	hop := &Hop{
		From: sh.Service, To: Service{Wait: 1}, Steps: 1,
		Place: HeadWords, Others: [...]int32{HeadWords, HeadWords}, Absent: [...]int64{math.MaxInt64, math.MaxInt64},
		Move: move.Index, Class: move.Class,
	}
	if move.Class < 0 {
		hop.Timed = int32(^move.Class)
	} else {
		hop.Counted = int32(move.Class)
	}
	if len(move.Sends) == 0 {
		return hop
	}
	send := move.Sends[0]
	target := c.sendsOf(int(move.Index))[0].region
	gains := c.Inlets[send.Inlet].Gains
	places := c.placeCount(target)
	if len(gains) != 1 || places > mostJoined {
		return nil
	}
	hop.To = c.service(target)
	hop.Code = send.Code
	hop.Tokens = gains[0].Tokens
	hop.Steps = 2
	hop.Inlet = send.Inlet
	hop.Place += gains[0].Place
	for i := range places - 1 {
		hop.Others[i] += (gains[0].Place + 1 + i) % places
		hop.Absent[i] = 0
		c.Joins = true
	}
	return hop
}
