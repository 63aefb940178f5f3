package compile

import "github.com/spnsim/spnsim/internal/net/expr"

// A place is crowded if more groups than this depend on it, as on a lock or a pool. Examining them all at each change
// would make a firing's cost grow with the net. Two kinds of node avoid that.
//
// A gate is what many groups ask of crowded places, tested once for them all. It is itself a group with one server and no members.
//
// A supply serves groups with several servers, which have as many busy as their scarcest place can supply. A crowded place
// is rarely that one for all its groups, so it keeps a tree of what each could use, and a change visits only those that want
// more than it has or had.
const crowd = 16

// Claim is an in arc of a group from a crowded place, with the group's leaf under the supply of that place and weight.
type Claim struct {
	Change
	Leaf int32
}

// splitGate hands a gate the bounds, the parts of the guard and the factors that concern crowded places alone.
func (d *draft) splitGate(crowded func(place int32) bool) {
	readsOnlyCrowded := func(e *expr.Expr) bool {
		var some, other bool
		e.Vars(func(place int32) {
			some = true
			other = other || !crowded(place)
		})
		return some && !other
	}
	// Two factors that may be negative must stay together, as their product may not be.
	_, signed := divide(d.factors, func(e *expr.Expr) bool { return e.Op != expr.Var })
	movable := func(e *expr.Expr) bool { return readsOnlyCrowded(e) && (e.Op == expr.Var || len(signed) == 1) }

	gate := &draft{Group: Group{Servers: 1}, shares: []float64{1}}
	d.Bounds, gate.Bounds = divide(d.Bounds, func(b Bound) bool { return crowded(b.Place) })
	d.factors, gate.factors = divide(d.factors, movable)
	own, shared := divide(conjuncts(d.Guard), readsOnlyCrowded)
	if len(gate.Bounds)+len(gate.factors)+len(shared) == 0 {
		return
	}
	d.Guard = joined(expr.And, own)
	gate.Guard = joined(expr.And, shared)
	gate.finish()
	d.gate = gate
}

// splitClaims takes a group's arcs from crowded places out of its own.
func (d *draft) splitClaims(crowded func(place int32) bool) {
	own, claimed := divide(d.Takes, func(arc Change) bool { return crowded(arc.Place) })
	d.Takes = own
	for _, arc := range claimed {
		d.Claims = append(d.Claims, Claim{Change: arc})
	}
}

// buildSupplies makes a tree for each crowded place and weight that groups claim.
func (sh *Shape) buildSupplies(drafts []*draft) {
	leaves := map[Change][]int32{}
	var arcs []Change // the keys of leaves, in a fixed order
	for index, d := range drafts {
		for i := range d.Claims {
			claim := &d.Claims[i]
			if leaves[claim.Change] == nil {
				arcs = append(arcs, claim.Change)
			}
			claim.Leaf = sh.add(Node{Kind: LeafNode, Left: int32(index)})
			leaves[claim.Change] = append(leaves[claim.Change], claim.Leaf)
		}
	}
	for _, arc := range arcs {
		claims := sh.join(MaxNode, leaves[arc])
		supply := sh.add(Node{Kind: SupplyNode, Left: claims, Gate: &Group{Takes: []Change{arc}}})
		sh.Readers[arc.Place] = append(sh.Readers[arc.Place], ^supply)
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
