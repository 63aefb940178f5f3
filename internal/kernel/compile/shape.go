package compile

import (
	"encoding/binary"
	"math"

	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// Shape is all that is common to regions that differ only in their neighbours, as the members of a family do.
// Its places, words and transitions count from the region's own first.
type Shape struct {
	// Station says that all its transitions have constant rates and the same servers, take one token from each of its places,
	// ask nothing else and give only to other regions. Its busy servers then tell all, and it needs no groups or trees.
	Station bool
	// Early says of a station that its next firing is certain, and may send to another LP.
	Early bool
	Role  Role

	Places int32
	Moves  []Move // by transition

	// Of a station, and of any region whose Role is not General.
	Service               // only a station has a Wait
	Shares  random.Shares // of its moves

	Groups                  []Group
	Nodes                   []Node
	RateRoot, ImmediateRoot int32     // nodes, or None
	Readers                 [][]int32 // by place: the groups (i) and the gate and supply nodes (^i) to examine when it changes

	Values int32 // the word of its first node
	Words  int32 // the length of its block

	targets, timers int32 // how many its block holds
}

// HasClock reports whether the shape has rate transitions.
func (sh *Shape) HasClock() bool { return sh.Station && len(sh.Moves) > 0 || sh.RateRoot != None }

// findShape returns the shape of the region in hand.
func (c *compiler) findShape(region int32) int32 {
	c.spellShape(region)
	if index, known := c.shapeByKey[string(c.key)]; known {
		return index
	}
	index := int32(len(c.Shapes))
	c.shapeByKey[string(c.key)] = index
	sh := c.buildShape(region)
	c.Shapes = append(c.Shapes, sh)
	c.Queues = append(c.Queues, c.buildQueue(&sh))
	return index
}

func (c *compiler) buildShape(region int32) Shape {
	sh := Shape{Station: c.isStation[region], Places: c.placeCount(region), RateRoot: None, ImmediateRoot: None}
	sh.Readers = make([][]int32, sh.Places)
	c.buildMoves(&sh, region)
	sh.Values = HeadWords + placeWords(sh.Places) + (sh.targets+1)/2
	sh.Words = sh.Values
	if sh.Station {
		c.buildStation(&sh, region)
	} else {
		c.buildGroups(&sh, region)
	}
	c.planEarly(&sh, region)
	c.assignRole(&sh, region)
	return sh
}

// spellShape leaves in c.key all that findShape's builders read of a region. What is left out here, regions would wrongly share.
func (c *compiler) spellShape(region int32) {
	key := appendInts(c.key[:0], int64(c.placeCount(region)))
	for i, t := range c.transitionsOf(region) {
		arcs := c.Net.ArcsOf(t)
		sends := c.sendsOf(i)
		key = appendInts(key, int64(c.findRule(c.Net.Transitions[t].Rule)), int64(len(arcs)), int64(len(sends)))
		key = appendInts(key, oneIf(c.crosses(region, i)), oneIf(c.direct(region, i)), int64(c.classInMove(t)))
		for _, arc := range arcs {
			place := c.placeIn(region, arc.Place)
			key = appendInts(key, int64(arc.Kind), int64(place), arc.Weight)
			key = c.localise(arc.Expr).AppendKey(key)
			if arc.Kind == petri.Out && place != None {
				key = appendInts(key, c.Net.Places[arc.Place].Capacity)
			}
		}
		for _, send := range sends {
			key = appendInts(key, int64(send.inlet), int64(send.arc))
		}
		if len(sends) == 1 && c.direct(region, i) { // a hop knows its target
			target := sends[0].region
			service := c.service(target)
			key = appendInts(key, int64(c.placeCount(target)), service.Servers, int64(math.Float64bits(service.Wait)))
		}
	}
	c.key = key
}

// findRule returns a number that is equal for rules that are equal, once their places are numbered within their regions.
func (c *compiler) findRule(index int32) int32 {
	if id := c.ruleID[index]; id != 0 {
		return id
	}
	rule := &c.Net.Rules[index]
	key := appendInts(nil, int64(rule.Timing), oneIf(rule.Age), rule.Priority, rule.Servers, int64(rule.Delay.Law))
	constant := true
	for _, e := range append([]*expr.Expr{rule.Rate, rule.Weight, rule.Guard}, rule.Delay.Args...) {
		key = c.localise(e).AppendKey(key)
		constant = constant && (e == nil || e.Op == expr.Const)
	}
	id := c.ruleByKey[string(key)]
	if id == 0 {
		id = int32(len(c.ruleByKey) + 1)
		c.ruleByKey[string(key)] = id
	}
	if constant {
		c.ruleID[index] = id
	}
	return id
}

// placeIn returns a place's index in a region, or None if it lies in another.
func (c *compiler) placeIn(region, place int32) int32 {
	if c.regions.OfPlace[place] != region {
		return None
	}
	return c.localPlace[place]
}

// localise numbers an expression's places within their region.
func (c *compiler) localise(e *expr.Expr) *expr.Expr {
	if e == nil {
		return nil
	}
	return e.Renumber(func(place int32) int32 { return c.localPlace[place] })
}

func appendInts(key []byte, values ...int64) []byte {
	for _, v := range values {
		key = binary.AppendVarint(key, v)
	}
	return key
}

func oneIf(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}
