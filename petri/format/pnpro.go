package format

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// readProject reads one net of a GreatSPN .PNPRO project.
func (d *document) readProject(project *element, options Options) error {
	d.format = "GreatSPN PNPRO"
	page, err := d.pickPage(project, options.Net)
	if err != nil {
		return err
	}
	d.name = page.attr("name")
	g := newGreatSPN(d)
	nodes, err := g.declareNodes(page)
	if err != nil {
		return err
	}
	var measurePages []*element
	for e := range project.all("measures") {
		if e.attr("gspn-name") == d.name {
			measurePages = append(measurePages, e)
		}
	}
	if err := g.readParams(nodes.params, measurePages, options.values()); err != nil {
		return err
	}
	for i, p := range d.places {
		if err := g.translate(&p.tokens, &p.item, "marking", nodes.places[i].attr("marking"), integerValue); err != nil {
			return err
		}
	}
	for i, t := range d.transitions {
		if err := g.readTransition(t, nodes.transitions[i]); err != nil {
			return err
		}
	}
	for e := range page.child("edges").all("arc") {
		if err := g.readArc(e); err != nil {
			return err
		}
	}
	g.readFormulas(measurePages)
	return g.finish(options)
}

func (d *document) pickPage(project *element, wanted string) (*element, error) {
	pages := slices.Collect(project.all("gspn"))
	page, err := d.pickNet(pages, func(e *element) []string { return []string{e.attr("name")} }, wanted)
	if err == nil {
		return page, nil
	}
	for _, e := range project.children {
		if name := e.attr("name"); name != "" && (name == wanted || len(pages) == 0) {
			return nil, d.fault(e.line, "the page "+phrase.Quote(name)+" is of the kind "+e.tag+", not a net",
				"in GreatSPN, save the net that it yields as a page of its own")
		}
	}
	return nil, err
}

// pageNodes holds the element of each place, transition and param of the document.
type pageNodes struct{ places, transitions, params []*element }

func (g *greatSPN) declareNodes(page *element) (nodes pageNodes, err error) {
	for e := range page.child("nodes").all("") {
		name := e.attr("name")
		switch e.tag {
		case "place":
			p := g.addPlace(name, e.line)
			nodes.places = append(nodes.places, e)
			if domain := e.attr("domain"); domain != "" {
				return nodes, p.fault("it is coloured (its domain is "+phrase.Quote(domain)+")", unfoldColours)
			}
			if kind := e.attr("type"); kind != "" && !strings.EqualFold(kind, "DISCRETE") {
				return nodes, p.fault("it is a fluid place", onlyDiscrete)
			}
		case "transition":
			g.addTransition(name, e.line)
			nodes.transitions = append(nodes.transitions, e)
		case "constant", "template":
			if e.attr("domain") == "" { // a coloured constant is of use to coloured places only
				g.addParam(name, e.line).whole = strings.EqualFold(e.attr("consttype", "type"), "INTEGER")
				nodes.params = append(nodes.params, e)
			}
		}
	}
	return nodes, g.index()
}

// readParams takes a template's value from the user, or else from a measures page, or else from the editor's last binding.
func (g *greatSPN) readParams(elements, measurePages []*element, set map[string]string) error {
	assigned := map[string]string{}
	for _, page := range measurePages {
		for e := range page.child("assignments").all("assignment") {
			assigned[e.attr("varname")] = cmp.Or(assigned[e.attr("varname")], firstValue(e))
		}
	}
	var taken []string
	for i, p := range g.document.params {
		e := elements[i]
		text := e.attr("value")
		if e.tag == "template" {
			text = cmp.Or(assigned[e.attr("name")], e.attr("last-binding"))
		}
		if err := g.translate(&p.value, &p.item, "value", text, p.whole); err != nil {
			return err
		}
		if e.tag == "template" && p.value != "" && set[p.name] == "" {
			taken = append(taken, p.name+" = "+p.value)
		}
	}
	g.noteAbout(taken, "templates have the first values saved in the file (%s); --set gives others")
	return nil
}

func firstValue(assignment *element) string {
	switch assignment.attr("bind-model") {
	case "RANGE":
		return assignment.attr("range-from")
	case "MULTIPLE_VALUES":
		first, _, _ := strings.Cut(assignment.attr("multiple-vals"), ",")
		return first
	}
	return assignment.attr("single-val")
}

func (g *greatSPN) readTransition(t *transition, e *element) error {
	if guard := e.attr("guard"); guard != "True" {
		if err := g.translate(&t.guard, &t.item, "guard", guard, integerValue); err != nil {
			return err
		}
	}
	switch kind := e.attr("type"); strings.ToUpper(kind) {
	case "EXP":
		return g.readExponential(t, cmp.Or(e.attr("delay"), "1"), cmp.Or(e.attr("nservers"), "Infinite"))
	case "IMM":
		t.delay = immediate
		return cmp.Or(
			g.translate(&t.weight, &t.item, "weight", e.attr("weight"), realValue),
			g.translate(&t.priority, &t.item, "priority", e.attr("priority"), integerValue))
	case "GEN":
		return g.setDensity(t, cmp.Or(e.attr("delay"), "1.0"))
	case "CONT":
		return t.fault("it is a fluid transition", onlyDiscrete)
	default:
		return t.fault("its type "+phrase.Quote(kind)+" is none of EXP, IMM and GEN", saveAgain)
	}
}

func (g *greatSPN) readExponential(t *transition, rate, servers string) error {
	if err := g.translate(&t.rate, &t.item, "rate", rate, realValue); err != nil {
		return err
	}
	switch strings.ToLower(servers) {
	case "infinite":
		t.servers = infinite
	case "single":
		t.servers = "1"
	default:
		if err := g.translate(&t.servers, &t.item, "number of servers", servers, integerValue); err != nil {
			return err
		}
	}
	_, number := parseNumber(rate)
	if named := g.scope.params[rate]; !number && (named == nil || named.whole) && t.servers != "1" {
		t.servers = ""
		g.singleServer = append(g.singleServer, phrase.Quote(t.name))
	}
	return nil
}

func (g *greatSPN) readArc(e *element) error {
	placeName, transitionName := e.attr("tail"), e.attr("head")
	a := arc{at: g.line(e.line)}
	about := "the arc from " + phrase.Quote(placeName) + " to " + phrase.Quote(transitionName)
	switch kind := e.attr("kind", "type"); strings.ToUpper(kind) {
	case "INPUT":
		a.kind = petri.In
	case "INHIBITOR":
		a.kind = petri.Inhibit
	case "OUTPUT":
		a.kind, placeName, transitionName = petri.Out, transitionName, placeName
	default:
		return g.fault(e.line, about+" has the kind "+phrase.Quote(kind), "the known kinds are INPUT, OUTPUT and INHIBITOR")
	}
	t := g.transitionByName[transitionName]
	if a.place = g.placeByName[placeName]; a.place == nil {
		return g.fault(e.line, about+" needs a place "+phrase.Quote(placeName)+", and there is none", saveAgain)
	} else if t == nil {
		return g.fault(e.line, about+" needs a transition "+phrase.Quote(transitionName)+", and there is none", saveAgain)
	}
	owner := t.item
	owner.at = a.at
	err := g.translate(&a.weight, &owner, "arc weight", e.attr("mult", "multiplicity"), integerValue)
	t.arcs = append(t.arcs, a)
	return err
}

// readFormulas names each performance index by its own text, as GreatSPN gives it no name.
func (g *greatSPN) readFormulas(measurePages []*element) {
	seen := map[string]bool{}
	var logical []string
	for _, page := range measurePages {
		for e := range page.child("formulas").all("formula") {
			text := e.attr("expr")
			if text == "" || seen[text] {
				continue
			}
			if seen[text] = true; e.attr("language") == "PERFORMANCE_INDEX" {
				g.readMeasure(text, text, g.line(e.line))
			} else {
				logical = append(logical, phrase.Quote(text))
			}
		}
	}
	g.noteAbout(logical, "formulas of temporal logic are not measures, and were left out: %s")
}
