package lint

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

const (
	maxMarkings = 20_000
	// exploreBudget bounds the places, arcs and mentions of places that are looked at, to some tens of milliseconds.
	exploreBudget = 4_000_000
)

// stateSpace is the markings that are reachable if timed transitions may fire in any order. It covers all that a run can reach.
type stateSpace struct {
	net         *petri.Net
	complete    bool
	markings    [][]int64
	steps       [][]step // of each expanded marking, its immediate firings: none if time can pass
	fired       []bool
	preemptedBy []int32 // by transition: an immediate that went first while it was enabled, plus 1
}

type step struct {
	transition, to int32
}

// explore searches breadth first until its budget is spent, an expression fails, or nothing is left to find out.
func explore(net *petri.Net) *stateSpace {
	s := &stateSpace{net: net}
	perMarking := costOfMarking(net)
	if perMarking > exploreBudget/16 {
		return s
	}
	s.fired, s.preemptedBy = make([]bool, len(net.Transitions)), make([]int32, len(net.Transitions))
	numbers := map[string]int32{}
	var key []byte
	number := func(marking []int64) int32 {
		key = key[:0]
		for _, tokens := range marking {
			key = binary.AppendVarint(key, tokens)
		}
		n, seen := numbers[string(key)]
		if !seen {
			n = int32(len(s.markings))
			s.markings = append(s.markings, slices.Clone(marking))
			numbers[string(key)] = n
		}
		return n
	}
	number(naive.Initial(net))
	mayLoop := slices.ContainsFunc(net.Rules, func(rule petri.Rule) bool { return rule.Timing == petri.Immediate })
	var next []int64
	for budget := exploreBudget; len(s.steps) < len(s.markings); budget -= perMarking {
		if !mayLoop && !slices.Contains(s.fired, false) {
			return s
		}
		marking := s.markings[len(s.steps)]
		firing, immediate, err := s.firable(marking)
		budget -= len(firing) * len(marking)
		if err != nil || budget < 0 || len(s.markings) > maxMarkings {
			return s
		}
		var steps []step
		for _, t := range firing {
			next, err = naive.Fire(net, marking, t, next)
			if err != nil {
				return s
			}
			s.fired[t] = true
			to := number(next)
			if immediate {
				steps = append(steps, step{t, to})
			}
		}
		s.steps = append(s.steps, steps)
	}
	s.complete = true
	return s
}

func costOfMarking(net *petri.Net) int {
	cost := len(net.Places) + len(net.Transitions) + len(net.Arcs)
	count := func(int32) { cost++ }
	for t := int32(0); int(t) < len(net.Transitions) && cost < exploreBudget; t++ {
		rule, arcs := net.RuleOf(t), net.ArcsOf(t)
		for _, e := range []*expr.Expr{rule.Guard, rule.Rate, rule.Weight} {
			e.Vars(count)
		}
		for _, arc := range arcs {
			arc.Expr.Vars(count)
			if net.Places[arc.Place].Capacity != petri.Infinite {
				cost += len(arcs)
			}
		}
	}
	return cost
}

// firable returns the transitions that may fire next, and whether they are immediates.
func (s *stateSpace) firable(marking []int64) (firing []int32, immediate bool, err error) {
	choices, err := naive.Immediates(s.net, marking, nil)
	if err != nil {
		return nil, false, err
	}
	firing = slice.Map(choices, func(choice naive.Choice) int32 { return choice.Transition })
	immediate = len(firing) > 0
	for t := range int32(len(s.net.Transitions)) {
		if immediate && (s.fired[t] || s.preemptedBy[t] > 0) {
			continue
		}
		enabled, err := naive.Enabled(s.net, marking, t)
		if err != nil {
			return nil, false, err
		}
		rule := s.net.RuleOf(t)
		switch {
		case !enabled || expr.Eval(rule.Weight, marking) == 0 || rule.Rate != nil && expr.Eval(rule.Rate, marking) == 0:
		case immediate:
			s.preemptedBy[t] = firing[0] + 1
		default:
			firing = append(firing, t)
		}
	}
	return firing, immediate, nil
}

func (s *stateSpace) whyNot(t int32) string {
	if rival := s.preemptedBy[t]; rival > 0 {
		return fmt.Sprintf("whenever it is enabled, an immediate such as %s goes first", s.net.TransitionName(rival-1))
	}
	return fmt.Sprintf("no reachable marking enables it (there are %d)", len(s.markings))
}

// endlessLoop returns a loop of immediates among markings from which time can never pass again, or nil.
func (s *stateSpace) endlessLoop() []int32 {
	sources := bond.NewIndex(len(s.markings), func(add func(to, from int32)) {
		for from, steps := range s.steps {
			for _, step := range steps {
				add(step.to, int32(from))
			}
		}
	})
	escapes := make([]bool, len(s.markings))
	var pending []int32
	for m := range s.markings {
		if m >= len(s.steps) || len(s.steps[m]) == 0 {
			escapes[m] = true
			pending = append(pending, int32(m))
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, from := range sources.At(pending[0]) {
			if !escapes[from] {
				escapes[from] = true
				pending = append(pending, from)
			}
		}
	}
	trapped := slices.Index(escapes, false)
	if trapped < 0 {
		return nil
	}
	loop := cycleFrom(int32(trapped), make([]int32, len(s.markings)), func(m int32) int32 { return s.steps[m][0].to })
	for i, m := range loop {
		loop[i] = s.steps[m][0].transition
	}
	return loop
}
