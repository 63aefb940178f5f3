package expr

import (
	"encoding/binary"
	"math"
)

// Op is what a node of an Expr computes.
type Op uint8

// The operations. A condition yields 1 or 0, and any value but 0 counts as true.
const (
	Const Op = iota // Value
	Var             // the variable Index: a place, or a probe in a measure
	Total           // the sum of the variables Indices
	Add             // any number of Args, as are Min, Max, And and Or
	Sub
	Mul
	Div
	Mod
	Pow
	Neg
	Less
	LessEq
	Greater
	GreaterEq
	Equal
	NotEqual
	And
	Or
	Not
	Xor
	If
	Min
	Max
	Abs
	Floor
	Ceil
	Round
	Sqrt
	Exp
	Log
)

// IsComparison reports whether op compares two numbers.
func (op Op) IsComparison() bool { return op >= Less && op <= NotEqual }

// IsCondition reports whether op yields 1 or 0.
func (op Op) IsCondition() bool { return op >= Less && op <= Xor }

// Expr is a bound expression: params and indices are folded in, and only variables remain. It is never changed once built.
type Expr struct {
	Op      Op
	Index   int32
	Value   float64
	Indices []int32
	Args    []*Expr
}

// Number returns the constant v.
func Number(v float64) *Expr { return &Expr{Op: Const, Value: v} }

// Constant returns the value of an expression that reads no variable.
func (e *Expr) Constant() (float64, bool) { return e.Value, e.Op == Const }

// ZeroOrOne reports whether the form of e lets it have no other value.
func (e *Expr) ZeroOrOne() bool {
	switch e.Op {
	case Const:
		return e.Value == 0 || e.Value == 1
	case If:
		return e.Args[1].ZeroOrOne() && e.Args[2].ZeroOrOne()
	}
	return e.Op.IsCondition()
}

// Vars calls visit for each mention of a variable. A nil Expr has none.
func (e *Expr) Vars(visit func(index int32)) {
	if e == nil {
		return
	}
	if e.Op == Var {
		visit(e.Index)
	}
	for _, index := range e.Indices {
		visit(index)
	}
	for _, arg := range e.Args {
		arg.Vars(visit)
	}
}

// Renumber returns e with each variable replaced by the one that to gives.
func (e *Expr) Renumber(to func(index int32) int32) *Expr {
	if e == nil || e.Op == Const {
		return e
	}
	out := &Expr{Op: e.Op}
	if e.Op == Var {
		out.Index = to(e.Index)
	}
	for _, index := range e.Indices {
		out.Indices = append(out.Indices, to(index))
	}
	for _, arg := range e.Args {
		out.Args = append(out.Args, arg.Renumber(to))
	}
	return out
}

// AppendKey appends bytes that are equal for equal expressions, and only for those.
func (e *Expr) AppendKey(key []byte) []byte {
	if e == nil {
		return append(key, math.MaxUint8)
	}
	key = append(key, byte(e.Op))
	switch e.Op {
	case Const:
		return binary.LittleEndian.AppendUint64(key, math.Float64bits(e.Value))
	case Var:
		return binary.AppendUvarint(key, uint64(e.Index))
	}
	key = binary.AppendUvarint(key, uint64(len(e.Indices)+len(e.Args)))
	for _, index := range e.Indices {
		key = binary.AppendUvarint(key, uint64(index))
	}
	for _, arg := range e.Args {
		key = arg.AppendKey(key)
	}
	return key
}
