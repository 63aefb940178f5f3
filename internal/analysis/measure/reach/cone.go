package reach

import (
	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// cone is the places and transitions that can bear on some probes.
type cone struct {
	places, transitions []bool
	feedback            bool // some rate reads the marking
}

// findCone goes back from the probes: from a place to the transitions that change it, and from those to all that they read.
func findCone(net *petri.Net, probes []petri.Probe) *cone {
	c := &cone{places: make([]bool, len(net.Places)), transitions: make([]bool, len(net.Transitions))}
	var pending []int32 // places
	addPlace := func(p int32) {
		if !c.places[p] {
			c.places[p] = true
			pending = append(pending, p)
		}
	}
	addTransition := func(t int32) {
		if !c.transitions[t] {
			c.transitions[t] = true
			reads(net, t, addPlace)
			net.RuleOf(t).Rate.Vars(func(int32) { c.feedback = true })
		}
	}
	var addProbe func(probe petri.Probe)
	addProbe = func(probe petri.Probe) {
		switch probe.Kind {
		case petri.Derived:
			probe.Expr.Vars(func(read int32) { addProbe(net.Probes[read]) })
		case petri.FirstDeadlock:
			for t := range int32(len(net.Transitions)) {
				addTransition(t)
			}
		default:
			probe.Expr.Vars(addPlace)
			for _, t := range probe.Transitions {
				addTransition(t)
			}
		}
	}
	for _, probe := range probes {
		addProbe(probe)
	}
	writers := bond.NewIndex(len(net.Places), func(add func(p, t int32)) {
		for t := range int32(len(net.Transitions)) {
			for _, arc := range net.ArcsOf(t) {
				if writes(arc) {
					add(arc.Place, t)
				}
			}
		}
	})
	for ; len(pending) > 0; pending = pending[1:] {
		for _, t := range writers.At(pending[0]) {
			addTransition(t)
		}
	}
	return c
}

func writes(arc petri.Arc) bool { return arc.Kind != petri.Read && arc.Kind != petri.Inhibit }

// tests reports whether an arc's place can keep its transition from firing.
func tests(net *petri.Net, arc petri.Arc) bool {
	return arc.Kind != petri.Reset && (arc.Kind != petri.Out || net.Places[arc.Place].Capacity != petri.Infinite)
}

// reads visits the places that bear on when t fires and on what it does.
func reads(net *petri.Net, t int32, visit func(p int32)) {
	rule := net.RuleOf(t)
	for _, e := range append([]*expr.Expr{rule.Guard, rule.Rate, rule.Weight}, rule.Delay.Args...) {
		e.Vars(visit)
	}
	for _, arc := range net.ArcsOf(t) {
		arc.Expr.Vars(visit)
		if tests(net, arc) {
			visit(arc.Place)
		}
	}
}

// certain reports whether chance has no part in the cone: its delays are fixed, and no two immediates draw lots for a token.
func (c *cone) certain(net *petri.Net) bool {
	type claim struct {
		place    int32
		priority int64
	}
	claimed := map[claim]bool{}
	for t, kept := range c.transitions {
		switch rule := net.RuleOf(int32(t)); {
		case !kept:
		case rule.Timing == petri.Immediate:
			for _, arc := range net.ArcsOf(int32(t)) {
				if arc.Kind != petri.In {
					continue
				}
				if claimed[claim{arc.Place, rule.Priority}] {
					return false
				}
				claimed[claim{arc.Place, rule.Priority}] = true
			}
		case rule.Timing == petri.Rate || rule.Delay.Law != petri.Deterministic:
			return false
		}
	}
	return true
}
