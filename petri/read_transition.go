package petri

import (
	"fmt"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/yamltree"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

var arcKeys = [...]string{In: "in", Read: "read", Inhibit: "inhibit", Reset: "reset", Out: "out"}

func (r *reader) transition(e *entry, n *node) {
	r.resolveKey(e)
	fields := r.fields(n, "a transition", transitionKeys)
	r.text(fields.get("description"), "description")
	t := &transitionEntry{}
	e.transition = t
	given := func(key, what string, context context) *formula {
		if fields.get(key) == nil {
			return nil
		}
		f := r.formula(fields.get(key), what, context, e.scope)
		t.ruleVaries = t.ruleVaries || f.indexed
		return f
	}
	t.rate = given("rate", "a rate", overPlaces)
	t.delay = given("delay", "a delay", overPlaces)
	t.guard = given("guard", "a guard", overPlaces)
	t.weight = given("weight", "a weight", overPlaces)
	t.servers = given("servers", "servers", constant)
	t.priority = given("priority", "a priority", constant)
	switch {
	case t.rate == nil && t.delay == nil:
		e.key.fail(0, fmt.Sprintf("the transition %s has neither a rate nor a delay", phrase.Quote(e.name)),
			"give one, such as rate: 1 or delay: immediate")
	case t.rate != nil && t.delay != nil:
		t.delay.fail(0, fmt.Sprintf("the transition %s has both a rate and a delay", phrase.Quote(e.name)), "keep one")
	}
	if memory := fields.get("memory"); memory != nil {
		policy := r.text(memory, "memory")
		if t.age = strings.EqualFold(policy, "age"); !t.age && !strings.EqualFold(policy, "enabling") {
			r.fail(memory, phrase.Quote(policy)+" is not a memory policy", "write enabling or age")
		}
	}
	for kind, key := range arcKeys {
		if arcs := fields.get(key); arcs != nil {
			r.arcs(e, ArcKind(kind), arcs)
		}
	}
}

func (r *reader) arcs(e *entry, kind ArcKind, n *node) {
	add := func(names *node, weight *formula) {
		for _, list := range r.nameLists(names, "an arc", anyPlace, e.scope) {
			for _, place := range list.Args {
				e.transition.arcs = append(e.transition.arcs, arcEntry{kind, list, place, weight})
			}
		}
	}
	switch n.Kind {
	case yamltree.Sequence:
		for i := range n.Items {
			if isEmpty(&n.Items[i]) && n.Items[i].Comment != "" {
				r.refuseComment(&n.Items[i])
			}
			r.arcs(e, kind, &n.Items[i])
		}
	case yamltree.Mapping:
		for names, weight := range n.Pairs() {
			r.refuseSplitNumber(names, weight)
			switch {
			case weight.Bare:
				add(names, nil)
			case kind == Reset:
				r.fail(weight, "a reset arc has no weight", "list the places, as in reset: [P, Q]")
			default:
				add(names, r.formula(weight, "an arc's weight", overPlaces, e.scope))
			}
		}
	default:
		add(n, nil)
	}
}

// nameLists reads a list of names, or a sequence of such lists.
func (r *reader) nameLists(n *node, what string, context context, scope []string) []*formula {
	if n.Kind == yamltree.Sequence {
		var lists []*formula
		for i := range n.Items {
			lists = append(lists, r.nameLists(&n.Items[i], what, context, scope)...)
		}
		return lists
	}
	if n.Kind == yamltree.Mapping {
		r.fail(n, what+" must list names, not hold a mapping", "write them as [P, Q[0, *]]")
	}
	name := expr.Normalise(n.Text)
	declared := r.model.places.isPlain(name) || context == anyElement && r.model.transitions.isPlain(name)
	if !declared && (isEmpty(n) || strings.TrimSpace(name) == "") {
		r.refuseTokenCount(n)
		return nil
	}
	f := r.source(n, what)
	if declared {
		f.Syntax = &expr.Syntax{Form: expr.Call, Args: []*expr.Syntax{{Form: expr.Named, Name: name, Size: 1}}}
	} else {
		f.parse(expr.ParseList)
	}
	r.model.resolveList(&f, context, scope)
	r.used = append(r.used, f.params...)
	return []*formula{&f}
}

func (c *catalogue) isPlain(name string) bool {
	i, ok := c.index[name]
	return ok && c.families[i].arity == 0
}
