package reach

import (
	"math"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// Steps is roughly the least and the most by which one firing changes something. Both are 0 for what never changes.
type Steps struct {
	Least, Most float64
}

var unit = Steps{1, 1}

// Lopsided reports whether the small steps could hide from a run that it has not seen a large one.
func (s Steps) Lopsided() bool { return s.Most >= 10*s.Least && s.Most > 0 }

func (s Steps) or(other Steps) Steps {
	if s.Least == 0 || other.Least == 0 {
		return Steps{max(s.Least, other.Least), max(s.Most, other.Most)}
	}
	return Steps{min(s.Least, other.Least), max(s.Most, other.Most)}
}

func placeSteps(net *petri.Net) []Steps {
	steps := make([]Steps, len(net.Places))
	for _, arc := range net.Arcs {
		if writes(arc) {
			size := float64(max(arc.Weight, 1))
			steps[arc.Place] = steps[arc.Place].or(Steps{size, size})
		}
	}
	return steps
}

// Steps sizes up a probe by the weights of its terms, as 1 and 1e9 in mean(Jobs + 1e9 * Down).
// Given a survey, it leaves out the terms that cannot change.
func (a *Atlas) Steps(probe int32, survey *Survey) Steps {
	p := a.net.Probes[probe]
	w := weigher{variable: func(place int32) Steps { return a.steps()[place] }, constant: func(*expr.Expr) bool { return false }}
	switch {
	case p.Kind == petri.Derived:
		w.variable = func(read int32) Steps { return a.Steps(read, survey) }
	case p.Kind != petri.Mean && p.Kind != petri.Final:
		return unit
	case survey != nil:
		w.constant = survey.Constant
	}
	return w.change(p.Expr)
}

type weigher struct {
	variable func(int32) Steps
	constant func(*expr.Expr) bool
}

// change sizes the changes of e.
func (w weigher) change(e *expr.Expr) (s Steps) {
	switch {
	case e.Op == expr.Const:
		return Steps{Least: math.Abs(e.Value)} // it matters as a small term once the sum is multiplied
	case w.constant(e):
		return s
	case e.Op.IsCondition():
		return unit
	case e.Op == expr.Var || e.Op == expr.Total:
		e.Vars(func(index int32) { s = s.or(w.variable(index)) })
	case e.Op == expr.If:
		return w.size(e.Args[1]).or(w.size(e.Args[2]))
	case e.Op == expr.Mul:
		s = unit
		for _, arg := range e.Args {
			factor := w.size(arg)
			s = Steps{s.Least * factor.Least, s.Most * factor.Most}
		}
	case e.Op == expr.Div && e.Args[1].Op == expr.Const:
		s = w.change(e.Args[0])
		return Steps{s.Least / math.Abs(e.Args[1].Value), s.Most / math.Abs(e.Args[1].Value)}
	default:
		for _, arg := range e.Args {
			s = s.or(w.change(arg))
		}
	}
	return s
}

// size is change for a factor or a branch, where what does not change counts too.
func (w weigher) size(e *expr.Expr) Steps {
	if e.Op == expr.Const {
		return Steps{math.Abs(e.Value), math.Abs(e.Value)}
	}
	if s := w.change(e); s.Most > 0 {
		return s
	}
	return unit
}
