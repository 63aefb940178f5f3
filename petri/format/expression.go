package format

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spnsim/spnsim/internal/support/phrase"
)

const (
	maxExpressionSize  = 256 << 10
	maxExpressionDepth = 200
)

// scope is what the expressions of one file may mention. The tools' operators agree, so one parser serves them all.
type scope struct {
	params    map[string]*param
	functions map[string]function
	// operand reads a form peculiar to the tool, which starts with word: a name, or #. It returns nil if there is none.
	operand func(p *parser, word string) *term
}

// function is the spnsim name of another tool's function, and the number of its arguments.
type function struct {
	op    string
	arity int
}

// parser reads one expression. After its first error it sees the end of the text.
type parser struct {
	*scope
	rest  string
	depth int
	err   error
}

// operators maps each spelling to spnsim's, longer spellings first.
var operators = [...]struct{ spelling, op string }{
	{"<->", "iff"}, {"->", "implies"}, {"||", "or"}, {"&&", "and"}, {"&", "and"},
	{"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"/=", "!="}, {"<>", "!="}, {"<", "<"}, {">", ">"}, {"=", "=="},
	{"+", "+"}, {"-", "-"}, {"*", "*"}, {"/", "/"}, {"^", "^"},
	{"o ", "or"}, {"o(", "or"}, {"or ", "or"}, {"or(", "or"}, {"and ", "and"}, {"and(", "and"}, // in .net and .def files
}

func (s *scope) parse(text string) (*term, error) {
	if len(text) > maxExpressionSize {
		return nil, fmt.Errorf("it is longer than the limit of %d KiB", maxExpressionSize>>10)
	}
	p := &parser{scope: s, rest: text}
	t := p.expression(0)
	if p.accept(";"); p.rest != "" {
		p.fail("%s is not expected", phrase.Quote(p.rest))
	}
	return t, p.err
}

// fail records an error, and returns a term so that parsing can unwind.
func (p *parser) fail(format string, args ...any) *term {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
	p.rest = ""
	return numberTerm(0)
}

func (p *parser) skipSpace() { p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace) }

func (p *parser) accept(token string) (found bool) {
	p.skipSpace()
	p.rest, found = strings.CutPrefix(p.rest, token)
	p.skipSpace()
	return found
}

func (p *parser) expect(token string) {
	if !p.accept(token) {
		p.fail("%q is missing", token)
	}
}

func isNameRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// span returns the length of the start of text whose runes all pass.
func span(text string, pass func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, pass))
}

func (p *parser) take(n int) (taken string) {
	taken, p.rest = p.rest[:n], p.rest[n:]
	return taken
}

func (p *parser) word() string {
	p.skipSpace()
	return p.take(span(p.rest, isNameRune))
}

// expression reads operators that bind more tightly than above.
func (p *parser) expression(above int) *term {
	if p.depth++; p.depth > maxExpressionDepth {
		return p.fail("it is nested more than %d deep", maxExpressionDepth)
	}
	defer func() { p.depth-- }()
	left := p.prefixed()
	for {
		op, size, power := p.operator()
		if power <= above {
			return left
		}
		p.take(size)
		if op == "^" {
			power-- // groups to the right
		}
		switch right := p.expression(power); op {
		case "implies":
			left = apply("or", apply("not", left), right)
		case "iff":
			left = apply("not", apply("xor", left, right))
		default:
			left = apply(op, left, right)
		}
	}
}

// operator peeks at the next operator. Its power is 0 if there is none.
func (p *parser) operator() (op string, size, power int) {
	p.skipSpace()
	for _, o := range operators {
		if strings.HasPrefix(p.rest, o.spelling) {
			return o.op, len(strings.TrimSuffix(o.spelling, "(")), powerOf(o.op)
		}
	}
	return "", 0, 0
}

func (p *parser) prefixed() *term {
	switch {
	case p.accept("-"):
		return apply(negate, p.expression(powerNegate))
	case p.accept("+"):
		return p.expression(powerNegate)
	case p.accept("!"), p.accept("~"), p.accept("not "):
		return apply("not", p.expression(powerNot))
	case p.accept("("):
		t := p.expression(0)
		p.expect(")")
		return t
	case p.accept("#"):
		return p.named("#")
	case p.rest == "":
		return p.fail("a value is missing at its end")
	}
	first, _ := utf8.DecodeRuneInString(p.rest)
	switch {
	case first == '.' || '0' <= first && first <= '9':
		return p.number()
	case isNameRune(first):
		return p.named(p.word())
	}
	return p.fail("%s is not expected", phrase.Quote(p.rest))
}

func (p *parser) number() *term {
	previous := rune(0)
	text := p.take(span(p.rest, func(r rune) bool {
		sign := (r == '+' || r == '-') && (previous == 'e' || previous == 'E')
		previous = r
		return sign || r == '.' || isNameRune(r)
	}))
	v, ok := parseNumber(text)
	if !ok {
		return p.fail("%s is not a number", phrase.Quote(text))
	}
	t := numberTerm(v)
	t.whole = !strings.ContainsAny(text, ".eE")
	return t
}

func (p *parser) named(word string) *term {
	if t := p.operand(p, word); t != nil {
		return t
	}
	closer := ""
	if p.accept("(") {
		closer = ")"
	} else if p.accept("[") {
		closer = "]"
	}
	if closer != "" {
		return p.call(word, closer)
	}
	if known := p.params[word]; known != nil {
		known.used = true
		return &term{text: known.ref(), whole: known.whole, param: known}
	}
	return p.fail("%s is not declared", phrase.Quote(word))
}

func (p *parser) call(name, closer string) *term {
	f, known := p.functions[name]
	if !known {
		return p.fail("the function %s is not one that spnsim has", phrase.Quote(name))
	}
	args := []*term{p.expression(0)}
	for p.accept(",") {
		args = append(args, p.expression(0))
	}
	if p.expect(closer); len(args) != f.arity {
		return p.fail("%s takes %d arguments, not %d", name, f.arity, len(args))
	}
	return apply(f.op, args...)
}

// unreadable returns the error for a value of an item that parse refused.
func (i *item) unreadable(what, text string, err error) error {
	return i.fault(fmt.Sprintf("cannot read its %s %s: %v", what, phrase.Quote(text), err), saveAgain)
}
