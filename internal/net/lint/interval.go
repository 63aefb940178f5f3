package lint

import (
	"math"

	"github.com/spnsim/spnsim/internal/net/expr"
)

// interval holds all the values that something may take.
type interval struct {
	low, high float64
}

var (
	anything = interval{math.Inf(-1), math.Inf(1)}
	zero     = interval{0, 0}
)

func truth(mayHold, mayFail bool) interval {
	switch {
	case !mayHold:
		return zero
	case !mayFail:
		return interval{1, 1}
	}
	return interval{0, 1}
}

func (x interval) hasZero() bool { return x.low <= 0 && 0 <= x.high }

// bound returns an interval for the value of e, given one for each place. A value that may be NaN is anything.
func bound(e *expr.Expr, places []interval) interval {
	switch e.Op {
	case expr.Const:
		return finite(interval{e.Value, e.Value})
	case expr.Var:
		return places[e.Index]
	case expr.Total:
		var sum interval
		for _, p := range e.Indices {
			sum = interval{sum.low + places[p].low, sum.high + places[p].high}
		}
		return sum
	}
	args := make([]interval, len(e.Args))
	exact := true
	for i, arg := range e.Args {
		args[i] = bound(arg, places)
		exact = exact && args[i].low == args[i].high
	}
	switch x := args[0]; {
	case exact:
		known := expr.Expr{Op: e.Op}
		for _, arg := range args {
			known.Args = append(known.Args, expr.Number(arg.low))
		}
		return bound(expr.Number(expr.Eval[float64](&known, nil)), nil)
	case e.Op == expr.Not:
		return truth(x.hasZero(), x != zero)
	case e.Op == expr.Neg:
		return interval{-x.high, -x.low}
	case e.Op == expr.If && x == zero:
		return args[2]
	case e.Op == expr.If && !x.hasZero():
		return args[1]
	case e.Op == expr.If:
		return interval{min(args[1].low, args[2].low), max(args[1].high, args[2].high)}
	case len(args) == 1:
		return anything
	}
	value := args[0]
	for _, arg := range args[1:] {
		value = finite(combine(e.Op, value, arg))
	}
	return value
}

func finite(x interval) interval {
	if x.low > anything.low && x.high < anything.high {
		return x
	}
	return anything
}

func combine(op expr.Op, x, y interval) interval {
	switch op {
	case expr.And:
		return truth(x != zero && y != zero, x.hasZero() || y.hasZero())
	case expr.Or:
		return truth(x != zero || y != zero, x.hasZero() && y.hasZero())
	}
	if x == anything || y == anything {
		return anything
	}
	overlap := x.low <= y.high && y.low <= x.high
	same := x == y && x.low == x.high
	switch op {
	case expr.Add:
		return interval{x.low + y.low, x.high + y.high}
	case expr.Sub:
		return interval{x.low - y.high, x.high - y.low}
	case expr.Mul:
		return hull(x.low*y.low, x.low*y.high, x.high*y.low, x.high*y.high)
	case expr.Div:
		if !y.hasZero() {
			return hull(x.low/y.low, x.low/y.high, x.high/y.low, x.high/y.high)
		}
	case expr.Min:
		return interval{min(x.low, y.low), min(x.high, y.high)}
	case expr.Max:
		return interval{max(x.low, y.low), max(x.high, y.high)}
	case expr.Less:
		return truth(x.low < y.high, x.high >= y.low)
	case expr.LessEq:
		return truth(x.low <= y.high, x.high > y.low)
	case expr.Greater:
		return combine(expr.Less, y, x)
	case expr.GreaterEq:
		return combine(expr.LessEq, y, x)
	case expr.Equal:
		return truth(overlap, !same)
	case expr.NotEqual:
		return truth(!same, overlap)
	}
	return anything
}

func hull(a, b, c, d float64) interval { return interval{min(a, b, c, d), max(a, b, c, d)} }
