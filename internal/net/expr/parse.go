package expr

import (
	"fmt"
	"strings"
)

// parser descends recursively, and leaves by a panic with a *SyntaxError, which parse recovers.
type parser struct {
	lexer
	depth int
}

func parse(text string, start int, rule func(*parser) *Syntax) (result *Syntax, err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case *SyntaxError:
			result = nil
			err = fault
		default:
			panic(fault)
		}
	}()
	p := parser{lexer: lexer{text: text, next: start}}
	p.advance()
	result = rule(&p)
	if p.kind != end {
		p.unexpected("the end")
	}
	return result, nil
}

// is reports whether the token is this symbol or keyword.
func (p *parser) is(token string) bool {
	return p.kind == symbol && p.token == token || p.kind == word && strings.EqualFold(p.token, token)
}

func (p *parser) take(token string) bool {
	found := p.is(token)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(token string) {
	if !p.take(token) {
		p.unexpected(token)
	}
}

// peekIs reports whether token comes after this one.
func (p *parser) peekIs(token string) bool {
	ahead := *p
	ahead.advance()
	return ahead.is(token)
}

var misspellings = map[string]string{
	"=": "compare with ==", "<>": "write !=", "≠": "write !=", "=<": "write <=", "≤": "write <=", "=>": "write >=", "≥": "write >=",
	"&": "write and", "|": "write or", "**": "write a power with ^", "×": "multiply with *", "·": "multiply with *",
	"−": "write a minus as -", "–": "write a minus as -", "?": "write if(condition, a, b)", ";": "put commas between items",
	"“": "use straight quotes", "‘": "use straight quotes", "\"": "put a name in backticks", "'": "put a name in backticks",
}

const rangeRemedy = "write a range as i in 1..3"

func isNumber(text string) bool { return strings.Trim(text, "0123456789.") == "" }

func (p *parser) unexpected(wanted string) {
	if p.kind == end && strings.HasSuffix(p.text, "%") {
		p.fail(p.start, "the expression ends where "+wanted+" should come", "% gives a remainder, so write 50% as 0.5")
	}
	if p.kind == end {
		p.fail(p.start, "the expression ends where "+wanted+" should come", "complete it")
	}
	remedy := "check the brackets and operators, and put a name that is no identifier in backticks"
	if hint := misspellings[p.token]; hint != "" && p.kind == symbol {
		remedy = hint
	} else if p.is(",") && p.start > 0 && p.digitAt(p.start-1) && p.digitAt(p.next) {
		remedy = "write decimals with a point, and thousands with no separator"
	} else if wanted == ".." {
		remedy = rangeRemedy
	} else if wanted == "]" && (p.is("..") || p.is("in")) {
		remedy = "name one member, or all with *; for a part, write sum(Q[i] for i in 1..3), or in an arc list its places"
	} else if before := strings.TrimSpace(p.text[:p.start]); p.kind == word && before != "" && isNumber(before) {
		remedy = "write a number with no unit, and a product with *"
	}
	p.fail(p.start, fmt.Sprintf("found %.40q where %s should come", p.token, wanted), remedy)
}

func (p *parser) deepen() {
	p.depth++
	if p.depth > MaxDepth {
		p.fail(p.start, fmt.Sprintf("the expression nests deeper than the limit of %d", MaxDepth),
			"simplify it, or name parts of it as params")
	}
}

func node(form Form, offset int, args ...*Syntax) *Syntax {
	s := &Syntax{Form: form, Offset: int32(offset), Size: 1, Args: args}
	for _, arg := range args {
		s.Size += arg.Size
	}
	return s
}

func operation(op Op, offset int, args ...*Syntax) *Syntax {
	s := node(Operation, offset, args...)
	s.Op = op
	return s
}

func (p *parser) expression() *Syntax {
	p.deepen()
	s := p.chain(Or, "or", "||", (*parser).conjunction)
	p.depth--
	return s
}

func (p *parser) conjunction() *Syntax { return p.chain(And, "and", "&&", (*parser).negation) }

func (p *parser) chain(op Op, keyword, sign string, operand func(*parser) *Syntax) *Syntax {
	start := p.start
	first := operand(p)
	if !p.is(keyword) && !p.is(sign) {
		return first
	}
	args := []*Syntax{first}
	for p.take(keyword) || p.take(sign) {
		args = append(args, operand(p))
	}
	return operation(op, start, args...)
}

func (p *parser) negation() *Syntax {
	start := p.start
	if !p.take("not") && !p.take("!") {
		return p.comparison()
	}
	p.deepen()
	s := operation(Not, start, p.negation())
	p.depth--
	return s
}

func (p *parser) comparisonOp() (Op, bool) {
	for i, sign := range [...]string{"<", "<=", ">", ">=", "==", "!="} {
		if p.kind == symbol && p.token == sign {
			return Less + Op(i), true
		}
	}
	return 0, false
}

func (p *parser) comparison() *Syntax {
	start := p.start
	left := p.sum()
	op, ok := p.comparisonOp()
	if !ok {
		return left
	}
	p.advance()
	right := p.sum()
	if _, ok := p.comparisonOp(); ok {
		p.fail(p.start, "comparisons cannot be chained", "write 1 < P and P < 3 for 1 < P < 3")
	}
	return operation(op, start, left, right)
}

// sum keeps a long chain flat, by adding the negatives of what it subtracts. That rounds alike.
func (p *parser) sum() *Syntax {
	start := p.start
	first := p.product()
	if !p.is("+") && !p.is("-") {
		return first
	}
	args := []*Syntax{first}
	minus := false
	for p.is("+") || p.is("-") {
		at := p.start
		minus = p.is("-")
		p.advance()
		term := p.product()
		if minus {
			term = operation(Neg, at, term)
		}
		args = append(args, term)
	}
	if len(args) == 2 && minus {
		return operation(Sub, start, first, args[1].Args[0])
	}
	return operation(Add, start, args...)
}

func (p *parser) product() *Syntax {
	start := p.start
	depth := p.depth
	s := p.signed()
	for {
		var op Op
		switch {
		case p.take("*"):
			op = Mul
		case p.take("/"):
			op = Div
		case p.take("%"):
			op = Mod
		default:
			p.depth = depth
			return s
		}
		p.deepen()
		s = operation(op, start, s, p.signed())
	}
}

func (p *parser) signed() *Syntax {
	start := p.start
	sign := p.token
	if !p.take("-") && !p.take("+") && !p.take("!") {
		return p.power()
	}
	p.deepen()
	s := p.signed()
	p.depth--
	switch sign {
	case "-":
		return operation(Neg, start, s)
	case "!":
		return operation(Not, start, s)
	}
	return s
}

func (p *parser) power() *Syntax {
	start := p.start
	s := p.operand()
	if p.take("^") {
		p.deepen()
		s = operation(Pow, start, s, p.signed())
		p.depth--
	}
	return s
}

func (p *parser) operand() *Syntax {
	start := p.start
	switch {
	case p.kind == number:
		s := node(Literal, start)
		s.Value = p.numberValue()
		s.Name = p.token
		p.advance()
		return s
	case p.take("("):
		s := p.expression()
		p.expect(")")
		return s
	case p.kind == word && !isOperatorWord(p.token) && p.peekIs("("):
		return p.call()
	case p.is("#"), p.kind == ticked, p.kind == word && !isOperatorWord(p.token):
		return p.named()
	}
	p.unexpected("a value")
	return nil
}

func (p *parser) named() *Syntax {
	start := p.start
	marked := p.take("#")
	if p.kind != word && p.kind != ticked && p.kind != number {
		p.unexpected("a name")
	}
	name := Normalise(p.token)
	isTicked := p.kind == ticked
	p.advance()
	var subscripts []*Syntax
	for p.take("[") {
		for more := true; more; more = p.take(",") {
			if at := p.start; p.take("*") {
				subscripts = append(subscripts, node(Star, at))
			} else {
				subscripts = append(subscripts, p.expression())
			}
		}
		p.expect("]")
	}
	s := node(Named, start, subscripts...)
	s.Name = name
	s.Marked = marked
	s.Ticked = isTicked
	return s
}

func (p *parser) call() *Syntax {
	start := p.start
	name := strings.ToLower(p.token)
	p.advance()
	p.expect("(")
	var args []*Syntax
	for more := !p.is(")"); more; more = p.take(",") {
		args = append(args, p.argument())
	}
	p.expect(")")
	s := node(Call, start, args...)
	s.Name = name
	return s
}

func (p *parser) argument() *Syntax {
	start := p.start
	if name := p.token; p.kind == word && p.peekIs("=") {
		p.advance()
		p.advance()
		s := node(Argument, start, p.expression())
		s.Name = name
		return s
	}
	body := p.expression()
	if !p.take("for") {
		return body
	}
	args := []*Syntax{body}
	for more := true; more; more = p.take(",") || p.take("for") {
		p.deepen()
		args = append(args, p.indexRange())
	}
	p.depth -= len(args) - 1
	return node(Loop, start, append(args, p.condition())...)
}

func (p *parser) indexRange() *Syntax {
	start := p.start
	name := Normalise(p.token)
	if p.kind != word {
		p.unexpected("the name of an index")
	}
	p.advance()
	p.expect("in")
	low := p.expression()
	if strings.HasPrefix(p.text[p.start:], "...") {
		p.fail(p.start, "a range has two dots, not three", rangeRemedy)
	}
	p.expect("..")
	s := node(Range, start, low, p.expression())
	s.Name = name
	return s
}

func (p *parser) condition() *Syntax {
	if p.take("if") {
		return p.expression()
	}
	always := node(Literal, p.start)
	always.Value = 1
	return always
}

func (p *parser) list() *Syntax {
	names := []*Syntax{p.named()}
	for p.take(",") {
		names = append(names, p.named())
	}
	if p.kind != end {
		p.fail(p.start, fmt.Sprintf("found %.40q where a comma should come", p.token),
			"write names as P, Q[i], weights as {P: 2}, and a name that is no identifier in backticks")
	}
	return node(Call, 0, names...)
}

func (p *parser) declaration() *Syntax {
	start := p.start
	p.expect("[")
	var args []*Syntax
	for more := true; more; more = p.take(",") {
		p.deepen()
		if p.kind == word && p.peekIs("in") {
			args = append(args, p.indexRange())
		} else {
			args = append(args, p.expression())
		}
	}
	if p.is("..") {
		p.fail(p.start, "this range has no index", "write it as i in 1..3")
	}
	if p.is("=") {
		p.fail(p.start, "an index is not declared with =", rangeRemedy)
	}
	args = append(args, p.condition())
	p.expect("]")
	return node(Loop, start, args...)
}
