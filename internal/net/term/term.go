package term

import (
	"math"
	"strconv"
	"strings"
)

// Term is a node of an expression.
type Term struct {
	Op    string // in spnsim's spelling: an operator, a function, or empty for a number or name
	Text  string // a number or name
	Args  []*Term
	Param *Param // the one that Text names, if any
	Whole bool   // of integer type in GreatSPN
}

// Negate is the Op of a minus sign with one operand.
const Negate = "negate"

// Binding powers, from the loosest.
const (
	powerImply = iota + 1
	powerOr
	powerAnd
	powerNot
	powerCompare
	powerAdd
	powerMultiply
	powerNegate
	powerRaise
	powerAtom
)

func powerOf(op string) int {
	switch op {
	case "implies", "iff":
		return powerImply
	case "or":
		return powerOr
	case "and":
		return powerAnd
	case "not":
		return powerNot
	case "<", "<=", ">", ">=", "==", "!=":
		return powerCompare
	case "+", "-":
		return powerAdd
	case "*", "/", "%":
		return powerMultiply
	case Negate:
		return powerNegate
	case "^":
		return powerRaise
	}
	return powerAtom
}

// IsCondition reports whether the term is a comparison or a logical operator.
func (t *Term) IsCondition() bool { return powerOf(t.Op) <= powerCompare }

// IsComparison reports whether the term compares two numbers.
func (t *Term) IsComparison() bool { return powerOf(t.Op) == powerCompare }

// Apply returns an operator or function with its arguments.
func Apply(op string, args ...*Term) *Term {
	t := &Term{Op: op, Args: args, Whole: true}
	switch op {
	case "floor", "ceil", "round":
	case "exp", "sqrt", "log":
		t.Whole = false
	case "if":
		t.Whole = args[1].Whole && args[2].Whole
	default:
		for _, arg := range args {
			t.Whole = t.Whole && arg.Whole
		}
	}
	return t
}

// Number returns a term of value v. What is not finite is written as a division by 0.
func Number(v float64) *Term {
	switch {
	case math.IsNaN(v):
		return Apply("/", Number(0), Number(0))
	case math.IsInf(v, 0):
		return Apply("/", Number(math.Copysign(1, v)), Number(0))
	case v < 0:
		return Apply(Negate, Number(-v))
	}
	return &Term{Text: NumberText(v)}
}

// NumberText returns the shortest text that reads back as v, with whole numbers in full.
func NumberText(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e18 {
		return strconv.FormatInt(int64(v), 10)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// ParseNumber reads a finite decimal number.
func ParseNumber(text string) (float64, bool) {
	if strings.Trim(text, "0123456789+-.eE") != "" {
		return 0, false
	}
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil
}

// Literal returns the value of a product or quotient of numbers, and of params that are numbers.
func (t *Term) Literal() (float64, bool) {
	if t.Param != nil {
		return ParseNumber(t.Param.Value.Text)
	}
	if len(t.Args) != 2 {
		return ParseNumber(t.Text)
	}
	x, ok := t.Args[0].Literal()
	y, ok2 := t.Args[1].Literal()
	switch t.Op {
	case "*":
		return x * y, ok && ok2
	case "/":
		return x / y, ok && ok2
	}
	return 0, false
}

// Contains reports whether found holds for t or any node below it.
func (t *Term) Contains(found func(*Term) bool) bool {
	for _, arg := range t.Args {
		if arg.Contains(found) {
			return true
		}
	}
	return found(t)
}

// String returns the term in spnsim's syntax.
func (t *Term) String() string {
	var b strings.Builder
	t.write(&b, 0)
	return b.String()
}

// write brackets the term if it binds less tightly than least.
func (t *Term) write(b *strings.Builder, least int) {
	power := powerOf(t.Op)
	if power < least {
		b.WriteByte('(')
		defer b.WriteByte(')')
	}
	switch {
	case t.Op == "":
		b.WriteString(t.Text)
	case t.Op == Negate:
		b.WriteByte('-')
		t.Args[0].write(b, powerAtom)
	case t.Op == "not":
		b.WriteString("not ")
		t.Args[0].write(b, powerAtom)
	case power == powerAtom:
		b.WriteString(t.Op + "(")
		writeJoined(b, t.Args, ", ", 0, 0)
		b.WriteByte(')')
	case power == powerCompare || power == powerRaise:
		writeJoined(b, t.Args, " "+t.Op+" ", power+1, power+1)
	default:
		writeJoined(b, t.Args, " "+t.Op+" ", power, power+1)
	}
}

func writeJoined(b *strings.Builder, terms []*Term, separator string, first, rest int) {
	for i, t := range terms {
		if i == 0 {
			t.write(b, first)
			continue
		}
		b.WriteString(separator)
		t.write(b, rest)
	}
}
