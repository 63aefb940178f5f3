package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// invalid is the value of a group whose rate, weight or arc has no proper value. It becomes an error only if it is still
// there when the group could fire, since a region may pass through markings that the net as a whole never has.
var invalid = math.Inf(1)

// badArc stands in for the busy servers of a group with an arc whose weight is negative or not whole.
const badArc = -1

func (m *Machine) examineReaders(place int32) {
	for _, reader := range m.shape.readers[place] {
		switch {
		case reader >= 0:
			m.examine(reader)
		case m.shape.nodes[^reader].kind == supplyNode:
			m.examineSupply(^reader)
		default:
			m.examineGate(^reader)
		}
	}
}

// examine brings a group's value, or its timers, up to date with the marking.
func (m *Machine) examine(index int32) {
	g := &m.shape.groups[index]
	busy := m.busy(g)
	if g.claims != nil {
		busy = m.limitByClaims(g, busy)
	}
	if g.timer != nil {
		if g.gate != none {
			m.propagate(g.leaf, float64(flag(busy != 0)))
			if m.busy(m.shape.nodes[g.gate].gate) == 0 {
				busy = 0
			}
		}
		m.adjustTimers(g, index, busy)
		return
	}
	if value := m.worth(g, busy); value != m.value(g.leaf) {
		m.propagate(g.leaf, value)
	}
}

// worth returns a group's rate or weight.
func (m *Machine) worth(g *group, busy int64) float64 {
	value := g.value * float64(busy)
	if busy > 0 && g.factor != nil {
		value *= expr.Eval(g.factor, m.words[m.base:])
	}
	if !(value >= 0) {
		return invalid
	}
	return math.Abs(value) // which clears the sign of -0
}

// busy returns a group's busy servers, as far as its own conditions go.
func (m *Machine) busy(g *group) int64 {
	tokens := m.words[m.base:]
	for i := range g.bounds {
		if b := &g.bounds[i]; tokens[b.place] < b.least || tokens[b.place] > b.most {
			return 0
		}
	}
	if g.guard != nil && expr.Eval(g.guard, tokens) == 0 {
		return 0
	}
	busy := g.servers
	for _, take := range g.takes {
		if take.tokens == 1 {
			busy = min(busy, tokens[take.place])
		} else {
			busy = min(busy, tokens[take.place]/take.tokens)
		}
	}
	if g.variable != nil || g.capacities != nil {
		return m.busyByVariableArcs(g, busy)
	}
	return busy
}

func (m *Machine) busyByVariableArcs(g *group, busy int64) int64 {
	takes, bad := g.takes != nil || g.claims != nil, false
	for i := range g.variable {
		e := &g.variable[i]
		weight, ok := m.weight(e)
		switch tokens := m.words[m.base+e.place]; {
		case !ok:
			bad = true
		case (e.kind == petri.Inhibit) == (tokens >= weight):
			return 0
		case e.kind == petri.In && weight > 0:
			busy, takes = min(busy, tokens/weight), true
		}
	}
	for i := range g.capacities {
		after, ok := m.tokensAfter(&g.capacities[i])
		if ok && after > g.capacities[i].limit {
			return 0
		}
		bad = bad || !ok
	}
	switch {
	case bad:
		return badArc
	case !takes:
		return 1
	}
	return busy
}

func (m *Machine) tokensAfter(limit *capacity) (int64, bool) {
	tokens := m.words[m.base+limit.place]
	for i := range limit.effects {
		e := &limit.effects[i]
		weight, ok := m.weight(e)
		switch {
		case !ok:
			return 0, false
		case e.kind == petri.In:
			tokens -= weight
		case e.kind == petri.Reset:
			tokens = 0
		case e.kind == petri.Out:
			tokens += weight
		}
	}
	return tokens, true
}

// weight returns an arc's weight in the current marking, or 0 and false if that is no count of tokens.
func (m *Machine) weight(e *effect) (int64, bool) {
	if e.expr == nil {
		return e.weight, true
	}
	weight := expr.Eval(e.expr, m.words[m.base:])
	if weight < 0 || weight > petri.MaxTokens || weight != math.Floor(weight) {
		return 0, false
	}
	return int64(weight), true
}
