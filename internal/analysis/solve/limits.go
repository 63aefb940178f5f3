package solve

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// limits bound a graph of markings. The bytes and edges matter for a net of many places or transitions,
// which would fill the memory long before it reached the number of states.
type limits struct{ states, bytes, edges int }

const (
	bytesPerState = 32
	edgesPerState = 12
	// cascadeShare is how much smaller one cascade must be than the whole graph.
	cascadeShare = 5
)

func newLimits(states int) limits {
	// States and edges are numbered in 32 bits.
	states = min(states, math.MaxInt32/edgesPerState)
	room := max(states, DefaultMaxStates)
	return limits{states, room * bytesPerState, room * edgesPerState}
}

// ofCascade follows the edges, so that a low limit on tangible markings leaves the vanishing ones alone.
func (l limits) ofCascade() limits {
	return limits{l.edges / edgesPerState / cascadeShare, l.bytes / cascadeShare, l.edges / cascadeShare}
}

// excess says which limit is passed, if any.
func (l limits) excess(markings *table, c *chain) string {
	switch {
	case markings.size() > l.states:
		return fmt.Sprintf("more than %d states", l.states)
	case len(markings.keys) > l.bytes:
		return fmt.Sprintf("more states than fit in %d MB (%d so far)", l.bytes/1e6, markings.size())
	case len(c.to) > l.edges:
		return fmt.Sprintf("more than %d moves between its states (%d states so far)", l.edges, markings.size())
	}
	return ""
}

// tooLarge names the place that has grown most in the latest marking, if it stands out as one that may have no bound.
func tooLarge(net *petri.Net, cause string, latest []int64) error {
	remedy := option.Textf("raise %v, make the net smaller, or simulate it with run", option.MaxStates)
	most, grown, gained := int32(-1), int64(0), int64(0)
	for p, place := range net.Places {
		growth := latest[p] - place.Tokens
		gained += growth
		if growth > grown && place.Capacity == petri.Infinite {
			most, grown = int32(p), growth
		}
	}
	var at petri.Position
	if most >= 0 && 2*gained >= grown && grown > 1 {
		at = net.PlacePosition(most)
		cause += fmt.Sprintf(", and %s has grown to %d tokens", net.PlaceName(most), latest[most])
		remedy = option.Textf("if %s has no bound, give it a capacity; otherwise %s", net.PlaceName(most), remedy)
	}
	return refusal(at, cause, remedy)
}

// refuseUnbounded looks back along the way to the newest state for firings that can be repeated for ever, and that
// add tokens each time (Karp and Miller 1969). It finds most unbounded nets long before the limits would.
func (s *space) refuseUnbounded(ctx context.Context) error {
	const lookBack = 256
	// pumpable[p] is false once more tokens in p might have changed what happened on the way.
	pumpable := make([]bool, len(s.net.Places))
	need := make([]int64, len(s.net.Places))
	for p, place := range s.net.Places {
		pumpable[p] = place.Capacity == petri.Infinite
	}
	for t := range int32(len(s.net.Transitions)) {
		if s.net.RuleOf(t).Timing != petri.Immediate {
			continue
		}
		exclude(s.net, t, pumpable)
		for _, arc := range s.net.ArcsOf(t) {
			if arc.Kind == petri.In || arc.Kind == petri.Read {
				need[arc.Place] = max(need[arc.Place], arc.Weight)
			}
		}
	}
	newest := make([]int64, len(s.net.Places))
	s.markings.unpack(int32(s.markings.size()-1), newest)
	from := s.origins[len(s.origins)-1]
	for back := 0; back < lookBack && from.state >= 0; back, from = back+1, s.origins[from.state] {
		s.markings.unpack(from.state, s.marking)
		exclude(s.net, from.transition, pumpable)
		if s.cascade != nil {
			if err := s.follow(ctx, from.transition); err != nil {
				return err
			}
			s.cascade.excludeShort(need, pumpable)
		}
		if p := pumped(s.marking, newest, pumpable); p >= 0 {
			return &petri.Error{
				Position: s.net.PlacePosition(p),
				Cause:    fmt.Sprintf("%s has no bound, so the net has infinitely many states", s.net.PlaceName(p)),
				Remedy:   fmt.Sprintf("give %s a capacity, or simulate the net with run", s.net.PlaceName(p)),
			}
		}
	}
	return nil
}

// exclude clears pumpable for each place in which more tokens might disable t or change what it does.
func exclude(net *petri.Net, t int32, pumpable []bool) {
	take := func(p int32) { pumpable[p] = false }
	rule := net.RuleOf(t)
	for _, e := range []*expr.Expr{rule.Guard, rule.Rate, rule.Weight} {
		// More tokens must not enable an immediate either, since it would cut in.
		if e != nil && (rule.Timing == petri.Immediate || !rising(e)) {
			e.Vars(take)
		}
	}
	for _, arc := range net.ArcsOf(t) {
		arc.Expr.Vars(take)
		if arc.Kind == petri.Inhibit || arc.Kind == petri.Reset || arc.Expr != nil && arc.Kind != petri.Out {
			take(arc.Place)
		}
	}
}

// rising reports whether e is plainly never negative, and never lowered by more tokens.
func rising(e *expr.Expr) bool {
	switch e.Op {
	case expr.Const:
		return e.Value >= 0
	case expr.Var, expr.Total:
		return true
	case expr.Add, expr.Mul, expr.Min, expr.Max, expr.And, expr.Or, expr.Sqrt:
		return !slices.ContainsFunc(e.Args, func(arg *expr.Expr) bool { return !rising(arg) })
	case expr.Div, expr.Pow, expr.Greater, expr.GreaterEq:
		return len(e.Args) == 2 && rising(e.Args[0]) && e.Args[1].Op == expr.Const && rising(e.Args[1])
	}
	return false
}

// excludeShort clears pumpable for each place that an immediate may have found short of the tokens it needs.
func (c *cascade) excludeShort(need []int64, pumpable []bool) {
	for number := range int32(c.markings.size()) {
		c.markings.unpack(number, c.marking)
		for p, tokens := range c.marking {
			pumpable[p] = pumpable[p] && tokens >= need[p]
		}
	}
}

// pumped returns a place that has grown, if the markings differ only by growth in pumpable places; otherwise -1.
func pumped(before, after []int64, pumpable []bool) int32 {
	grown := int32(-1)
	for p := range before {
		switch {
		case after[p] == before[p]:
		case after[p] < before[p] || !pumpable[p]:
			return -1
		case grown < 0:
			grown = int32(p)
		}
	}
	return grown
}
