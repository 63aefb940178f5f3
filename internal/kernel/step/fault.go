package step

import (
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// A fault is an error of the net that a step runs into. The step still ends in a state that can be undone,
// since under Time Warp the fault counts only if the step is committed.

// maxPending bounds the token messages of one instant that wait in one LP, beside one for each region.
const maxPending = 1 << 20

// Flooded reports whether a cascade with so many messages waiting must end.
func (s *Stepper) Flooded(waiting int) bool { return waiting > maxPending+len(s.part.Regions) }

// Flood is the error of a cascade that is Flooded, given one of its messages.
func (s *Stepper) Flood(msg *wire.Message) error {
	return s.faultOf(msg.Time, msg.Source, "more than %d token messages wait in one instant; "+
		"immediate transitions multiply tokens in a loop in zero time: give one of them a delay", maxPending)
}

func (s *Stepper) faultOf(time float64, transition int32, format string, args ...any) error {
	name := s.program.Net.TransitionName(s.program.Transitions[transition])
	return option.Errorf("transition %s at time %v: %v", name, time, option.Textf(format, args...))
}

// fail notes a fault of the step in hand, unless there is one with a key as low.
func (s *Stepper) fail(time float64, transition int32, format string, args ...any) {
	if s.faultComesFirst() {
		s.Fault = s.faultOf(time, transition, format, args...)
		s.FaultKey = s.key
	}
}

// faultComesFirst reports whether a fault of the step in hand would be the one to report.
func (s *Stepper) faultComesFirst() bool { return s.Fault == nil || s.key.Before(&s.FaultKey) }

// firstMember returns the transition that stands for a group of the region in hand.
func (s *Stepper) firstMember(g *compile.Group) int32 {
	return s.transitionOf(s.key.Region, &s.shape.Moves[g.Members[0]])
}

func (s *Stepper) failChain(transition int32) {
	s.fail(s.key.Time, transition, "more than %d firings in a chain in which no time passes; the net loops in zero time: "+
		"give a transition of the loop a delay or, if the chain does end, raise %v", s.program.Limits.Chain, option.MaxChain)
}

func (s *Stepper) failOverflow(transition, place int32) {
	name := s.program.Net.PlaceName(s.program.PlacesAt(s.part, s.key.Region)[place])
	s.fail(s.key.Time, transition, "place %s would hold more than 2^53 tokens; give it a capacity, or a transition that drains it", name)
}

func (s *Stepper) failTimers(g *compile.Group, busy int64) {
	s.fail(s.key.Time, s.firstMember(g), "it needs %d timers, one for each busy server, and the limit is %d; "+
		"use `rate`, which needs none, or fewer servers, or raise %v", busy, s.program.Limits.Timers, option.MaxTimers)
}

func (s *Stepper) failLaw(g *compile.Group, err error) {
	s.fail(s.key.Time, s.firstMember(g), "its delay is invalid in this marking: %v; add a guard that rules the marking out", err)
}

func (s *Stepper) failDelay(g *compile.Group, wait float64) {
	s.fail(s.key.Time, s.firstMember(g), "it drew a delay of %v, which ends at no finite time; "+
		"use smaller arguments, or a larger unit of time", wait)
}

func (s *Stepper) failWeight(time float64, transition int32, e *compile.Effect) {
	net := s.program.Net
	arc := net.ArcsOf(s.program.Transitions[transition])[e.Arc]
	s.fail(time, transition, "the weight of its arc on %s is %v, and must be a whole number from 0 to 2^53; "+
		"use floor, ceil or max, or add a guard", net.PlaceName(arc.Place), expr.Eval(e.Expr, s.marking()))
}

// failValue finds out why a group's value is invalid.
func (s *Stepper) failValue(time float64, g *compile.Group) {
	transition := s.firstMember(g)
	effects := slices.Clone(g.Variable)
	for _, capacity := range g.Capacities {
		effects = append(effects, capacity.Effects...)
	}
	for i := range effects {
		if _, ok := s.weight(&effects[i]); !ok {
			s.failWeight(time, transition, &effects[i])
			return
		}
	}
	rule := s.program.Net.RuleOf(s.program.Transitions[transition])
	what, e := "rate", rule.Rate
	if g.Timing == petri.Immediate {
		what, e = "weight", rule.Weight
	}
	places := s.program.PlacesAt(s.part, s.key.Region)
	local := e.Renumber(func(place int32) int32 {
		i, _ := slices.BinarySearch(places, place)
		return int32(i)
	})
	s.fail(time, transition, "its %s is %v; it must not be negative, and must be finite also when summed over servers and rivals; "+
		"add a guard that rules this marking out, or use max(0, ...)", what, expr.Eval(local, s.marking()))
}
