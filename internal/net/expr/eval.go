package expr

import (
	"math"

	"github.com/spnsim/spnsim/internal/support/portable"
)

// Eval returns the value of e over a marking, or over the values of probes.
func Eval[T int64 | float64](e *Expr, vars []T) float64 {
	switch e.Op {
	case Const:
		return e.Value
	case Var:
		return float64(vars[e.Index])
	case Total:
		var total T
		for _, index := range e.Indices {
			total += vars[index]
		}
		return float64(total)
	case And, Or:
		decisive := e.Op == Or
		for _, arg := range e.Args {
			if (Eval(arg, vars) != 0) == decisive {
				return truth(decisive)
			}
		}
		return truth(!decisive)
	case If:
		if Eval(e.Args[0], vars) != 0 {
			return Eval(e.Args[1], vars)
		}
		return Eval(e.Args[2], vars)
	}
	value := Eval(e.Args[0], vars)
	if len(e.Args) == 1 {
		return Unary(e.Op, value)
	}
	for _, arg := range e.Args[1:] {
		value = Combine(e.Op, value, Eval(arg, vars))
	}
	return value
}

// Unary applies an operation of one argument.
func Unary(op Op, x float64) float64 {
	switch op {
	case Neg:
		return -x
	case Not:
		return truth(x == 0)
	case Abs:
		return math.Abs(x)
	case Floor:
		return math.Floor(x)
	case Ceil:
		return math.Ceil(x)
	case Round:
		return math.Round(x)
	case Sqrt:
		return math.Sqrt(x)
	case Exp:
		return portable.Exp(x)
	case Log:
		return portable.Log(x)
	}
	return x // Add, Min or Max of one term
}

// Combine applies an operation of two arguments, other than And and Or.
func Combine(op Op, x, y float64) float64 {
	switch op {
	case Add:
		return x + y
	case Sub:
		return x - y
	case Mul:
		return float64(x * y) // so that it is not fused with a caller's sum
	case Div:
		return x / y
	case Mod:
		return modulo(x, y)
	case Pow:
		return portable.Pow(x, y)
	case Less:
		return truth(x < y)
	case LessEq:
		return truth(x <= y)
	case Greater:
		return truth(x > y)
	case GreaterEq:
		return truth(x >= y)
	case Equal:
		return truth(x == y)
	case NotEqual:
		return truth(x != y)
	case Xor:
		return truth((x != 0) != (y != 0))
	case Min:
		return min(x, y)
	}
	return max(x, y)
}

// modulo has the sign of y. Small whole numbers, the usual case, avoid the slow math.Mod.
func modulo(x, y float64) float64 {
	var r float64
	if a, b := int32(x), int32(y); float64(a) == x && float64(b) == y && b > 0 {
		r = float64(a % b)
	} else {
		r = math.Mod(x, y)
	}
	if r != 0 && (r < 0) != (y < 0) {
		r += y
	}
	return r
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
