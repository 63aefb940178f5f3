package format

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// greatSPN holds what .PNPRO and .net files share: the expression language, and the rules for timing and templates.
type greatSPN struct {
	*document
	scope
	placeByName      map[string]*place
	transitionByName map[string]*transition
	singleServer     []string // exponentials whose server count GreatSPN drops
}

func newGreatSPN(d *document) *greatSPN {
	g := &greatSPN{document: d, placeByName: map[string]*place{}, transitionByName: map[string]*transition{}}
	g.scope = scope{params: map[string]*param{}, operand: g.operand, functions: map[string]function{
		"Abs": {"abs", 1}, "Ceil": {"ceil", 1}, "Floor": {"floor", 1}, "Round": {"round", 1}, "Exp": {"exp", 1}, "Sqrt": {"sqrt", 1},
		"Min": {"min", 2}, "Max": {"max", 2}, "Mod": {"%", 2}, "Pow": {"^", 2}, "Fract": {"/", 2}, "If": {"if", 3},
		"I": {"I", 1}, "R": {"R", 2}, "Uniform": {"Uniform", 2}, "Triangular": {"Triangular", 2}, "Erlang": {"Erlang", 2},
		"Pareto": {"Pareto", 2},
	}}
	return g
}

// index finds each thing under the name that the file gave it, and then settles the names.
func (g *greatSPN) index() error {
	twice := func(it *item) error { return it.fault("it is declared twice", "give each its own name") }
	for _, p := range g.places {
		if g.placeByName[p.name] != nil {
			return twice(&p.item)
		}
		g.placeByName[p.name] = p
	}
	for _, t := range g.transitions {
		if g.transitionByName[t.name] != nil {
			return twice(&t.item)
		}
		g.transitionByName[t.name] = t
	}
	for _, p := range g.document.params {
		if g.scope.params[p.name] != nil {
			return twice(&p.item)
		}
		g.scope.params[p.name] = p
	}
	return g.settleNames()
}

func (g *greatSPN) operand(p *parser, word string) *term {
	switch word {
	case "#":
		return g.tokenCount(p)
	case "True", "true":
		return numberTerm(1)
	case "False", "false":
		return numberTerm(0)
	case "when":
		condition := p.expression(0)
		p.expect(":")
		then := p.expression(0)
		p.expect(";")
		if strings.HasPrefix(p.rest, "when") {
			return apply("if", condition, then, p.expression(0))
		}
		p.expect("ever")
		otherwise := p.expression(0)
		p.accept(";")
		return apply("if", condition, then, otherwise)
	case "P", "p", "E", "e", "X", "x":
		if p.accept("{") {
			return g.probe(p, strings.ToUpper(word))
		}
	}
	return nil
}

// tokenCount reads the longest name of a place, since names may hold hyphens.
func (g *greatSPN) tokenCount(p *parser) *term {
	const longestName = 256
	head := p.rest[:min(len(p.rest), longestName)]
	shortest := span(p.rest, isNameRune)
	for size := max(shortest, span(head, func(r rune) bool { return isNameRune(r) || r == '-' || r == '\'' })); size >= shortest; size-- {
		if at := g.placeByName[p.rest[:size]]; at != nil &&
			(size == len(p.rest) || span(p.rest[size:min(size+1, len(p.rest))], isNameRune) == 0) {
			p.take(size)
			return &term{text: at.ref(), whole: true}
		}
	}
	return p.fail("there is no place %s", phrase.Quote(p.word()))
}

// probe reads the inside of P{...}, E{...} or X{...}.
func (g *greatSPN) probe(p *parser, letter string) *term {
	if letter == "X" {
		name, rest, closed := strings.Cut(p.rest, "}")
		t := g.transitionByName[strings.TrimSpace(name)]
		if p.rest = rest; t == nil || !closed {
			return p.fail("there is no transition %s", phrase.Quote(name))
		}
		return &term{op: "throughput", args: []*term{{text: t.ref()}}}
	}
	inside := p.expression(0)
	p.expect("}")
	if letter == "P" {
		return &term{op: "prob", args: []*term{inside}}
	}
	return &term{op: "mean", args: []*term{inside}}
}

func isDensity(t *term) bool { return t.op != "" && t.op[0] >= 'A' && t.op[0] <= 'Z' }

// Where an expression stands decides whether its divisions are integer ones.
const (
	realValue    = false
	integerValue = true
)

// term parses an expression that is no density.
func (g *greatSPN) term(text string, integer bool) (*term, error) {
	t, err := g.parse(text)
	if err != nil {
		return nil, err
	}
	if t.contains(isDensity) {
		return nil, errors.New("only a general transition's delay can be a density")
	}
	return t.truncated(integer)
}

// translate sets *to, unless text is empty.
func (g *greatSPN) translate(to *string, it *item, what, text string, integer bool) error {
	if text == "" {
		return nil
	}
	if err := it.refuseExternal(what, text); err != nil {
		return err
	}
	t, err := g.term(text, integer)
	if err != nil {
		return it.unreadable(what, text, err)
	}
	*to = t.String()
	return nil
}

func (i *item) refuseExternal(what, text string) error {
	for _, mark := range []string{"FN:", "Call[", "FromList[", "FromTable[", "FromTimeTable[", "FBA["} {
		if strings.Contains(text, mark) {
			return i.fault("its "+what+" "+phrase.Quote(text)+" is an external function, which the file does not hold", rewriteInYAML)
		}
	}
	return nil
}

// coefficient finds the product that a measure may write as 0.5 P{...}.
var coefficient = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(\d\s*|\w\s+)([PEXpex]\{)`) })

// readMeasure adds a performance index, or says why it was left out.
func (g *greatSPN) readMeasure(name, text string, at petri.Position) {
	t, err := g.term(coefficient().ReplaceAllString(text, "$1*$2"), realValue)
	if err != nil {
		g.note("the measure %s at line %d was left out: %v", phrase.Quote(text), at.Line, err)
		return
	}
	g.addMeasure(name, t.String(), at)
}

// finish binds the templates that the file leaves open, and gives the notes on servers.
func (g *greatSPN) finish(options Options) error {
	set := options.values()
	var bound []*param
	for _, p := range g.document.params {
		switch p.value = cmp.Or(p.value, set[p.name]); {
		case p.value != "":
			bound = append(bound, p)
		case p.used:
			return p.fault("it is a template, and the file gives it no value", "give one with --set "+p.name+"=VALUE")
		}
	}
	g.document.params = bound
	var sources []string
	for _, t := range g.transitions {
		if t.servers == infinite && !slices.ContainsFunc(t.arcs, func(a arc) bool { return a.kind == petri.In }) {
			t.servers = ""
			sources = append(sources, phrase.Quote(t.name))
		}
	}
	g.noteAbout(sources, "an infinite server with no input arc is an error in GreatSPN; here it fires at its plain rate: %s")
	g.noteAbout(g.singleServer,
		"GreatSPN takes a rate that is not one number or one real constant as the whole rate, whatever the servers; so has spnsim, for %s")
	items := make([]*item, len(g.measures))
	for i, m := range g.measures {
		items[i] = &m.item
	}
	makeDistinct(items)
	return nil
}
