package format

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// term is a node of another tool's expression.
type term struct {
	op    string // in spnsim's spelling: an operator, a function, or empty for a number or name
	text  string // a number or name
	args  []*term
	param *param // the one that text names, if any
	whole bool   // of integer type in GreatSPN
}

const negate = "negate"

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
	case negate:
		return powerNegate
	case "^":
		return powerRaise
	}
	return powerAtom
}

func apply(op string, args ...*term) *term {
	t := &term{op: op, args: args, whole: true}
	switch op {
	case "floor", "ceil", "round":
	case "exp", "sqrt", "log":
		t.whole = false
	case "if":
		t.whole = args[1].whole && args[2].whole
	default:
		for _, arg := range args {
			t.whole = t.whole && arg.whole
		}
	}
	return t
}

func numberTerm(v float64) *term {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return apply("/", numberTerm(max(-1, min(1, nanToZero(v)))), numberTerm(0))
	}
	if v < 0 {
		return apply(negate, numberTerm(-v))
	}
	return &term{text: numberText(v)}
}

func nanToZero(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	return v
}

// numberText returns the shortest text that reads back as v, with whole numbers in full.
func numberText(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e18 {
		return strconv.FormatInt(int64(v), 10)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// parseNumber reads a finite decimal number.
func parseNumber(text string) (float64, bool) {
	if strings.Trim(text, "0123456789+-.eE") != "" {
		return 0, false
	}
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil
}

// literal returns the value of a product or quotient of numbers, and of params that are numbers.
func (t *term) literal() (float64, bool) {
	if t.param != nil {
		return parseNumber(t.param.value)
	}
	if len(t.args) != 2 {
		return parseNumber(t.text)
	}
	x, ok := t.args[0].literal()
	y, ok2 := t.args[1].literal()
	switch t.op {
	case "*":
		return x * y, ok && ok2
	case "/":
		return x / y, ok && ok2
	}
	return 0, false
}

// contains reports whether found holds for t or any node below it.
func (t *term) contains(found func(*term) bool) bool {
	for _, arg := range t.args {
		if arg.contains(found) {
			return true
		}
	}
	return found(t)
}

// String returns the term in spnsim's syntax.
func (t *term) String() string {
	var b strings.Builder
	t.write(&b, 0)
	return b.String()
}

// write brackets the term if it binds less tightly than least.
func (t *term) write(b *strings.Builder, least int) {
	power := powerOf(t.op)
	if power < least {
		b.WriteByte('(')
		defer b.WriteByte(')')
	}
	switch {
	case t.op == "":
		b.WriteString(t.text)
	case t.op == negate:
		b.WriteByte('-')
		t.args[0].write(b, powerAtom)
	case t.op == "not":
		b.WriteString("not ")
		t.args[0].write(b, powerAtom)
	case power == powerAtom:
		b.WriteString(t.op + "(")
		writeJoined(b, t.args, ", ", 0, 0)
		b.WriteByte(')')
	case power == powerCompare || power == powerRaise:
		writeJoined(b, t.args, " "+t.op+" ", power+1, power+1)
	default:
		writeJoined(b, t.args, " "+t.op+" ", power, power+1)
	}
}

func writeJoined(b *strings.Builder, terms []*term, separator string, first, rest int) {
	for i, t := range terms {
		if i == 0 {
			t.write(b, first)
			continue
		}
		b.WriteString(separator)
		t.write(b, rest)
	}
}

// maxSignedDivisions bounds the growth of truncated, which writes such a quotient three times.
const maxSignedDivisions = 4

var errManyDivisions = errors.New("it nests too many integer divisions of differences")

// truncated returns t with GreatSPN's integer divisions made explicit. integer says whether t stands where an integer is due.
func (t *term) truncated(integer bool) (*term, error) {
	out, _, nesting := t.truncate(integer)
	if nesting > maxSignedDivisions {
		return nil, errManyDivisions
	}
	return out, nil
}

func (t *term) truncate(integer bool) (out *term, signed bool, nesting int) {
	if len(t.args) == 0 {
		return t, false, 0
	}
	if powerOf(t.op) == powerCompare {
		integer = true
	}
	integer = integer && t.whole && t.op != "floor" && t.op != "ceil" && t.op != "round"
	out = &term{op: t.op, whole: t.whole, args: make([]*term, len(t.args))}
	signed = t.op == "-" || t.op == negate
	for i, arg := range t.args {
		below, argSigned, argNesting := arg.truncate(integer)
		out.args[i], signed, nesting = below, signed || argSigned, max(nesting, argNesting)
	}
	switch {
	case t.op != "/" || !integer:
		return out, signed, nesting
	case signed:
		return apply("if", apply("<", out, numberTerm(0)), apply("ceil", out), apply("floor", out)), true, nesting + 1
	}
	return apply("floor", out), false, nesting
}
