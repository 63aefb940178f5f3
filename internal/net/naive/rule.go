package naive

import (
	"fmt"
	"math"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

// Initial returns the initial marking.
func Initial(net *petri.Net) []int64 {
	return slice.Map(net.Places, func(place petri.Place) int64 { return place.Tokens })
}

// Enabled reports whether the arcs, the guard and the capacities allow t to fire. It looks at no rate, weight or priority.
//
// Constant arcs are tested first and the guard next, so that either can protect an arc's expression.
// An impossible weight is an error only if nothing else disables t.
func Enabled(net *petri.Net, marking []int64, t int32) (bool, error) {
	arcs := net.ArcsOf(t)
	for _, arc := range arcs {
		if arc.Expr == nil && !allows(arc.Kind, marking[arc.Place], arc.Weight) {
			return false, nil
		}
	}
	if guard := net.RuleOf(t).Guard; guard != nil && expr.Eval(guard, marking) == 0 {
		return false, nil
	}
	var fault error
	for _, arc := range arcs {
		allowed, err := allowsByMarking(net, marking, t, arc)
		if err != nil {
			fault = err
		} else if !allowed {
			return false, nil
		}
	}
	return fault == nil, fault
}

// allowsByMarking tests an arc's expression, or the capacity that an output arc meets.
func allowsByMarking(net *petri.Net, marking []int64, t int32, arc petri.Arc) (bool, error) {
	switch capacity := net.Places[arc.Place].Capacity; {
	case arc.Kind == petri.Out && capacity != petri.Infinite:
		tokens, err := tokensAfter(net, marking, t, arc.Place)
		return tokens <= capacity, err
	case arc.Kind != petri.Out && arc.Expr != nil:
		weight, err := arcWeight(net, marking, t, arc)
		return allows(arc.Kind, marking[arc.Place], weight), err
	}
	return true, nil
}

func allows(kind petri.ArcKind, tokens, weight int64) bool {
	switch kind {
	case petri.In, petri.Read:
		return tokens >= weight
	case petri.Inhibit:
		return tokens < weight
	}
	return true
}

func arcWeight(net *petri.Net, marking []int64, t int32, arc petri.Arc) (int64, error) {
	if arc.Expr == nil {
		return arc.Weight, nil
	}
	weight := expr.Eval(arc.Expr, marking)
	tokens, whole := expr.Whole(weight)
	if !whole || tokens < 0 {
		return 0, fmt.Errorf("the arc between %s and %s has weight %v, which is not a whole number from 0 to 2^53",
			net.TransitionName(t), net.PlaceName(arc.Place), weight)
	}
	return tokens, nil
}

// apply returns what an arc leaves in its place. Arcs are sorted in the order in which they act: in, reset, out.
func apply(net *petri.Net, marking []int64, t int32, arc petri.Arc, tokens int64) (int64, error) {
	switch arc.Kind {
	case petri.In:
		weight, err := arcWeight(net, marking, t, arc)
		return tokens - weight, err
	case petri.Reset:
		return 0, nil
	case petri.Out:
		weight, err := arcWeight(net, marking, t, arc)
		return tokens + weight, err
	}
	return tokens, nil
}

func tokensAfter(net *petri.Net, marking []int64, t, place int32) (tokens int64, err error) {
	tokens = marking[place]
	for _, arc := range net.ArcsOf(t) {
		if arc.Place == place && err == nil {
			tokens, err = apply(net, marking, t, arc, tokens)
		}
	}
	return tokens, err
}

// Degree returns how many times the in arcs of t could be served at once: 0 if t is disabled, and 1 if it takes no tokens.
func Degree(net *petri.Net, marking []int64, t int32) (int64, error) {
	if enabled, err := Enabled(net, marking, t); !enabled {
		return 0, err
	}
	degree := int64(petri.Infinite)
	for _, arc := range net.ArcsOf(t) {
		if arc.Kind != petri.In {
			continue
		}
		weight, err := arcWeight(net, marking, t, arc)
		if err != nil {
			return 0, err
		}
		if weight > 0 {
			degree = min(degree, marking[arc.Place]/weight)
		}
	}
	if degree == petri.Infinite {
		return 1, nil
	}
	return degree, nil
}

// Busy returns the number of busy servers of t.
func Busy(net *petri.Net, marking []int64, t int32) (int64, error) {
	degree, err := Degree(net, marking, t)
	return min(degree, net.RuleOf(t).Servers), err
}

// Rate returns the rate at which t fires, over all its busy servers. It is 0 unless t is a rate transition.
func Rate(net *petri.Net, marking []int64, t int32) (float64, error) {
	rule := net.RuleOf(t)
	if rule.Timing != petri.Rate {
		return 0, nil
	}
	busy, err := Busy(net, marking, t)
	if busy == 0 {
		return 0, err
	}
	return amount(net, t, "rate", expr.Eval(rule.Rate, marking)*float64(busy))
}

// Weight returns the share of t in a choice among immediates. It is 0 unless t is an enabled immediate.
func Weight(net *petri.Net, marking []int64, t int32) (float64, error) {
	rule := net.RuleOf(t)
	if rule.Timing != petri.Immediate {
		return 0, nil
	}
	if enabled, err := Enabled(net, marking, t); !enabled {
		return 0, err
	}
	return amount(net, t, "weight", expr.Eval(rule.Weight, marking))
}

func amount(net *petri.Net, t int32, what string, value float64) (float64, error) {
	if !(value >= 0 && value <= math.MaxFloat64) {
		return 0, fmt.Errorf("%s has %s %v, which is negative or not finite", net.TransitionName(t), what, value)
	}
	return value, nil
}

// Choice is a transition that may fire next, with its positive share of the chance.
type Choice struct {
	Transition int32
	Weight     float64
}

// Immediates returns the enabled immediates of the highest priority; there are none in a tangible marking.
// It reuses the memory of buffer, which may be nil.
func Immediates(net *petri.Net, marking []int64, buffer []Choice) ([]Choice, error) {
	choices := buffer[:0]
	for t := range int32(len(net.Transitions)) {
		weight, err := Weight(net, marking, t)
		if err != nil {
			return nil, err
		}
		if weight > 0 {
			choices = compete(net, choices, Choice{t, weight})
		}
	}
	return choices, nil
}

// compete adds a choice to those of the highest priority so far.
func compete(net *petri.Net, choices []Choice, choice Choice) []Choice {
	if len(choices) > 0 {
		best, own := net.RuleOf(choices[0].Transition).Priority, net.RuleOf(choice.Transition).Priority
		if own < best {
			return choices
		}
		if own > best {
			choices = choices[:0]
		}
	}
	return append(choices, choice)
}

// Fire returns the marking after the enabled transition t has fired.
// It reuses the memory of buffer, which may be nil but must not be marking.
func Fire(net *petri.Net, marking []int64, t int32, buffer []int64) ([]int64, error) {
	next := append(buffer[:0], marking...)
	for _, arc := range net.ArcsOf(t) {
		tokens, err := apply(net, marking, t, arc, next[arc.Place])
		if err != nil {
			return nil, err
		}
		if tokens > petri.MaxTokens {
			return nil, fmt.Errorf("%s puts more than 2^53 tokens in %s", net.TransitionName(t), net.PlaceName(arc.Place))
		}
		next[arc.Place] = tokens
	}
	return next, nil
}

// Dead reports whether nothing can fire.
func Dead(net *petri.Net, marking []int64) (bool, error) {
	for t := range int32(len(net.Transitions)) {
		if can, err := canFire(net, marking, t); can || err != nil {
			return false, err
		}
	}
	return true, nil
}

// canFire is Enabled, except that a rate or weight of 0 disables.
func canFire(net *petri.Net, marking []int64, t int32) (bool, error) {
	switch net.RuleOf(t).Timing {
	case petri.Immediate:
		weight, err := Weight(net, marking, t)
		return weight > 0, err
	case petri.Rate:
		rate, err := Rate(net, marking, t)
		return rate > 0, err
	}
	return Enabled(net, marking, t)
}
