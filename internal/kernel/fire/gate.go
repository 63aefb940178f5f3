package fire

import (
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
)

// A place is crowded if more groups than this depend on it.
const crowd = 16

// A gate is what many groups ask of crowded places, tested once for them all: when such a place changes,
// one node follows in place of every group. It is itself a group with one server and no members.

// splitGate hands a gate the bounds, the parts of the guard and the factors that concern crowded places alone.
func (d *draft) splitGate(dependants []int32) {
	crowded := func(e *expr.Expr) bool {
		reads, only := false, true
		e.Vars(func(place int32) { reads, only = true, only && dependants[place] > crowd })
		return reads && only
	}
	// Two factors that may be negative must stay together, as their product may not be.
	signed := 0
	for _, e := range d.factors {
		signed += int(flag(e.Op != expr.Var))
	}
	hub := &draft{group: group{servers: 1}, shares: []float64{1}}
	var own, shared []*expr.Expr
	d.bounds, hub.bounds = divide(d.bounds, func(b bound) bool { return dependants[b.place] > crowd })
	d.factors, hub.factors = divide(d.factors, func(e *expr.Expr) bool { return crowded(e) && (e.Op == expr.Var || signed == 1) })
	own, shared = divide(conjuncts(d.guard), crowded)
	if len(hub.bounds)+len(hub.factors)+len(shared) > 0 {
		d.guard, hub.guard, d.hub = joined(expr.And, own), joined(expr.And, shared), hub
		hub.finish()
	}
}

func divide[T any](all []T, test func(T) bool) (failed, passed []T) {
	for _, item := range all {
		if test(item) {
			passed = append(passed, item)
		} else {
			failed = append(failed, item)
		}
	}
	return failed, passed
}

func conjuncts(guard *expr.Expr) (parts []*expr.Expr) {
	switch {
	case guard == nil:
		return nil
	case guard.Op != expr.And:
		return []*expr.Expr{guard}
	}
	for _, arg := range guard.Args {
		parts = append(parts, conjuncts(arg)...)
	}
	return parts
}

func joined(op expr.Op, args []*expr.Expr) *expr.Expr {
	switch len(args) {
	case 0:
		return nil
	case 1:
		return args[0]
	}
	return &expr.Expr{Op: op, Args: slices.Clip(args)}
}

// examineGate follows a change of a gate's place.
func (m *Machine) examineGate(gate int32) {
	n := &m.shape.nodes[gate]
	before, after := m.value(gate), m.compute(n)
	m.propagate(gate, after)
	if n.timed && before != after {
		m.examineAbove(n.left, 0) // the delay transitions that only their gate may disable
	}
}

// examineAbove visits the groups under a node whose leaves exceed a value.
func (m *Machine) examineAbove(at int32, value float64) {
	switch n := &m.shape.nodes[at]; {
	case m.value(at) <= value:
	case n.kind == leafNode:
		m.examine(n.left)
	default:
		m.examineAbove(n.left, value)
		m.examineAbove(n.right, value)
	}
}
