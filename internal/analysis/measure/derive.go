package measure

import (
	"math"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// Observed returns how many probes come before the derived ones.
func (l *Layout) Observed() int {
	n := len(l.probes)
	for n > 0 && l.probes[n-1].kind == petri.Derived {
		n--
	}
	return n
}

// Derive works out the derived probes from the other values of a run that has reached a time.
//
// A first time that has not come lies after that time, and is infinite if the net is dead. Where that does not settle
// a probe on one finite number, its value is NaN.
func (l *Layout) Derive(values []float64, now float64, dead bool) {
	observed := l.Observed()
	if observed == len(values) {
		return
	}
	known := make([]expr.Interval, observed)
	for i, value := range values[:observed] {
		switch {
		case !math.IsNaN(value) || !l.Censorable(int32(i)):
			known[i] = expr.Exactly(value)
		case dead:
			known[i] = expr.Exactly(math.Inf(1))
		default:
			known[i] = expr.After(now)
		}
	}
	for i := observed; i < len(values); i++ {
		values[i] = expr.Bound(l.net.Probes[i].Expr, known).Value()
		if math.IsInf(values[i], 0) {
			values[i] = math.NaN()
		}
	}
}

// Censorable reports whether a run may end too soon to give probe i a value: it is a first time, or is derived from one.
func (l *Layout) Censorable(i int32) (censorable bool) {
	p := &l.net.Probes[i]
	if p.Kind == petri.Derived {
		p.Expr.Vars(func(read int32) { censorable = censorable || l.Censorable(read) })
	}
	return censorable || p.Kind == petri.First || p.Kind == petri.FirstDeadlock
}

// ZeroOrOne reports whether each run gives probe i the value 0 or 1, so that its sum over replications is binomial.
func (l *Layout) ZeroOrOne(i int32) bool {
	p := &l.net.Probes[i]
	return (p.Kind == petri.Final || p.Kind == petri.Derived) && p.Expr.ZeroOrOne()
}
