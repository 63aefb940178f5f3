package unfold

import (
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/law"
)

// value is an expression folded as far as params and indices allow: a number unless one of its pointers is set.
type value struct {
	number float64
	expr   *expr.Expr
	delay  *law.Distribution
}

// fold evaluates what it can of s. It allocates nothing for a number.
func (b *binder) fold(s *expr.Syntax) value {
	switch s.Form {
	case expr.Literal:
		return value{number: s.Value}
	case expr.IndexRef:
		return value{number: b.slots[s.Ref]}
	case expr.ParamRef:
		return b.params[s.Ref]
	case expr.PlaceRef:
		if hasStar(s) {
			return b.total(b.all(nil, s, listedCost))
		}
		return b.variable(b.one(s))
	case expr.LawCall:
		return b.distribution(s)
	case expr.ProbeCall:
		return b.probe(s)
	}
	switch s.Op {
	case expr.Add, expr.Min, expr.Max:
		return b.reduce(s)
	case expr.And, expr.Or:
		return b.logic(s)
	case expr.If:
		return b.choice(s)
	}
	x := b.operand(s.Args[0])
	if len(s.Args) == 1 {
		if x.expr == nil {
			return value{number: expr.Unary(s.Op, x.number)}
		}
		return b.apply(s.Op, x.expr)
	}
	y := b.operand(s.Args[1])
	if x.expr == nil && y.expr == nil {
		return value{number: expr.Combine(s.Op, x.number, y.number)}
	}
	return b.apply(s.Op, b.expr(x), b.expr(y))
}

// operand folds what must not be a distribution.
func (b *binder) operand(s *expr.Syntax) value {
	v := b.fold(s)
	if v.delay != nil {
		b.fail(s, "this is a distribution, where a number is needed",
			"use a distribution only as a whole delay or param, and put any arithmetic in its arguments")
	}
	return v
}

// constant folds what the resolver has kept from reading the marking.
func (b *binder) constant(s *expr.Syntax) float64 { return b.operand(s).number }

func (b *binder) index(s *expr.Syntax) int64 {
	return b.whole(s, "this index", b.constant(s), -MaxTokens)
}

// whole returns x, the value of s, if it is within rounding of a whole number from least to 2^53.
func (b *binder) whole(s *expr.Syntax, what string, x float64, least int64) int64 {
	if n, ok := expr.Whole(x); ok && n >= least {
		return n
	}
	cause := "a whole number"
	remedy := "nothing is rounded unless you ask, with floor, ceil or round"
	switch {
	case math.IsNaN(x):
		remedy = "look for 0 / 0, or the root or logarithm of a negative number"
	case x < float64(least):
		cause = fmt.Sprintf("at least %d", least)
		remedy = "raise it"
	case x > MaxTokens:
		cause = "at most 2^53"
		remedy = "lower it"
	}
	b.fail(s, fmt.Sprintf("%s must be %s, not %s", what, cause, expr.Format(x)), remedy)
	return 0
}

// expr returns a value that is no distribution as an expression.
func (b *binder) expr(v value) *expr.Expr {
	if v.expr != nil {
		return v.expr
	}
	if v.number == 0 {
		v.number = 0 // -0 and 0 are one constant
	}
	bits := math.Float64bits(v.number)
	cached := &b.constants[hashToByte(bits)]
	if *cached == nil || math.Float64bits((*cached).Value) != bits {
		*cached = b.keep(expr.Expr{Op: expr.Const, Value: v.number}).expr
	}
	return *cached
}

// hashToByte multiplies by 2^64 over the golden ratio, which lets every bit affect the top byte. Round numbers differ in few bits.
func hashToByte(bits uint64) uint8 { return uint8(bits * 0x9e3779b97f4a7c15 >> 56) }

func (b *binder) keep(e expr.Expr) value {
	if b.loops > 0 {
		b.spend(nodeCost)
	}
	return value{expr: &e}
}

func (b *binder) apply(op expr.Op, args ...*expr.Expr) value {
	return b.keep(expr.Expr{Op: op, Args: args})
}

func (b *binder) variable(index int32) value {
	cached := &b.variables[int(index)%len(b.variables)]
	if *cached == nil || (*cached).Index != index {
		*cached = b.keep(expr.Expr{Op: expr.Var, Index: index}).expr
	}
	return value{expr: *cached}
}

func (b *binder) total(places []int32) value {
	switch len(places) {
	case 0:
		return value{}
	case 1:
		return b.variable(places[0])
	}
	return b.keep(expr.Expr{Op: expr.Total, Indices: places})
}

// reduction gathers the terms of a sum, a minimum or a maximum.
type reduction struct {
	op      expr.Op
	started bool
	number  float64      // the result of the leading numbers
	terms   []*expr.Expr // all the others, in order, since rounding depends on it
	places  []int32      // a sum's plain places, which add exactly in any order
}

func (b *binder) reduce(s *expr.Syntax) value {
	r := reduction{op: s.Op}
	if s.Form == expr.Loop {
		b.loops++
		b.iterate(s.Args[1:], nil, int64(s.Args[0].Size), func() { b.gather(&r, s.Args[0]) })
		b.loops--
	} else {
		for _, arg := range s.Args {
			b.gather(&r, arg)
		}
	}
	if len(r.terms) == 0 && len(r.places) == 0 {
		if !r.started && r.op != expr.Add {
			b.fail(s, s.Name+" has no value over an empty range", "guard it with if")
		}
		return value{number: r.number}
	}
	if len(r.places) > 0 {
		r.terms = slices.Insert(r.terms, 0, b.total(r.places).expr)
	}
	if r.started && (r.op != expr.Add || r.number != 0) {
		r.terms = slices.Insert(r.terms, 0, b.expr(value{number: r.number}))
	}
	if len(r.terms) == 1 {
		return value{expr: r.terms[0]}
	}
	return b.apply(r.op, r.terms...)
}

func (b *binder) gather(r *reduction, s *expr.Syntax) {
	if r.op == expr.Add && s.Form == expr.PlaceRef && len(r.terms) == 0 && r.number == math.Trunc(r.number) {
		if b.loops > 0 {
			b.spend(listedCost)
		}
		r.places = b.all(r.places, s, listedCost)
		return
	}
	v := b.operand(s)
	switch {
	case v.expr == nil && r.op == expr.Add && v.number == 0:
	case v.expr != nil || len(r.terms) > 0 || len(r.places) > 0:
		r.terms = append(r.terms, b.expr(v))
	case r.started:
		r.number = expr.Combine(r.op, r.number, v.number)
	default:
		r.number = v.number
		r.started = true
	}
}

// logic folds and or or. It stops at an operand that decides, so that the later ones may name members that do not exist.
func (b *binder) logic(s *expr.Syntax) value {
	decisive := s.Op == expr.Or // the truth of an operand that decides
	var open []*expr.Expr
	for _, arg := range s.Args {
		v := b.operand(arg)
		if v.expr != nil {
			open = append(open, v.expr)
		} else if (v.number != 0) == decisive {
			return truth(decisive)
		}
	}
	switch len(open) {
	case 0:
		return truth(!decisive)
	case 1:
		return b.condition(value{expr: open[0]})
	}
	return b.apply(s.Op, open...)
}

func truth(holds bool) value {
	if holds {
		return value{number: 1}
	}
	return value{}
}

// condition returns 1 where v holds, and 0 elsewhere.
func (b *binder) condition(v value) value {
	switch {
	case v.expr == nil:
		return value{number: expr.Combine(expr.NotEqual, v.number, 0)}
	case v.expr.Op.IsCondition():
		return v
	}
	return b.apply(expr.NotEqual, v.expr, b.expr(value{}))
}

// choice folds if. A known condition picks its branch, which may then be a distribution.
func (b *binder) choice(s *expr.Syntax) value {
	condition := b.operand(s.Args[0])
	switch {
	case condition.expr != nil:
		return b.apply(expr.If, condition.expr, b.expr(b.operand(s.Args[1])), b.expr(b.operand(s.Args[2])))
	case condition.number != 0:
		return b.fold(s.Args[1])
	}
	return b.fold(s.Args[2])
}

func (b *binder) distribution(s *expr.Syntax) value {
	d := &law.Distribution{Law: law.Law(s.Ref), Args: make([]*expr.Expr, len(s.Args))}
	for i, arg := range s.Args {
		d.Args[i] = b.expr(b.operand(arg))
	}
	if phases, ok := expr.Whole(d.Args[0].Value); ok && d.Law == law.Erlang && d.Args[0].Op == expr.Const {
		d.Args[0] = b.expr(value{number: float64(phases)})
	}
	b.check(s, d)
	return value{delay: d}
}

// check validates the constant arguments of a distribution. The engine checks the others as it goes.
func (b *binder) check(s *expr.Syntax, d *law.Distribution) {
	const remedy = "correct it, or the params that it reads"
	known := make([]float64, 0, 4)
	for i, arg := range d.Args {
		if x, ok := arg.Constant(); ok {
			if err := law.CheckArg(d.Law, i, x); err != nil {
				b.fail(s, err.Error(), remedy)
			}
			known = append(known, x)
		}
	}
	if len(known) == len(d.Args) {
		if err := d.Law.Check(known); err != nil {
			b.fail(s, err.Error(), remedy)
		}
	}
}
