package study

import (
	"bytes"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

// possibleValues bounds a measure's true value. Arithmetic on intervals cannot see that a part is at most its whole,
// so each such ratio gives way to a further variable, which lies from 0 to 1.
func (m *judged) possibleValues() expr.Interval {
	m.bound(m.possible)
	share := int32(len(m.values))
	m.ranges[share] = expr.Interval{High: 1}
	var rewrite func(e *expr.Expr) *expr.Expr
	rewrite = func(e *expr.Expr) *expr.Expr {
		if e.Op == expr.Div && len(e.Args) == 2 && m.isPart(e.Args[0], e.Args[1]) {
			return variable(share)
		}
		out := *e
		out.Args = slice.Map(e.Args, rewrite)
		return &out
	}
	return expr.Bound(rewrite(m.formula), m.ranges)
}

// isPart knows a / (a + b), throughput(A) / throughput(A, B), and prob(c and d) / prob(d).
func (m *judged) isPart(part, whole *expr.Expr) bool {
	negative := func(e *expr.Expr) bool { return expr.Bound(e, m.ranges).Low < 0 }
	if part.Op != expr.Var || whole.Op != expr.Var {
		terms := slices.Concat(whole.Args, slice.Map(whole.Indices, variable))
		return (whole.Op == expr.Add || whole.Op == expr.Total) && holds(terms, part) && !slices.ContainsFunc(terms, negative)
	}
	a, b := m.net.Probes[part.Index], m.net.Probes[whole.Index]
	switch {
	case a.Kind != b.Kind:
		return false
	case a.Kind == petri.Mean || a.Kind == petri.Final:
		return a.Expr.Op == expr.And && b.Expr.ZeroOrOne() && holds(a.Expr.Args, b.Expr)
	}
	return len(a.Transitions) > 0 && !slices.ContainsFunc(a.Transitions, func(t int32) bool {
		_, found := slices.BinarySearch(b.Transitions, t)
		return !found
	})
}

func holds(list []*expr.Expr, e *expr.Expr) bool {
	key := e.AppendKey(nil)
	return slices.ContainsFunc(list, func(other *expr.Expr) bool { return bytes.Equal(other.AppendKey(nil), key) })
}
