package pipe

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/importer/graph"
	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

const (
	defaultClass = "Default"
	maxClasses   = 1000 // in one place
)

// reader unfolds a PIPE net: each token class that a place can hold gets a place of its own.
type reader struct {
	*draft.Draft
	scope       term.Scope
	places      []*place
	placeByName map[string]*place
	classes     map[string]bool // those that the file declares, or puts in a place
}

// Recognises tells PIPE's dialect by its labels, which hold <value> where ISO PNML has <text>.
func Recognises(g *graph.Graph) bool {
	hasValue := func(e *xmltree.Element) bool {
		return slices.ContainsFunc([]string{"initialMarking", "inscription", "timed", "rate"},
			func(label string) bool { return e.Child(label).Child("value") != nil })
	}
	return slices.ContainsFunc(g.Places, hasValue) || slices.ContainsFunc(g.Transitions, hasValue) ||
		slices.ContainsFunc(g.Arcs, func(a graph.Arc) bool { return hasValue(a.Element) })
}

// Read reads a graph that Recognises accepts.
func Read(d *draft.Draft, g *graph.Graph) {
	d.Format = "PIPE"
	n := &reader{Draft: d, placeByName: map[string]*place{}, classes: map[string]bool{defaultClass: true}}
	n.scope = term.Scope{Params: map[string]*term.Param{}, Functions: functions, Operand: n.operand}
	n.declareClasses(g)
	inscriptions := n.declarePlaces(g)
	definitions := slices.Collect(g.Net.All("definition"))
	for _, e := range definitions {
		p := d.AddParam(e.Attr("name", "id"), e.Line)
		n.scope.Params[p.Name] = p
		if id := e.Attr("id"); n.scope.Params[id] == nil {
			n.scope.Params[id] = p
		}
	}
	for _, e := range g.Transitions {
		d.AddTransition(graph.DeclaredName(e), e.Line)
	}
	d.SettleNames()
	n.readPlaces()
	formulas := n.readDefinitions(definitions)
	for i, e := range g.Transitions {
		n.readTransition(d.Transitions[i], e, formulas)
	}
	n.readArcs(g, inscriptions)
	if isUntimed(d) {
		d.AssumeUnitRates()
	}
	d.CheckUnread(inert)
}

func (n *reader) declareClasses(g *graph.Graph) {
	for e := range g.Net.All("token", "tokenclass") {
		class := e.Attr("id")
		n.classes[class] = true
		if strings.EqualFold(e.Attr("enabled"), "false") {
			n.Warn(n.Line(e.Line), "the token class "+phrase.Quote(class)+" is switched off in PIPE, and counts like any other here")
		}
	}
}

// inert is what PIPE saves without changing what the net does. State groups and tags are for its own analyses.
var inert = draft.Inert{
	"":     `red green blue stategroup tagged defType type=text type=rate type=normal`,
	"PIPE": `markingDefinition`, // the place holds the value too
}

var functions = map[string]term.Function{"ceil": {Op: "ceil", Arity: 1}, "floor": {Op: "floor", Arity: 1}}

// operand reads #(P), #(P,Class) and cap(P).
func (n *reader) operand(p *term.Parser, word string) *term.Term {
	if word != "#" && word != "cap" || !p.Accept("(") {
		return nil
	}
	inside, rest, closed := strings.Cut(p.Rest, ")")
	p.Rest = rest
	if !closed {
		return p.Fail(`")" is missing`)
	}
	name, class, _ := strings.Cut(inside, ",")
	name = strings.TrimSpace(name)
	class = strings.TrimSpace(class)
	switch at := n.placeByName[name]; {
	case at == nil:
		return p.Fail("there is no place %s", phrase.Quote(name))
	case word == "cap":
		return &term.Term{Text: cmp.Or(at.capacity, "0")}
	case class == "":
		return n.total(at)
	case at.byClass[class] != nil && n.Grow(len(at.byClass[class].Name)):
		return &term.Term{Text: at.byClass[class].Ref()}
	case !n.classes[class]:
		n.classes[class] = true // one warning is enough
		n.Warn(n.Line(0), "there is no token class "+phrase.Quote(class)+", so its count in "+phrase.Quote(name)+" was taken for 0")
	}
	return term.Number(0)
}

func (n *reader) translate(owner *source.Decl, what, text string) string {
	t, err := n.scope.Parse(text)
	if err != nil {
		draft.Unreadable(owner, what, text, err)
	}
	return t.String()
}

// readDefinitions makes params of the named rates, and returns those that read the marking, as no param may.
func (n *reader) readDefinitions(definitions []*xmltree.Element) map[*source.Param]string {
	formulas := map[*source.Param]string{}
	var constants []*source.Param
	for i, p := range n.Params {
		text := definitions[i].Attr("expression")
		p.Value.Text = n.translate(&p.Decl, "expression", text)
		if strings.Contains(text, "#") {
			formulas[p] = p.Value.Text
		} else {
			constants = append(constants, p)
		}
	}
	n.Params = constants
	return formulas
}

func (n *reader) readTransition(t *source.Transition, e *xmltree.Element, formulas map[*source.Param]string) {
	timed := flag(t, e, "timed")
	manyServers := flag(t, e, "infiniteServer")
	var rate string
	if name := e.Tool("PIPE").Attr("rateDefinition"); name != "" {
		named := n.scope.Params[name]
		if named == nil {
			t.Fail("its rate parameter "+phrase.Quote(name)+" is not defined", draft.SaveAgain)
		}
		e.Child("rate").Skip() // a copy of the named value
		rate = cmp.Or(formulas[named.Param], named.Ref())
	} else if text := e.Label("rate"); text != "" {
		rate = n.translate(&t.Decl, "rate", text)
	}
	if !timed {
		t.Delay.Text = source.Immediate
		t.Weight.Text = rate
		t.Priority.Text = n.translate(&t.Decl, "priority", cmp.Or(e.Label("priority"), "0"))
		return
	}
	e.Child("priority").Skip() // PIPE ranks immediates only
	t.Rate.Text = rate
	if rate == "" {
		t.Fail("it is timed but has no rate", "give it one")
	}
	if manyServers {
		t.Servers.Text = source.Infinite
	}
}

func flag(t *source.Transition, e *xmltree.Element, label string) bool {
	text := e.Label(label)
	isTrue := strings.EqualFold(text, "true") || text == "1"
	if !isTrue && !slices.Contains([]string{"false", "0", ""}, strings.ToLower(text)) {
		draft.Unreadable(&t.Decl, label+" label", text, errors.New("it is neither true nor false"))
	}
	return isTrue
}
