package expr

import "math"

// Interval holds all the values that something may take. Its ends may be infinite.
type Interval struct {
	Low, High float64
}

// Anything is the interval of a value about which nothing is known. It may even be NaN.
func Anything() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// Exactly is the interval of a known value.
func Exactly(x float64) Interval { return between(x, x) }

// After is the interval of a time that has not come yet, and may never.
func After(now float64) Interval { return Interval{math.Nextafter(now, math.Inf(1)), math.Inf(1)} }

func between(low, high float64) Interval {
	if math.IsNaN(low) || math.IsNaN(high) {
		return Anything()
	}
	return Interval{low, high}
}

// Value returns the one value in x, or NaN if there are several.
func (x Interval) Value() float64 {
	if !x.known() {
		return math.NaN()
	}
	return x.Low
}

func (x Interval) known() bool { return x.Low == x.High }

// MayHold reports whether x, as a condition, may be true.
func (x Interval) MayHold() bool { return x != Interval{} }

// MayFail reports whether x, as a condition, may be false.
func (x Interval) MayFail() bool { return x.Low <= 0 && 0 <= x.High }

func eitherOf(mayHold, mayFail bool) Interval { return Interval{truth(!mayFail), truth(mayHold)} }

// Bound returns an interval for the value of e, given one for each variable.
func Bound(e *Expr, vars []Interval) Interval {
	switch e.Op {
	case Const:
		return Exactly(e.Value)
	case Var:
		return vars[e.Index]
	case Total:
		var sum Interval
		for _, index := range e.Indices {
			sum = boundBinary(Add, sum, vars[index])
		}
		return sum
	case If:
		return boundChoice(e, vars)
	}
	value := Bound(e.Args[0], vars)
	if len(e.Args) == 1 {
		return boundUnary(e.Op, value)
	}
	for _, arg := range e.Args[1:] {
		value = boundBinary(e.Op, value, Bound(arg, vars))
	}
	return value
}

func boundChoice(e *Expr, vars []Interval) Interval {
	switch condition := Bound(e.Args[0], vars); {
	case !condition.MayFail():
		return Bound(e.Args[1], vars)
	case !condition.MayHold():
		return Bound(e.Args[2], vars)
	}
	x, y := Bound(e.Args[1], vars), Bound(e.Args[2], vars)
	return Interval{min(x.Low, y.Low), max(x.High, y.High)}
}

func boundUnary(op Op, x Interval) Interval {
	switch {
	case op == Not:
		return eitherOf(x.MayFail(), x.MayHold())
	case x == Anything():
		return x
	case op == Abs && x.MayFail():
		return Interval{0, max(-x.Low, x.High)}
	}
	// What is left only rises or only falls.
	a, b := Unary(op, x.Low), Unary(op, x.High)
	return between(min(a, b), max(a, b))
}

func boundBinary(op Op, x, y Interval) Interval {
	switch {
	case op == And:
		return eitherOf(x.MayHold() && y.MayHold(), x.MayFail() || y.MayFail())
	case op == Or:
		return eitherOf(x.MayHold() || y.MayHold(), x.MayFail() && y.MayFail())
	case x == Anything() || y == Anything():
		return Anything()
	case x.known() && y.known():
		return Exactly(Combine(op, x.Low, y.Low))
	}
	switch op {
	case Add, Sub, Mul, Min, Max, Less, LessEq, Greater, GreaterEq:
		return corners(op, x, y)
	case Div:
		if !y.MayFail() {
			return corners(op, x, y)
		}
	case Equal, NotEqual:
		if x.High < y.Low || y.High < x.Low {
			return Exactly(truth(op == NotEqual))
		}
		return Interval{0, 1}
	case Xor:
		return boundBinary(NotEqual, boundUnary(Not, x), boundUnary(Not, y))
	}
	return Anything()
}

// corners bounds an operation that is at its least and its greatest where both arguments are at an end.
func corners(op Op, x, y Interval) Interval {
	a, b := Combine(op, x.Low, y.Low), Combine(op, x.Low, y.High)
	c, d := Combine(op, x.High, y.Low), Combine(op, x.High, y.High)
	if math.IsNaN(a) || math.IsNaN(b) || math.IsNaN(c) || math.IsNaN(d) {
		return Anything()
	}
	return Interval{min(a, b, c, d), max(a, b, c, d)}
}
