package yaml

import (
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/yamltree"
)

func (r *reader) transition(e *entry) *source.Transition {
	fields := r.fields(e.value, "a transition", TransitionKeys)
	r.text(fields["description"], "description")
	t := &source.Transition{
		Decl:     e.Decl,
		Rate:     r.expression(fields["rate"], "a rate"),
		Delay:    r.expression(fields["delay"], "a delay"),
		Guard:    r.expression(fields["guard"], "a guard"),
		Weight:   r.expression(fields["weight"], "a weight"),
		Servers:  r.expression(fields["servers"], "servers"),
		Priority: r.expression(fields["priority"], "a priority"),
	}
	if memory := fields["memory"]; memory != nil {
		t.Memory = source.Expr{Text: r.text(memory, "memory"), At: r.at(memory)}
	}
	for kind, about := range source.ArcKinds {
		if arcs := fields[about.Key]; arcs != nil {
			r.arcs(t, source.ArcKind(kind), arcs)
		}
	}
	return t
}

// arcs reads names, a mapping from names to weights, or a sequence of either.
func (r *reader) arcs(t *source.Transition, kind source.ArcKind, n *node) {
	add := func(names *node, weight source.Expr) {
		for _, list := range r.nameLists(names, "an arc", "place") {
			t.Arcs = append(t.Arcs, source.Arc{Kind: kind, At: list.At, List: list, Weight: weight})
		}
	}
	switch n.Kind {
	case yamltree.Sequence:
		for i := range n.Items {
			item := &n.Items[i]
			if isEmpty(item) && item.Comment != "" {
				r.refuseComment(item)
			}
			r.arcs(t, kind, item)
		}
	case yamltree.Mapping:
		for names, weight := range n.Pairs() {
			r.refuseSplitNumber(names, weight)
			switch key := source.ArcKinds[kind].Key; {
			case weight.Bare:
				add(names, source.Expr{})
			case !source.HasWeight(kind):
				r.fail(weight, "a "+key+" arc has no weight", "list the places, as in "+key+": [P, Q]")
			default:
				add(names, r.expression(weight, "an arc's weight"))
			}
		}
	default:
		add(n, source.Expr{})
	}
}

// nameLists reads a list of names, or a sequence of such lists, and leaves out the empty ones. nouns says what they may name.
func (r *reader) nameLists(n *node, what string, nouns ...string) (lists []source.Expr) {
	if n.Kind == yamltree.Sequence {
		for i := range n.Items {
			lists = append(lists, r.nameLists(&n.Items[i], what, nouns...)...)
		}
		return lists
	}
	if n.Kind == yamltree.Mapping {
		r.fail(n, what+" must list names, not hold a mapping", "write them as [P, Q[0, *]]")
	}
	isNamed := func(noun string) bool {
		decl := r.declared[nounName{noun, n.Text}]
		return decl != nil && decl.Subscripts == ""
	}
	looksEmpty := isEmpty(n) || strings.TrimSpace(n.Text) == ""
	if looksEmpty && !slices.ContainsFunc(nouns, isNamed) {
		r.refuseTokenCount(n)
		return nil
	}
	return []source.Expr{r.written(n)}
}
