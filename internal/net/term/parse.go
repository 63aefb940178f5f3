package term

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// MaxSize is the length in bytes of the longest expression.
const MaxSize = 256 << 10

const maxDepth = 200

// Scope is what the expressions of one file may mention.
type Scope struct {
	Params    map[string]*Param // by the name that the file gives
	Functions map[string]Function
	// Operand reads a form peculiar to the tool, which starts with word: a name, or #. It returns nil if there is none.
	Operand func(p *Parser, word string) *Term
}

// Param is a param with what parsing needs to know of it, and finds out.
type Param struct {
	*source.Param
	Whole bool // declared an integer
	Used  bool // some expression mentions it
}

// Function is the spnsim name of another tool's function, and the number of its arguments.
type Function struct {
	Op    string
	Arity int
}

// Parser reads one expression. After its first error it sees the end of the text.
type Parser struct {
	*Scope
	Rest  string // what is still to be read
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

// Parse reads a whole expression.
func (s *Scope) Parse(text string) (*Term, error) {
	if len(text) > MaxSize {
		return nil, fmt.Errorf("it is longer than the limit of %d KiB", MaxSize>>10)
	}
	p := &Parser{Scope: s, Rest: text}
	t := p.Expression(0)
	p.Accept(";")
	if p.Rest != "" {
		p.Fail("%s is not expected", phrase.Quote(p.Rest))
	}
	return t, p.err
}

// Fail records an error, and returns a term so that parsing can unwind.
func (p *Parser) Fail(format string, args ...any) *Term {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
	p.Rest = ""
	return Number(0)
}

// SkipSpace moves past white space.
func (p *Parser) SkipSpace() { p.Rest = strings.TrimLeftFunc(p.Rest, unicode.IsSpace) }

// Accept moves past a token if it comes next.
func (p *Parser) Accept(token string) (found bool) {
	p.SkipSpace()
	p.Rest, found = strings.CutPrefix(p.Rest, token)
	p.SkipSpace()
	return found
}

// Expect moves past a token, which must come next.
func (p *Parser) Expect(token string) {
	if !p.Accept(token) {
		p.Fail("%q is missing", token)
	}
}

// IsNameRune reports whether r may be part of a name.
func IsNameRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// Span returns the length of the start of text whose runes all pass.
func Span(text string, pass func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, pass))
}

// Take moves past n bytes, and returns them.
func (p *Parser) Take(n int) string {
	taken := p.Rest[:n]
	p.Rest = p.Rest[n:]
	return taken
}

// Word reads a name, which may be empty.
func (p *Parser) Word() string {
	p.SkipSpace()
	return p.Take(Span(p.Rest, IsNameRune))
}

// Expression reads operators that bind more tightly than above.
func (p *Parser) Expression(above int) *Term {
	p.depth++
	if p.depth > maxDepth {
		return p.Fail("it is nested more than %d deep", maxDepth)
	}
	defer func() { p.depth-- }()
	left := p.prefixed()
	for {
		op, size, power := p.operator()
		if power <= above {
			return left
		}
		p.Take(size)
		if op == "^" {
			power-- // groups to the right
		}
		right := p.Expression(power)
		switch op {
		case "implies":
			left = Apply("or", Apply("not", left), right)
		case "iff":
			left = Apply("not", Apply("xor", left, right))
		default:
			left = Apply(op, left, right)
		}
	}
}

// operator peeks at the next operator. Its power is 0 if there is none.
func (p *Parser) operator() (op string, size, power int) {
	p.SkipSpace()
	for _, o := range operators {
		if strings.HasPrefix(p.Rest, o.spelling) {
			return o.op, len(strings.TrimSuffix(o.spelling, "(")), powerOf(o.op)
		}
	}
	return "", 0, 0
}

func (p *Parser) prefixed() *Term {
	switch {
	case p.Accept("-"):
		return Apply(Negate, p.Expression(powerNegate))
	case p.Accept("+"):
		return p.Expression(powerNegate)
	case p.Accept("!"), p.Accept("~"), p.Accept("not "):
		return Apply("not", p.Expression(powerNot))
	case p.Accept("("):
		t := p.Expression(0)
		p.Expect(")")
		return t
	case p.Accept("#"):
		return p.named("#")
	case p.Rest == "":
		return p.Fail("a value is missing at its end")
	}
	first, _ := utf8.DecodeRuneInString(p.Rest)
	switch {
	case first == '.' || '0' <= first && first <= '9':
		return p.number()
	case IsNameRune(first):
		return p.named(p.Word())
	}
	return p.Fail("%s is not expected", phrase.Quote(p.Rest))
}

func (p *Parser) number() *Term {
	previous := rune(0)
	text := p.Take(Span(p.Rest, func(r rune) bool {
		sign := (r == '+' || r == '-') && (previous == 'e' || previous == 'E')
		previous = r
		return sign || r == '.' || IsNameRune(r)
	}))
	v, ok := ParseNumber(text)
	if !ok {
		return p.Fail("%s is not a number", phrase.Quote(text))
	}
	t := Number(v)
	t.Whole = !strings.ContainsAny(text, ".eE")
	return t
}

func (p *Parser) named(word string) *Term {
	if t := p.Operand(p, word); t != nil {
		return t
	}
	closer := ""
	if p.Accept("(") {
		closer = ")"
	} else if p.Accept("[") {
		closer = "]"
	}
	if closer != "" {
		return p.call(word, closer)
	}
	if known := p.Params[word]; known != nil {
		known.Used = true
		return &Term{Text: known.Ref(), Whole: known.Whole, Param: known}
	}
	return p.Fail("%s is not declared", phrase.Quote(word))
}

func (p *Parser) call(name, closer string) *Term {
	f, known := p.Functions[name]
	if !known {
		return p.Fail("the function %s is not one that spnsim has", phrase.Quote(name))
	}
	args := []*Term{p.Expression(0)}
	for p.Accept(",") {
		args = append(args, p.Expression(0))
	}
	p.Expect(closer)
	if len(args) != f.Arity {
		return p.Fail("%s takes %d arguments, not %d", name, f.Arity, len(args))
	}
	return Apply(f.Op, args...)
}
