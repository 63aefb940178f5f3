package step

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// invalid is the value of a group whose rate, weight or arc has no proper value. It becomes an error only if it is still
// there when the group could fire, since a region may pass through markings that the net as a whole never has.
var invalid = math.Inf(1)

// badArc stands in for the busy servers of a group with an arc whose weight is negative or not whole.
const badArc = -1

// examineReaders follows a change of a place.
func (s *Stepper) examineReaders(place int32) {
	for _, reader := range s.shape.Readers[place] {
		if reader >= 0 {
			s.examine(reader)
		} else {
			s.examineCrowd(^reader)
		}
	}
}

// examine brings a group's value, or its timers, up to date with the marking.
func (s *Stepper) examine(index int32) {
	g := &s.shape.Groups[index]
	busy := s.busy(g)
	if g.Claims != nil {
		busy = s.limitByClaims(g, busy)
	}
	if g.Timer == nil {
		if value := s.worth(g, busy); value != s.value(g.Leaf) { // mostly it is the same, and needs no call
			s.propagate(g.Leaf, value)
		}
		return
	}
	if g.Gate != none {
		busy = s.limitByGate(g, busy)
	}
	s.adjustTimers(g, index, busy)
}

// worth returns a group's rate or weight.
func (s *Stepper) worth(g *compile.Group, busy int64) float64 {
	value := g.Value * float64(busy)
	if busy > 0 && g.Factor != nil {
		value *= expr.Eval(g.Factor, s.marking())
	}
	if !(value >= 0) {
		return invalid
	}
	return math.Abs(value) // which clears the sign of -0
}

// busy returns a group's busy servers, as far as its own conditions go. A disabled group has none.
func (s *Stepper) busy(g *compile.Group) int64 {
	tokens := s.marking()
	for i := range g.Bounds {
		if b := &g.Bounds[i]; tokens[b.Place] < b.Least || tokens[b.Place] > b.Most {
			return 0
		}
	}
	if g.Guard != nil && expr.Eval(g.Guard, tokens) == 0 {
		return 0
	}
	busy := g.Servers
	for _, take := range g.Takes {
		if take.Tokens == 1 { // spares a division
			busy = min(busy, tokens[take.Place])
		} else {
			busy = min(busy, tokens[take.Place]/take.Tokens)
		}
	}
	if g.Variable != nil || g.Capacities != nil {
		return s.limitByVariableArcs(g, busy)
	}
	return busy
}

// limitByVariableArcs looks at every arc before it calls one bad, since a bad arc of a disabled transition is no error.
func (s *Stepper) limitByVariableArcs(g *compile.Group, busy int64) int64 {
	takesTokens := g.Takes != nil || g.Claims != nil
	bad := false
	for i := range g.Variable {
		e := &g.Variable[i]
		tokens := s.marking()[e.Place]
		weight, ok := s.weight(e)
		switch {
		case !ok:
			bad = true
		case e.Kind == petri.Inhibit && tokens >= weight, e.Kind != petri.Inhibit && tokens < weight:
			return 0
		case e.Kind == petri.In && weight > 0:
			busy = min(busy, tokens/weight)
			takesTokens = true
		}
	}
	for i := range g.Capacities {
		tokens, ok := s.tokensAfter(&g.Capacities[i])
		if ok && tokens > g.Capacities[i].Limit {
			return 0
		}
		bad = bad || !ok
	}
	switch {
	case bad:
		return badArc
	case !takesTokens:
		return 1
	}
	return busy
}

// tokensAfter returns what a place would hold after a firing.
func (s *Stepper) tokensAfter(capacity *compile.Capacity) (int64, bool) {
	tokens := s.marking()[capacity.Place]
	for i := range capacity.Effects {
		e := &capacity.Effects[i]
		weight, ok := s.weight(e)
		switch {
		case !ok:
			return 0, false
		case e.Kind == petri.In:
			tokens -= weight
		case e.Kind == petri.Reset:
			tokens = 0
		case e.Kind == petri.Out:
			tokens += weight
		}
	}
	return tokens, true
}

// weight returns an arc's weight in the current marking, or 0 and false if that is no count of tokens.
func (s *Stepper) weight(e *compile.Effect) (int64, bool) {
	if e.Expr == nil {
		return e.Weight, true
	}
	weight, whole := expr.Whole(expr.Eval(e.Expr, s.marking()))
	if !whole || weight < 0 {
		return 0, false
	}
	return weight, true
}
