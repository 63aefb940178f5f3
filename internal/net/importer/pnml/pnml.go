package pnml

import (
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/importer/graph"
	"github.com/spnsim/spnsim/internal/net/importer/pipe"
	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// Recognises reports whether the file is PNML of any dialect.
func Recognises(d *draft.Draft) bool { return d.Root != nil && d.Root.Tag == "pnml" }

// Read reads one net of the file.
func Read(d *draft.Draft) {
	nets := netsUnder(d.Root)
	net := d.PickNet(nets, namesOf)
	if net == nil {
		d.FailToPick(nets, namesOf)
	}
	d.Name = net.Label("name")
	g := graph.Read(d, net)
	refuseColours(d, g)
	if pipe.Recognises(g) {
		pipe.Read(d, g)
		return
	}
	d.Format = "PNML"
	readPlainNet(d, g)
	has := func(tool string) bool {
		return net.Tool(tool) != nil || slices.ContainsFunc(g.Transitions, func(t *xmltree.Element) bool { return t.Tool(tool) != nil })
	}
	switch {
	case has(ownTool):
		readOwn(d, g)
	case has(stochasticTool):
		readStochastic(d, g)
	default:
		d.AssumeUnitRates()
	}
	d.CheckUnread(inert)
}

func namesOf(net *xmltree.Element) []string { return []string{net.Label("name"), net.Attr("id")} }

func netsUnder(e *xmltree.Element) (nets []*xmltree.Element) {
	for child := range e.All("net", "module") {
		switch child.Tag {
		case "net":
			nets = append(nets, child)
		case "module":
			nets = append(nets, netsUnder(child)...)
		}
	}
	return nets
}

func refuseColours(d *draft.Draft, g *graph.Graph) {
	for _, p := range g.Places {
		if p.Child("hlinitialMarking") != nil || p.Child("type").Child("structure") != nil {
			d.Fail(p.Line, graph.Describe(p)+" is coloured", draft.UnfoldColours)
		}
	}
	for _, a := range g.Arcs {
		if a.Child("hlinscription") != nil {
			d.Fail(a.Line, graph.Describe(a.Element)+" has a coloured inscription", draft.UnfoldColours)
		}
	}
	switch kind := strings.ToLower(path.Base(g.Net.Attr("type"))); kind {
	case "symmetricnet", "highlevelnet", "pt-hlpng", "hlcorestructure":
		d.Fail(g.Net.Line, graph.Describe(g.Net)+" is coloured (its type is "+kind+")", draft.UnfoldColours)
	}
}

// readPlainNet reads the untimed net of ISO PNML, with the usual extensions for arc kinds and capacities.
func readPlainNet(d *draft.Draft, g *graph.Graph) {
	for _, e := range g.Places {
		p := d.AddPlace(graph.DeclaredName(e), e.Line)
		splitMember(&p.Decl, e)
	}
	for _, e := range g.Transitions {
		t := d.AddTransition(graph.DeclaredName(e), e.Line)
		splitMember(&t.Decl, e)
	}
	d.SettleNames()
	for i, e := range g.Places {
		p := d.Places[i]
		p.Tokens.Text = count(d, &p.Decl, e, "initialMarking")
		if capacity := count(d, &p.Decl, e, "capacity"); capacity != "0" {
			p.Capacity.Text = capacity
		}
		refuseExtensions(d, e, &p.Decl)
	}
	for i, e := range g.Transitions {
		refuseExtensions(d, e, &d.Transitions[i].Decl)
	}
	for _, a := range g.Arcs {
		readPlainArc(d, a)
		refuseExtensions(d, a.Element, &d.Transitions[a.Transition].Decl)
	}
}

// count returns a label that holds a whole number, or "" if it is absent.
func count(d *draft.Draft, owner *source.Decl, e *xmltree.Element, label string) string {
	text := e.Label(label)
	if text == "" {
		return ""
	}
	digits := text
	if whole, fraction, found := strings.Cut(text, "."); found && (fraction == "0" || fraction == "00") {
		digits = whole
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || n < 0 || n > unfold.MaxTokens {
		owner.FailAt(d.Line(e.Child(label).Line), "the "+label+" "+phrase.Quote(text)+" is not a whole number from 0 to 2^53",
			"write it in plain digits")
	}
	return strconv.FormatInt(n, 10)
}

// refuseExtensions refuses the labels that are known to change what a node does.
func refuseExtensions(d *draft.Draft, e *xmltree.Element, owner *source.Decl) {
	refuse := func(line int, what string) {
		owner.FailAt(d.Line(line), what+" is an extension of PNML that spnsim cannot simulate",
			"export the net from its tool as PNML P/T")
	}
	for _, name := range []string{"initialMarking", "invariant", "inscription"} {
		if e.Attr(name) != "" {
			refuse(e.Line, "the attribute "+name)
		}
	}
	if label := e.Child("delay", "condition", "guard", "rate", "timed", "priority", "weight", "interval", "distribution"); label != nil {
		refuse(label.Line, "<"+label.Tag+">")
	}
	if e.Tag == "arc" {
		return
	}
	if kind := e.Label("type"); !slices.Contains([]string{"", "and", "normal", "discrete", "channel"}, strings.ToLower(kind)) {
		refuse(e.Child("type").Line, "the type "+phrase.Quote(kind))
	}
}

func readPlainArc(d *draft.Draft, a graph.Arc) {
	if a.Tool(ownTool).Child("drawn") != nil {
		a.Skip() // it stands for a read arc, which the transition's own block holds
		return
	}
	t := d.Transitions[a.Transition]
	p := d.Places[a.Place]
	weight := count(d, &t.Decl, a.Element, "inscription")
	kind := source.In
	switch name := a.ArcType(); name {
	case "normal", "regular":
		if a.ToPlace {
			kind = source.Out
		}
	case "inhibitor", "inhibition", "inhibit":
		kind = source.Inhibit
	case "read", "test":
		kind = source.Read
	case "reset":
		kind = source.Reset
	default:
		t.FailAt(d.Line(a.Line), "its arc with "+p.String()+" has the unknown type "+phrase.Quote(name),
			"the known types are normal, inhibitor, read and reset")
	}
	draft.AddArc(t, kind, p, weight, d.Line(a.Line))
}
