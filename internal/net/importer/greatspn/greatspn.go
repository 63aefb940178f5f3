package greatspn

import (
	"cmp"
	"errors"
	"regexp"
	"strings"
	"sync"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// reader holds what .PNPRO and .net files share: the expression language, and the rules for timing and templates.
type reader struct {
	*draft.Draft
	scope            term.Scope
	params           []*term.Param
	placeByName      map[string]*source.Place
	transitionByName map[string]*source.Transition
	namesakes        map[nounName]bool // names that several places, or several transitions, have
	singleServer     []string          // exponentials whose server count GreatSPN drops
}

type nounName struct{ noun, name string }

// functions keeps the capital of each density, which has no name in spnsim.
var functions = map[string]term.Function{
	"Abs": {Op: "abs", Arity: 1}, "Ceil": {Op: "ceil", Arity: 1}, "Floor": {Op: "floor", Arity: 1}, "Round": {Op: "round", Arity: 1},
	"Exp": {Op: "exp", Arity: 1}, "Sqrt": {Op: "sqrt", Arity: 1}, "Min": {Op: "min", Arity: 2}, "Max": {Op: "max", Arity: 2},
	"Mod": {Op: "%", Arity: 2}, "Pow": {Op: "^", Arity: 2}, "Fract": {Op: "/", Arity: 2}, "If": {Op: "if", Arity: 3},
	"I": {Op: "I", Arity: 1}, "R": {Op: "R", Arity: 2}, "Uniform": {Op: "Uniform", Arity: 2},
	"Triangular": {Op: "Triangular", Arity: 2}, "Erlang": {Op: "Erlang", Arity: 2}, "Pareto": {Op: "Pareto", Arity: 2},
}

func newReader(d *draft.Draft) *reader {
	g := &reader{Draft: d, placeByName: map[string]*source.Place{}, transitionByName: map[string]*source.Transition{}}
	g.namesakes = map[nounName]bool{}
	g.scope = term.Scope{Params: map[string]*term.Param{}, Functions: functions, Operand: g.operand}
	return g
}

func (g *reader) addParam(name string, line int, whole bool) *term.Param {
	p := g.AddParam(name, line)
	p.Whole = whole
	g.params = append(g.params, p)
	return p
}

// index finds each thing under the name that the file gave it, and then settles the names.
// It calls clash for a place or transition whose name an earlier one has.
func (g *reader) index(clash func(*source.Decl)) {
	for _, p := range g.Places {
		register(g.placeByName, &p.Decl, p, clash)
	}
	for _, t := range g.Transitions {
		register(g.transitionByName, &t.Decl, t, clash)
	}
	for _, p := range g.params {
		register(g.scope.Params, &p.Decl, p, refuseNamesake)
	}
	g.SettleNames()
}

func register[T any](byName map[string]*T, decl *source.Decl, thing *T, clash func(*source.Decl)) {
	if byName[decl.Name] != nil {
		clash(decl)
	}
	byName[decl.Name] = thing
}

func refuseNamesake(decl *source.Decl) { decl.Fail("it is declared twice", "give each its own name") }

// allowNamesake is for a file whose arcs go by number. Only an expression that uses the name is then at fault.
func (g *reader) allowNamesake(decl *source.Decl) { g.namesakes[nounName{decl.Noun, decl.Name}] = true }

func (g *reader) operand(p *term.Parser, word string) *term.Term {
	switch word {
	case "#":
		return g.tokenCount(p)
	case "True", "true":
		return term.Number(1)
	case "False", "false":
		return term.Number(0)
	case "when":
		condition := p.Expression(0)
		p.Expect(":")
		then := p.Expression(0)
		p.Expect(";")
		if strings.HasPrefix(p.Rest, "when") {
			return term.Apply("if", condition, then, p.Expression(0))
		}
		p.Expect("ever")
		otherwise := p.Expression(0)
		p.Accept(";")
		return term.Apply("if", condition, then, otherwise)
	case "P", "p", "E", "e", "X", "x":
		if p.Accept("{") {
			return g.probe(p, strings.ToUpper(word))
		}
	}
	return nil
}

// tokenCount reads the longest name of a place, since names may hold hyphens.
func (g *reader) tokenCount(p *term.Parser) *term.Term {
	const longestName = 256
	head := p.Rest[:min(len(p.Rest), longestName)]
	shortest := term.Span(p.Rest, term.IsNameRune)
	for size := max(shortest, term.Span(head, func(r rune) bool { return term.IsNameRune(r) || r == '-' || r == '\'' })); size >= shortest; size-- {
		if at := g.placeByName[p.Rest[:size]]; at != nil &&
			(size == len(p.Rest) || term.Span(p.Rest[size:min(size+1, len(p.Rest))], term.IsNameRune) == 0) {
			name := p.Take(size)
			if g.namesakes[nounName{at.Noun, name}] {
				return p.Fail("several places are called %s", phrase.Quote(name))
			}
			return &term.Term{Text: at.Ref(), Whole: true}
		}
	}
	return p.Fail("there is no place %s", phrase.Quote(p.Word()))
}

// probe reads the inside of P{...}, E{...} or X{...}.
func (g *reader) probe(p *term.Parser, letter string) *term.Term {
	if letter == "X" {
		name, rest, closed := strings.Cut(p.Rest, "}")
		t := g.transitionByName[strings.TrimSpace(name)]
		p.Rest = rest
		if t == nil || !closed {
			return p.Fail("there is no transition %s", phrase.Quote(name))
		}
		if g.namesakes[nounName{t.Noun, strings.TrimSpace(name)}] {
			return p.Fail("several transitions are called %s", phrase.Quote(name))
		}
		return &term.Term{Op: "throughput", Args: []*term.Term{{Text: t.Ref()}}}
	}
	inside := p.Expression(0)
	p.Expect("}")
	if letter == "P" {
		return &term.Term{Op: "prob", Args: []*term.Term{inside}}
	}
	return &term.Term{Op: "mean", Args: []*term.Term{inside}}
}

func isDensity(t *term.Term) bool { return t.Op != "" && t.Op[0] >= 'A' && t.Op[0] <= 'Z' }

// Where an expression stands decides whether its divisions are integer ones.
const (
	realValue    = false
	integerValue = true
)

// parse reads an expression that is no density.
func (g *reader) parse(text string, integer bool) (*term.Term, error) {
	t, err := g.scope.Parse(text)
	if err != nil {
		return nil, err
	}
	if t.Contains(isDensity) {
		return nil, errors.New("only a general transition's delay can be a density")
	}
	return truncated(t, integer)
}

// translate sets a value of owner, unless text is empty.
func (g *reader) translate(to *source.Expr, owner *source.Decl, what, text string, integer bool) {
	if text == "" {
		return
	}
	refuseExternal(owner, what, text)
	t, err := g.parse(text, integer)
	if err != nil {
		draft.Unreadable(owner, what, text, err)
	}
	to.Text = t.String()
}

func refuseExternal(owner *source.Decl, what, text string) {
	for _, mark := range []string{"FN:", "Call[", "FromList[", "FromTable[", "FromTimeTable[", "FBA["} {
		if strings.Contains(text, mark) {
			owner.Fail("its "+what+" "+phrase.Quote(text)+" is an external function, which the file does not hold", draft.RewriteInYAML)
		}
	}
}

// coefficient finds the product that a measure may write as 0.5 P{...}.
var coefficient = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(\d\s*|\w\s+)([PEXpex]\{)`) })

// readMeasure adds a performance index, or says why it was left out.
func (g *reader) readMeasure(name, text string, at source.Position) {
	t, err := g.parse(coefficient().ReplaceAllString(text, "$1*$2"), realValue)
	if err != nil {
		g.Note("the measure %s at line %d was left out: %v", phrase.Quote(text), at.Line, err)
		return
	}
	g.AddMeasure(name, t.String(), at)
}

// finish binds the templates that the file leaves open, and gives the notes on servers.
func (g *reader) finish() {
	g.Params = nil
	for _, p := range g.params {
		p.Value.Text = cmp.Or(p.Value.Text, g.Options.Set[p.Name])
		if p.Value.Given() {
			g.Params = append(g.Params, p.Param)
		} else if p.Used {
			p.Fail("it is a template, and the file gives it no value", "give one with %v", option.Constants.Set(p.Name+"=VALUE"))
		}
	}
	var sources []string
	for _, t := range g.Transitions {
		if t.Servers.Text == source.Infinite && !t.HasArc(source.In) {
			t.Servers.Text = ""
			sources = append(sources, t.Quoted())
		}
	}
	g.NoteAbout(sources, "an infinite server with no input arc is an error in GreatSPN; here it fires at its plain rate: %s")
	g.NoteAbout(g.singleServer,
		"GreatSPN takes a rate that is not one number or one real constant as the whole rate, whatever the servers; so has spnsim, for %s")
	var measures []*source.Decl
	for _, m := range g.Measures {
		measures = append(measures, &m.Decl)
	}
	draft.MakeDistinct(measures)
}
