package fire

import (
	"math"
	"slices"
)

// routes spells out the firings that move tokens from one queue to one station, for dash.
// A small net can afford that: its shapes save no memory worth having, and cost a chain of loads for each firing.
type routes struct {
	queues []queue // by slot
	all    []route // by slot, and then by move
	width  uint    // routes for each slot: 1, or mostRoutes
	joins  bool    // some route leads to a station with several places
}

// A queue has at most this many routes, and a route's station this many places.
const mostRoutes, mostJoined = 4, 3

// queue is a station with at most one place. Like a route, it fills a cache line.
type queue struct {
	identity uint64 // its part of a step's
	servers  int64
	wait     float64
	above    [mostRoutes - 1]uint64 // random bits above these choose the next route
	place    int32                  // a word
	_        [12]byte
}

// route is a move with at most one send. One that dash must not take gives to a place that is already overfull.
type route struct {
	code    uint64 // of its send, with waitDraw
	gift    int64
	servers int64
	wait    float64
	leaf    uint64 // of the station in the tree, or of the queue if the gift can change no clock
	// Words: the place that gets the gift, and the others of its station.
	place          int32
	others         [mostJoined - 1]int32
	source         int32
	timed, counted int32 // its class; one of the two is 0
}

// planRoutes gives routes to a lone part that has a tree, if they are at least a third of its moves.
func (c *compiler) planRoutes() {
	part := &c.Parts[0]
	if len(c.Parts) > 1 || part.alarms > c.limits.Tree {
		return
	}
	// This word stands in for the places that a station lacks. No run can take all its tokens.
	endless := int32(len(part.image))
	part.image = append(part.image, math.MaxInt64)
	closed, open := route{place: endless, others: [...]int32{endless, endless}}, 0
	rs := &routes{queues: make([]queue, part.clocks), width: 1}
	if slices.ContainsFunc(c.shapes, func(sh shape) bool { return sh.isQueue() && len(sh.moves) > 1 }) {
		rs.width = mostRoutes
	}
	rs.all = slices.Repeat([]route{closed}, len(rs.queues)*int(rs.width))
	for _, r := range part.regions {
		head := regionAt(part.image, r)
		sh := &c.shapes[head.shape]
		if !sh.isQueue() {
			continue
		}
		rs.queues[head.slot] = newQueue(r, head, sh, endless)
		for i := range sh.moves {
			way := c.routeOf(r, &sh.moves[i], closed)
			rs.all[int(head.slot)*int(rs.width)+i] = way
			rs.joins, open = rs.joins || way.others != closed.others, open+int(flag(way.place != endless))
		}
	}
	if open > 0 && 3*open >= len(c.transitions) {
		part.routes = rs
	}
}

func (sh *shape) isQueue() bool {
	return sh.role == queueing && sh.places <= 1 && len(sh.moves) > 0 && len(sh.moves) <= mostRoutes && !slices.Contains(sh.upTo, 0)
}

func newQueue(r int32, head *Region, sh *shape, endless int32) queue {
	q := queue{identity: uint64(head.first) * transitionStride, servers: sh.servers, wait: sh.wait, place: r + headWords}
	if sh.places == 0 {
		q.place = endless
	}
	for i := range q.above {
		if q.above[i] = math.MaxUint64; i < len(sh.upTo) {
			q.above[i] = sh.upTo[i] - 1
		}
	}
	return q
}

func (c *compiler) routeOf(r int32, move *Move, closed route) route {
	if !move.direct || len(move.sends) > 1 {
		return closed
	}
	image, way := c.Parts[0].image, closed
	from := regionAt(image, r)
	way.source, way.leaf = int32(from.first)+move.index, leafOf(r, from.slot)
	if class := c.class(c.classes.Transition[c.transitions[way.source]]); class < 0 {
		way.timed = ^class
	} else {
		way.counted = class
	}
	if len(move.sends) == 0 {
		if c.shapes[from.shape].places > 0 {
			way.place = r + headWords
		}
		return way
	}
	to := halves(image)[2*r+move.targets]
	sh, gifts := &c.shapes[regionAt(image, to).shape], c.inlets[move.sends[0].inlet].gifts
	if len(gifts) != 1 || sh.places > mostJoined {
		return closed
	}
	way.code, way.gift, way.place = move.sends[0].code+waitDraw, gifts[0].tokens, to+headWords+gifts[0].place
	if sh.hasClock() {
		way.servers, way.wait, way.leaf = sh.servers, sh.wait, leafOf(to, regionAt(image, to).slot)
	}
	for i := range sh.places - 1 {
		way.others[i] = to + headWords + (gifts[0].place+1+i)%sh.places
	}
	return way
}
