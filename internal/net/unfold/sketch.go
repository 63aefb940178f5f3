package unfold

import (
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/source"
)

// SketchProbe writes a probe as Flatten would, but with only its first few places and transitions.
// It is for messages, which show no more, and so takes no memory for the rest of a large net.
func SketchProbe(net *Net, probe int32) string {
	const shown = 40
	f := flattener{&source.Net{}}
	place := func(p int32) int32 {
		f.Places = append(f.Places, &source.Place{Decl: net.places.decl(p)})
		return int32(len(f.Places) - 1)
	}
	var probes []Probe
	var add func(int32) int32
	add = func(number int32) int32 {
		p := net.Probes[number]
		switch {
		case p.Kind == Derived:
			p.Expr = p.Expr.Renumber(add)
		case p.Expr != nil:
			p.Expr = shortened(p.Expr, shown).Renumber(place)
		}
		p.Transitions = slices.Clone(p.Transitions[:min(shown, len(p.Transitions))])
		for i, t := range p.Transitions {
			p.Transitions[i] = int32(len(f.Transitions))
			f.Transitions = append(f.Transitions, &source.Transition{Decl: net.transitions.decl(t)})
		}
		probes = append(probes, p)
		return int32(len(probes) - 1)
	}
	index := add(probe)
	return f.overProbes(&expr.Expr{Op: expr.Var, Index: index}, probes).String()
}

// shortened cuts each list of an expression to so many items.
func shortened(e *expr.Expr, most int) *expr.Expr {
	short := *e
	short.Indices = e.Indices[:min(most, len(e.Indices))]
	short.Args = nil
	for _, arg := range e.Args[:min(most, len(e.Args))] {
		short.Args = append(short.Args, shortened(arg, most))
	}
	return &short
}
