package format

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// readPNML reads any of the dialects whose root is <pnml>.
func (d *document) readPNML(root *element, options Options) (*petri.Model, error) {
	net, err := d.pickNet(netsUnder(root), func(net *element) []string { return []string{net.label("name"), net.attr("id")} }, options.Net)
	if err != nil {
		return nil, err
	}
	d.name = net.label("name")
	g, err := d.readGraph(net)
	if err != nil {
		return nil, err
	}
	if err := d.refuseColours(g); err != nil {
		return nil, err
	}
	if g.isPIPE() {
		return nil, d.readPIPE(g)
	}
	d.format = "PNML"
	if err := d.readPlainNet(g); err != nil {
		return nil, err
	}
	has := func(tool string) bool {
		return net.tool(tool) != nil || slices.ContainsFunc(g.transitions, func(t *element) bool { return t.tool(tool) != nil })
	}
	switch {
	case has(ownTool):
		return d.readOwn(g, options.Limits)
	case has(stochasticTool):
		return nil, d.readStochastic(g, options.Dialect)
	}
	d.assumeUnitRates()
	return nil, nil
}

func (d *document) refuseColours(g *graph) error {
	for _, p := range g.places {
		if p.child("hlinitialMarking") != nil || p.child("type").child("structure") != nil {
			return d.fault(p.line, describe(p)+" is coloured", unfoldColours)
		}
	}
	for _, a := range g.arcs {
		if a.child("hlinscription") != nil {
			return d.fault(a.line, describe(a.element)+" has a coloured inscription", unfoldColours)
		}
	}
	switch kind := strings.ToLower(path.Base(g.net.attr("type"))); kind {
	case "symmetricnet", "highlevelnet", "pt-hlpng", "hlcorestructure":
		return d.fault(g.net.line, describe(g.net)+" is coloured (its type is "+kind+")", unfoldColours)
	}
	return nil
}

// readPlainNet reads the untimed net of ISO PNML, with the usual extensions for arc kinds and capacities.
func (d *document) readPlainNet(g *graph) (err error) {
	for _, e := range g.places {
		d.addPlaceOf(e).member = e.tool(ownTool).child("member") != nil && hasSubscripts(e.label("name"))
	}
	for _, e := range g.transitions {
		d.addTransitionOf(e).member = e.tool(ownTool).child("member") != nil && hasSubscripts(e.label("name"))
	}
	if err := d.settleNames(); err != nil {
		return err
	}
	skipped := map[string]bool{}
	for i, e := range g.places {
		p := d.places[i]
		if p.tokens, err = p.count(e, "initialMarking"); err != nil {
			return err
		}
		if p.capacity, err = p.count(e, "capacity"); err != nil {
			return err
		}
		if p.capacity == "0" {
			p.capacity = ""
		}
		if err := d.checkLabels(e, &p.item, skipped); err != nil {
			return err
		}
	}
	for i, e := range g.transitions {
		if err := d.checkLabels(e, &d.transitions[i].item, skipped); err != nil {
			return err
		}
	}
	for _, a := range g.arcs {
		if err := d.readPlainArc(a); err != nil {
			return err
		}
		if err := d.checkLabels(a.element, &d.transitions[a.transition].item, skipped); err != nil {
			return err
		}
	}
	return nil
}

// count returns a label that holds a whole number, or "" if it is absent.
func (i *item) count(e *element, label string) (string, error) {
	text := e.label(label)
	if text == "" {
		return "", nil
	}
	digits := text
	if whole, fraction, found := strings.Cut(text, "."); found && (fraction == "0" || fraction == "00") {
		digits = whole
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || n < 0 || n > petri.MaxTokens {
		at := petri.Position{File: i.at.File, Line: e.child(label).line}
		return "", i.faultAt(at, "the "+label+" "+phrase.Quote(text)+" is not a whole number from 0 to 2^53", "write it in plain digits")
	}
	return strconv.FormatInt(n, 10), nil
}

// checkLabels refuses the extensions that are known to change what a node does, and notes the unknown ones.
func (d *document) checkLabels(e *element, it *item, skipped map[string]bool) error {
	refuse := func(line int, what string) error {
		return it.faultAt(d.line(line), what+" is an extension of PNML that spnsim cannot simulate",
			"export the net from its tool as PNML P/T")
	}
	for _, name := range []string{"initialMarking", "invariant", "inscription"} {
		if e.attr(name) != "" {
			return refuse(e.line, "the attribute "+name)
		}
	}
	for _, label := range e.children {
		switch label.tag {
		case "name", "toolspecific", "initialMarking", "capacity", "inscription", "arctype", "description", "comment", "label":
		case "type":
			if kind := e.label("type"); e.tag != "arc" &&
				!slices.Contains([]string{"", "and", "normal", "discrete", "channel"}, strings.ToLower(kind)) {
				return refuse(label.line, "the type "+phrase.Quote(kind))
			}
		case "delay", "condition", "guard", "rate", "timed", "priority", "weight", "interval", "distribution":
			return refuse(label.line, "<"+label.tag+">")
		default:
			if !skipped[label.tag] && len(skipped) < 8 {
				skipped[label.tag] = true
				d.note("<%s> is not part of PNML P/T and was skipped, first at line %d", label.tag, label.line)
			}
		}
	}
	return nil
}

func (d *document) readPlainArc(a graphArc) error {
	if a.tool(ownTool).child("drawn") != nil {
		return nil // stands for a read arc, which the transition's own block holds
	}
	t, p := d.transitions[a.transition], d.places[a.place]
	weight, err := t.count(a.element, "inscription")
	if err != nil {
		return err
	}
	kind := petri.In
	switch name := a.arcType(); name {
	case "normal", "regular":
		if a.toPlace {
			kind = petri.Out
		}
	case "inhibitor", "inhibition", "inhibit":
		kind = petri.Inhibit
	case "read", "test":
		kind = petri.Read
	case "reset":
		kind = petri.Reset
	default:
		return t.faultAt(d.line(a.line), "its arc with "+p.String()+" has the unknown type "+phrase.Quote(name),
			"the known types are normal, inhibitor, read and reset")
	}
	t.arcs = append(t.arcs, arc{kind, p, cmp.Or(weight, "1"), d.line(a.line)})
	return nil
}
