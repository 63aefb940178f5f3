package compile

import (
	"cmp"
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// Send is one token message of a move.
type Send struct {
	Inlet  int32
	Effect int32  // the one of the move's effects whose weight is the message's Amount, or None
	Code   uint64 // sets the message's identity apart from those of the region's other sends
}

// Inlet is what a message does to its region. A message has room for one marking-dependent amount, so a firing with
// several for one region sends a piece for each. Their keys are adjacent, and all but the last are Partial.
type Inlet struct {
	Gains    []Change
	Variable int32 // the place that gets the message's Amount, or None
	Partial  bool
	Touched  []int32 // the places of all pieces

	inline struct { // see inlineShortLists
		gains   [2]Change
		touched [2]int32
	}
}

// NoTokens is the inlet of the message by which a region tells itself to go on with the immediates that are enabled.
const NoTokens = 0

// Change is a number of tokens for a place of a region.
type Change struct {
	Place  int32
	Tokens int64
}

// plannedSend is a Send before the region's shape is known.
type plannedSend struct {
	region, inlet int32
	arc           int32 // the marking-dependent one, or None
	piece         int32 // of its message, from 0
}

func (c *compiler) sendsOf(move int) []plannedSend {
	return c.sends[c.sendsEnd[move]:c.sendsEnd[move+1]]
}

// crosses reports whether a move of the region in hand sends to another LP.
func (c *compiler) crosses(region int32, move int) bool {
	return slices.ContainsFunc(c.sendsOf(move), func(s plannedSend) bool { return c.lpOf[s.region] != c.lpOf[region] })
}

// planSends makes a region the one in hand. Each of its transitions sends one message to each region that it feeds.
func (c *compiler) planSends(region int32) {
	c.sends = c.sends[:0]
	c.sendsEnd = append(c.sendsEnd[:0], 0)
	for _, t := range c.transitionsOf(region) {
		arcs := c.Net.ArcsOf(t)
		target := func(arc int32) int32 { return c.regions.OfPlace[arcs[arc].Place] }
		c.outs = c.outs[:0]
		for i := range int32(len(arcs)) {
			if arcs[i].Kind == petri.Out && target(i) != region {
				c.outs = append(c.outs, i)
			}
		}
		slices.SortStableFunc(c.outs, func(a, b int32) int { return cmp.Compare(target(a), target(b)) })
		for outs := c.outs; len(outs) > 0; {
			n := 1
			for n < len(outs) && target(outs[n]) == target(outs[0]) {
				n++
			}
			c.planMessage(target(outs[0]), arcs, outs[:n])
			outs = outs[n:]
		}
		c.sendsEnd = append(c.sendsEnd, len(c.sends))
	}
}

// planMessage adds the pieces that carry some output arcs to a region. The last has all the constant weights.
func (c *compiler) planMessage(region int32, arcs []petri.Arc, outs []int32) {
	send := plannedSend{region: region, arc: None}
	for _, i := range outs {
		if arcs[i].Expr == nil {
			continue
		}
		if send.arc != None {
			send.inlet = c.findInlet(arcs, nil, send.arc)
			c.sends = append(c.sends, send)
			send.piece++
		}
		send.arc = i
	}
	send.inlet = c.findInlet(arcs, outs, send.arc)
	c.sends = append(c.sends, send)
}

// findInlet returns the inlet for the constant arcs among outs, and for one marking-dependent arc. Without outs it is partial.
func (c *compiler) findInlet(arcs []petri.Arc, outs []int32, arc int32) int32 {
	variable := int32(None)
	if arc != None {
		variable = c.localPlace[arcs[arc].Place]
	}
	c.inletKey = appendInts(c.inletKey[:0], int64(variable))
	for _, i := range outs {
		c.inletKey = appendInts(c.inletKey, int64(c.localPlace[arcs[i].Place]), arcs[i].Weight)
	}
	if index, known := c.inletByKey[string(c.inletKey)]; known {
		return index
	}
	inlet := Inlet{Variable: variable, Partial: outs == nil}
	for _, i := range outs {
		place := c.localPlace[arcs[i].Place]
		inlet.Touched = append(inlet.Touched, place)
		if arcs[i].Expr == nil {
			inlet.Gains = append(inlet.Gains, Change{place, arcs[i].Weight})
		}
	}
	index := int32(len(c.Inlets))
	c.inletByKey[string(c.inletKey)] = index
	c.Inlets = append(c.Inlets, inlet)
	return index
}
