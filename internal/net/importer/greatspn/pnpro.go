package greatspn

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// IsProject reports whether the file is a .PNPRO project.
func IsProject(d *draft.Draft) bool { return d.Root != nil && d.Root.Tag == "project" }

// ReadProject reads one net of a project.
func ReadProject(d *draft.Draft) {
	d.Format = "GreatSPN PNPRO"
	page := pickPage(d)
	d.Name = page.Attr("name")
	g := newReader(d)
	nodes := g.declareNodes(page)
	var measurePages []*xmltree.Element
	for e := range d.Root.All("measures") {
		if e.Attr("gspn-name") == d.Name {
			measurePages = append(measurePages, e)
		}
		e.Skip() // the rest of such a page is solvers' settings and results
	}
	g.readParams(nodes.params, measurePages)
	for i, p := range d.Places {
		g.translate(&p.Tokens, &p.Decl, "marking", nodes.places[i].Attr("marking"), integerValue)
	}
	for i, t := range d.Transitions {
		g.readTransition(t, nodes.transitions[i])
	}
	for e := range page.Child("edges").All("arc") {
		g.readArc(e)
	}
	g.readFormulas(measurePages)
	g.finish()
	skipOtherPages(d)
	d.CheckUnread(inert)
}

// skipOtherPages notes the pages from which the editor computes a further net, and passes over automata, which only observe one.
func skipOtherPages(d *draft.Draft) {
	var derived []string
	for e := range d.Root.All("unfolding", "algebra", "algebra2", "multinet", "dta") {
		e.Skip()
		if e.Tag != "dta" {
			derived = append(derived, phrase.Quote(e.Attr("name")))
		}
	}
	d.NoteAbout(derived, "pages that unfold or compose nets were not read: %s")
}

func pickPage(d *draft.Draft) *xmltree.Element {
	pages := slices.Collect(d.Root.All("gspn"))
	namesOf := func(e *xmltree.Element) []string { return []string{e.Attr("name")} }
	if page := d.PickNet(pages, namesOf); page != nil {
		return page
	}
	for _, e := range d.Root.Children {
		if name := e.Attr("name"); name != "" && (name == d.Options.Net || len(pages) == 0) {
			d.Fail(e.Line, "the page "+phrase.Quote(name)+" is of the kind "+e.Tag+", not a net",
				"in GreatSPN, save the net that it yields as a page of its own")
		}
	}
	d.FailToPick(pages, namesOf)
	return nil
}

// pageNodes holds the element of each place, transition and param of the net.
type pageNodes struct{ places, transitions, params []*xmltree.Element }

func (g *reader) declareNodes(page *xmltree.Element) (nodes pageNodes) {
	for _, e := range page.Children {
		if e.Tag != "nodes" && e.Tag != "edges" {
			g.RefuseLostNodes(e, page) // now, before an arc is blamed for missing them
		}
	}
	for e := range page.Child("nodes").All("place", "transition", "constant", "template") {
		name := e.Attr("name")
		switch e.Tag {
		case "place":
			p := g.AddPlace(name, e.Line)
			nodes.places = append(nodes.places, e)
			if domain := e.Attr("domain"); domain != "" {
				p.Fail("it is coloured (its domain is "+phrase.Quote(domain)+")", draft.UnfoldColours)
			}
			if kind := e.Attr("type"); kind != "" && !strings.EqualFold(kind, "DISCRETE") {
				p.Fail("it is a fluid place", draft.OnlyDiscrete)
			}
		case "transition":
			g.AddTransition(name, e.Line)
			nodes.transitions = append(nodes.transitions, e)
		case "constant", "template":
			if e.Attr("domain") != "" {
				e.Skip() // a coloured constant is of use to coloured places only
				continue
			}
			g.addParam(name, e.Line, strings.EqualFold(e.Attr("consttype", "type"), "INTEGER"))
			nodes.params = append(nodes.params, e)
		}
	}
	g.index(refuseNamesake)
	return nodes
}

// readParams takes a template's value from the user, or else from a measures page, or else from the editor's last binding.
func (g *reader) readParams(elements, measurePages []*xmltree.Element) {
	assigned := map[string]string{}
	for _, page := range measurePages {
		for e := range page.Child("assignments").All("assignment") {
			assigned[e.Attr("varname")] = cmp.Or(assigned[e.Attr("varname")], firstValue(e))
		}
	}
	var taken []string
	for i, p := range g.params {
		e := elements[i]
		var text string
		if e.Tag == "template" {
			text = cmp.Or(assigned[e.Attr("name")], e.Attr("last-binding"))
		} else {
			text = e.Attr("value")
		}
		g.translate(&p.Value, &p.Decl, "value", text, p.Whole)
		if e.Tag == "template" && p.Value.Text != "" && g.Options.Set[p.Name] == "" {
			taken = append(taken, p.Name+" = "+p.Value.Text)
		}
	}
	g.NoteAbout(taken, "templates have the first values saved in the file (%s); %v gives others", option.Constants)
}

func firstValue(assignment *xmltree.Element) string {
	switch assignment.Attr("bind-model") {
	case "RANGE":
		return assignment.Attr("range-from")
	case "MULTIPLE_VALUES":
		first, _, _ := strings.Cut(assignment.Attr("multiple-vals"), ",")
		return first
	}
	return assignment.Attr("single-val")
}

func (g *reader) readTransition(t *source.Transition, e *xmltree.Element) {
	if guard := e.Attr("guard"); guard != "True" {
		g.translate(&t.Guard, &t.Decl, "guard", guard, integerValue)
	}
	// The editor keeps the values that a transition had as another type, and ignores them.
	delay := e.Attr("delay")
	servers := e.Attr("nservers")
	weight := e.Attr("weight")
	priority := e.Attr("priority")
	switch kind := e.Attr("type"); strings.ToUpper(kind) {
	case "EXP":
		g.readExponential(t, cmp.Or(delay, "1"), cmp.Or(servers, "Infinite"))
	case "IMM":
		t.Delay.Text = source.Immediate
		g.translate(&t.Weight, &t.Decl, "weight", weight, realValue)
		g.translate(&t.Priority, &t.Decl, "priority", priority, integerValue)
	case "GEN":
		g.setDensity(t, cmp.Or(delay, "1.0"))
	case "CONT":
		t.Fail("it is a fluid transition", draft.OnlyDiscrete)
	default:
		t.Fail("its type "+phrase.Quote(kind)+" is none of EXP, IMM and GEN", draft.SaveAgain)
	}
}

func (g *reader) readExponential(t *source.Transition, rate, servers string) {
	g.translate(&t.Rate, &t.Decl, "rate", rate, realValue)
	switch strings.ToLower(servers) {
	case "infinite":
		t.Servers.Text = source.Infinite
	case "single":
		t.Servers.Text = "1"
	default:
		g.translate(&t.Servers, &t.Decl, "number of servers", servers, integerValue)
	}
	_, number := term.ParseNumber(rate)
	if named := g.scope.Params[rate]; !number && (named == nil || named.Whole) && t.Servers.Text != "1" {
		t.Servers.Text = ""
		g.singleServer = append(g.singleServer, t.Quoted())
	}
}

func (g *reader) readArc(e *xmltree.Element) {
	placeName := e.Attr("tail")
	transitionName := e.Attr("head")
	a := source.Arc{At: g.Line(e.Line)}
	fail := func(cause, remedy string) {
		g.Fail(e.Line, "the arc from "+phrase.Quote(e.Attr("tail"))+" to "+phrase.Quote(e.Attr("head"))+" "+cause, remedy)
	}
	switch kind := e.Attr("kind", "type"); strings.ToUpper(kind) {
	case "INPUT":
		a.Kind = source.In
	case "INHIBITOR":
		a.Kind = source.Inhibit
	case "OUTPUT":
		a.Kind = source.Out
		placeName, transitionName = transitionName, placeName
	default:
		fail("has the kind "+phrase.Quote(kind), "the known kinds are INPUT, OUTPUT and INHIBITOR")
	}
	a.Place = g.placeByName[placeName]
	if a.Place == nil {
		fail("needs a place "+phrase.Quote(placeName)+", and there is none", draft.SaveAgain)
	}
	t := g.transitionByName[transitionName]
	if t == nil {
		fail("needs a transition "+phrase.Quote(transitionName)+", and there is none", draft.SaveAgain)
	}
	owner := t.Decl
	owner.At = a.At
	g.translate(&a.Weight, &owner, "arc weight", e.Attr("mult", "multiplicity"), integerValue)
	t.Arcs = append(t.Arcs, a)
}

// readFormulas names each performance index by its own text, as GreatSPN gives it no name.
func (g *reader) readFormulas(measurePages []*xmltree.Element) {
	seen := map[string]bool{}
	var logical []string
	for _, page := range measurePages {
		for e := range page.Child("formulas").All("formula") {
			text := e.Attr("expr")
			if text == "" || seen[text] {
				continue
			}
			seen[text] = true
			if e.Attr("language") == "PERFORMANCE_INDEX" {
				g.readMeasure(text, text, g.Line(e.Line))
			} else {
				logical = append(logical, phrase.Quote(text))
			}
		}
	}
	g.NoteAbout(logical, "formulas of temporal logic are not measures, and were left out: %s")
}
