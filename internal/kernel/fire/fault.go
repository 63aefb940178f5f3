package fire

import (
	"fmt"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// maxPending bounds the token messages of one instant that wait in one LP, beside one for each region.
const maxPending = 1 << 20

// Flooded reports whether a cascade with so many messages waiting must end.
func (m *Machine) Flooded(waiting int) bool { return waiting > maxPending+len(m.part.regions) }

// Flood is the error of a cascade that is Flooded, given one of its messages.
func (m *Machine) Flood(msg *Message) error {
	return m.program.faultAt(msg.Time, msg.Source, fmt.Sprintf(
		"more than %d token messages wait in one instant; immediate transitions multiply tokens in a loop in zero time: give one of them a delay", maxPending))
}

func (p *Program) faultAt(time float64, source int32, cause string) error {
	return fmt.Errorf("transition %s at time %v: %s", p.Net.TransitionName(p.transitions[source]), time, cause)
}

// fail keeps the fault with the lowest key.
func (m *Machine) fail(step *Key, time float64, source int32, format string, args ...any) {
	if m.Fault == nil || step.Before(&m.FaultKey) {
		m.Fault, m.FaultKey = m.program.faultAt(time, source, fmt.Sprintf(format, args...)), *step
	}
}

func (m *Machine) sourceOf(g *group) int32 { return int32(m.Region(m.key.Region).first) + g.members[0] }

// netPlaces returns the net's index of each place of a region.
func (m *Machine) netPlaces(r int32) []int32 {
	i, _ := slices.BinarySearch(m.part.regions, r)
	return m.program.placesOf(m.part.origin[i])
}

func (p *Program) placesOf(region int32) []int32 {
	return p.places[p.firstPlace[region]:p.firstPlace[region+1]]
}

func (m *Machine) failChain(key *Key, source int32) {
	m.fail(key, key.Time, source, "more than %d firings in a chain in which no time passes; the net loops in zero time: "+
		"give a transition of the loop a delay or, if the chain does end, raise --max-chain", m.program.limits.Chain)
}

func (m *Machine) failOverflow(key *Key, source, place int32) {
	m.fail(key, key.Time, source, "place %s would hold more than 2^53 tokens; give it a capacity, or a transition that drains it",
		m.program.Net.PlaceName(m.netPlaces(key.Region)[place]))
}

func (m *Machine) failTimers(g *group, busy int64) {
	m.fail(&m.key, m.key.Time, m.sourceOf(g), "it needs %d timers, one for each busy server, and the limit is %d; "+
		"use `rate`, which needs none, or fewer servers, or raise --max-timers", busy, m.program.limits.Timers)
}

func (m *Machine) failLaw(g *group, err error) {
	m.fail(&m.key, m.key.Time, m.sourceOf(g), "its delay is invalid in this marking: %v; add a guard that rules the marking out", err)
}

func (m *Machine) failDelay(g *group, wait float64) {
	m.fail(&m.key, m.key.Time, m.sourceOf(g), "it drew a delay of %v, which ends at no finite time; use smaller arguments, or a larger unit of time", wait)
}

func (m *Machine) failWeight(time float64, source int32, e *effect) {
	net := m.program.Net
	m.fail(&m.key, time, source, "the weight of its arc on %s is %v, and must be a whole number from 0 to 2^53; use floor, ceil or max, or add a guard",
		net.PlaceName(net.ArcsOf(m.program.transitions[source])[e.arc].Place), expr.Eval(e.expr, m.words[m.base:]))
}

// failValue finds out why a group's value is invalid.
func (m *Machine) failValue(time float64, g *group) {
	source, arcs := m.sourceOf(g), slices.Clone(g.variable)
	for _, limit := range g.capacities {
		arcs = append(arcs, limit.effects...)
	}
	for i := range arcs {
		if _, ok := m.weight(&arcs[i]); !ok {
			m.failWeight(time, source, &arcs[i])
			return
		}
	}
	rule := m.program.Net.RuleOf(m.program.transitions[source])
	what, e := "rate", rule.Rate
	if g.timing == petri.Immediate {
		what, e = "weight", rule.Weight
	}
	local := e.Renumber(func(place int32) int32 {
		i, _ := slices.BinarySearch(m.netPlaces(m.key.Region), place)
		return int32(i)
	})
	m.fail(&m.key, time, source, "its %s is %v; it must not be negative, and must be finite also when summed over servers and rivals; "+
		"add a guard that rules this marking out, or use max(0, ...)", what, expr.Eval(local, m.words[m.base:]))
}
