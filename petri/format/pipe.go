package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/support/phrase"
)

const (
	defaultClass = "Default"
	maxClasses   = 1000 // in one place
)

// pipeNet unfolds a PIPE net: each token class that a place can hold gets a place of its own.
type pipeNet struct {
	*document
	scope
	places      []*pipePlace
	placeByName map[string]*pipePlace
}

type pipePlace struct {
	element  *element
	classes  []string
	byClass  map[string]*place
	marking  []amount
	capacity string
}

// amount is one class's entry in a marking or an inscription.
type amount struct{ class, value string }

// isPIPE tells PIPE's dialect by its labels, which hold <value> where ISO PNML has <text>.
func (g *graph) isPIPE() bool {
	hasValue := func(e *element) bool {
		return slices.ContainsFunc([]string{"initialMarking", "inscription", "timed", "rate"},
			func(label string) bool { return e.child(label).child("value") != nil })
	}
	return slices.ContainsFunc(g.places, hasValue) || slices.ContainsFunc(g.transitions, hasValue) ||
		slices.ContainsFunc(g.arcs, func(a graphArc) bool { return hasValue(a.element) })
}

func (d *document) readPIPE(g *graph) error {
	d.format = "PIPE"
	n := &pipeNet{document: d, placeByName: map[string]*pipePlace{}}
	n.scope = scope{params: map[string]*param{}, functions: map[string]function{"ceil": {"ceil", 1}, "floor": {"floor", 1}},
		operand: n.operand}
	inscriptions, err := n.declarePlaces(g)
	if err != nil {
		return err
	}
	definitions := slices.Collect(g.net.all("definition"))
	for _, e := range definitions {
		p := d.addParam(e.attr("name", "id"), e.line)
		n.scope.params[p.name] = p
		if id := e.attr("id"); n.scope.params[id] == nil {
			n.scope.params[id] = p
		}
	}
	for _, e := range g.transitions {
		d.addTransitionOf(e)
	}
	if err := d.settleNames(); err != nil {
		return err
	}
	if err := n.readPlaces(); err != nil {
		return err
	}
	formulas, err := n.readDefinitions(definitions)
	if err != nil {
		return err
	}
	for i, e := range g.transitions {
		if err := n.readTransition(d.transitions[i], e, formulas); err != nil {
			return err
		}
	}
	if err := n.readArcs(g, inscriptions); err != nil {
		return err
	}
	if d.isUntimed() {
		d.assumeUnitRates()
	}
	return nil
}

// amounts splits "Default,1,Red,0", or a bare value.
func (n *pipeNet) amounts(e *element, label string) ([]amount, error) {
	text := e.label(label)
	fields := strings.Split(text, ",")
	if len(fields) == 1 {
		fields = []string{defaultClass, text}
	}
	var amounts []amount
	for pair := range slices.Chunk(fields, 2) {
		class := strings.TrimSpace(pair[0])
		if _, numeric := parseNumber(class); len(pair) < 2 || numeric && len(fields) == 2 {
			return nil, n.fault(e.line,
				describe(e)+": its "+label+" "+phrase.Quote(text)+" is neither one value nor pairs of class and value", saveAgain)
		}
		value := strings.TrimSpace(strings.ReplaceAll(pair[1], "@", ","))
		if v, ok := parseNumber(value); ok {
			value = numberText(v)
		}
		if value != "" {
			amounts = append(amounts, amount{class, value})
		}
	}
	return amounts, nil
}

func (p *pipePlace) mayHold(amounts []amount) {
	for _, a := range amounts {
		if _, known := p.byClass[a.class]; !known && a.value != "0" {
			p.byClass[a.class] = nil
			p.classes = append(p.classes, a.class)
		}
	}
}

// declarePlaces finds the classes of each place. It returns the inscription of each arc.
func (n *pipeNet) declarePlaces(g *graph) (inscriptions [][]amount, err error) {
	for _, e := range g.places {
		p := &pipePlace{element: e, byClass: map[string]*place{}}
		if p.marking, err = n.amounts(e, "initialMarking"); err != nil {
			return nil, err
		}
		p.mayHold(p.marking)
		n.places = append(n.places, p)
		n.placeByName[e.label("name")] = p
	}
	for _, a := range g.arcs {
		amounts, err := n.amounts(a.element, "inscription")
		if err != nil {
			return nil, err
		}
		if len(amounts) == 0 {
			amounts = []amount{{defaultClass, "1"}}
		}
		if a.arcType() == "normal" {
			n.places[a.place].mayHold(amounts)
		}
		inscriptions = append(inscriptions, amounts)
	}
	var classes []string
	for _, p := range n.places {
		if len(p.classes) > maxClasses {
			return nil, n.fault(p.element.line,
				fmt.Sprintf("%s has more token classes than the limit of %d", describe(p.element), maxClasses), "split it")
		}
		n.placeByName[p.element.attr("id")] = p
		classes = append(classes, p.classes...)
	}
	slices.Sort(classes)
	if classes = slices.Compact(classes); len(classes) > 1 {
		n.noteAbout(classes, "the token classes %s were unfolded: a place P became one place P_Class for each class that it can hold")
	}
	for _, p := range n.places {
		name, unfolded := nameOf(p.element), len(classes) > 1 && len(p.classes) > 0
		if len(p.classes) == 0 {
			p.classes = []string{defaultClass}
		}
		for _, class := range p.classes {
			if p.byClass[class] = n.addPlace(name, p.element.line); unfolded && len(name) <= maxNameLength {
				p.byClass[class].name += "_" + class
			}
		}
	}
	return inscriptions, nil
}

func (n *pipeNet) readPlaces() error {
	for _, p := range n.places {
		first := p.byClass[p.classes[0]]
		capacities, err := n.amounts(p.element, "capacity")
		if err != nil {
			return err
		}
		if len(capacities) > 1 {
			return first.fault("it has a capacity for each class", "PIPE has one capacity for all of a place's tokens")
		}
		if len(capacities) == 1 && capacities[0].value != "0" {
			if _, ok := parseNumber(capacities[0].value); !ok {
				return first.fault("its capacity "+phrase.Quote(capacities[0].value)+" is not a number", saveAgain)
			}
			p.capacity = capacities[0].value
		}
		if len(p.classes) == 1 {
			first.capacity = p.capacity
		}
	}
	for _, p := range n.places {
		for _, a := range p.marking {
			if to := p.byClass[a.class]; to != nil {
				tokens, err := n.translate(&to.item, "marking", a.value)
				if err != nil {
					return err
				}
				to.tokens = tokens
			}
		}
	}
	return nil
}

// total returns the tokens of all of a place's classes. Once there is no room it stops short, and the file is refused.
func (n *pipeNet) total(p *pipePlace) *term {
	sum := &term{op: "+"}
	for _, class := range p.classes {
		ref := p.byClass[class].ref()
		if sum.args = append(sum.args, &term{text: ref}); !n.grow(len(ref) + bytesPerXMLPart) {
			break
		}
	}
	if len(sum.args) == 1 {
		return sum.args[0]
	}
	return sum
}

// operand reads #(P), #(P,Class) and cap(P).
func (n *pipeNet) operand(p *parser, word string) *term {
	if word != "#" && word != "cap" || !p.accept("(") {
		return nil
	}
	inside, rest, closed := strings.Cut(p.rest, ")")
	if p.rest = rest; !closed {
		return p.fail(`")" is missing`)
	}
	name, class, _ := strings.Cut(inside, ",")
	name, class = strings.TrimSpace(name), strings.TrimSpace(class)
	switch at := n.placeByName[name]; {
	case at == nil:
		return p.fail("there is no place %s", phrase.Quote(name))
	case word == "cap":
		return &term{text: cmp.Or(at.capacity, "0")}
	case class == "":
		return n.total(at)
	case at.byClass[class] != nil && n.grow(len(at.byClass[class].name)):
		return &term{text: at.byClass[class].ref()}
	}
	return numberTerm(0)
}

func (n *pipeNet) translate(it *item, what, text string) (string, error) {
	t, err := n.parse(text)
	if err != nil {
		return "", it.unreadable(what, text, err)
	}
	return t.String(), nil
}

// readDefinitions makes params of the named rates, and returns those that read the marking, as no param may.
func (n *pipeNet) readDefinitions(definitions []*element) (map[*param]string, error) {
	formulas := map[*param]string{}
	var constants []*param
	for i, p := range n.document.params {
		text := definitions[i].attr("expression")
		var err error
		if p.value, err = n.translate(&p.item, "expression", text); err != nil {
			return nil, err
		}
		if strings.Contains(text, "#") {
			formulas[p] = p.value
		} else {
			constants = append(constants, p)
		}
	}
	n.document.params = constants
	return formulas, nil
}

func (n *pipeNet) readTransition(t *transition, e *element, formulas map[*param]string) (err error) {
	timed, err := t.flag(e, "timed")
	if err != nil {
		return err
	}
	manyServers, err := t.flag(e, "infiniteServer")
	if err != nil {
		return err
	}
	var rate string
	if name := e.tool("PIPE").attr("rateDefinition"); name != "" {
		named := n.scope.params[name]
		if named == nil {
			return t.fault("its rate parameter "+phrase.Quote(name)+" is not defined", saveAgain)
		}
		rate = cmp.Or(formulas[named], named.ref())
	} else if text := e.label("rate"); text != "" {
		if rate, err = n.translate(&t.item, "rate", text); err != nil {
			return err
		}
	}
	if !timed {
		t.delay, t.weight = immediate, rate
		t.priority, err = n.translate(&t.item, "priority", cmp.Or(e.label("priority"), "0"))
		return err
	}
	if t.rate = rate; rate == "" {
		return t.fault("it is timed but has no rate", "give it one")
	}
	if manyServers {
		t.servers = infinite
	}
	return nil
}

func (t *transition) flag(e *element, label string) (bool, error) {
	switch text := e.label(label); strings.ToLower(text) {
	case "true", "1":
		return true, nil
	case "false", "0", "":
		return false, nil
	default:
		return false, t.unreadable(label+" label", text, errors.New("it is neither true nor false"))
	}
}
