package format

import (
	"slices"

	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// readOwn adds what WritePNML put in toolspecific blocks. Another tool may have changed the net since;
// if none has, it returns the model of the YAML that the file carries, which has the params and families too.
func (d *document) readOwn(g *graph, limits petri.Limits) (*petri.Model, error) {
	block := g.net.tool(ownTool)
	if version := block.attr("version"); block != nil && version != ownVersion {
		return nil, d.fault(block.line,
			"the file is in version "+phrase.Quote(version)+" of spnsim's PNML, and this release reads version "+ownVersion, "use a newer release")
	}
	placeByID := map[string]*place{}
	for i, e := range g.places {
		placeByID[e.attr("id")] = d.places[i]
		if capacity := e.tool(ownTool).label("capacity"); capacity != "" {
			d.places[i].capacity = capacity
		}
	}
	var untimed []string
	for i, t := range d.transitions {
		if err := d.readOwnTransition(t, g.transitions[i].tool(ownTool), placeByID); err != nil {
			return nil, err
		}
		if t.rate == "" && t.delay == "" {
			t.rate = "1"
			untimed = append(untimed, phrase.Quote(t.name))
		}
	}
	d.noteAbout(untimed, "transitions without a rate have rate 1: %s")
	for e := range block.all("") {
		switch e.tag {
		case "description":
			d.description = e.text
		case "measure":
			d.addMeasure(e.label("title"), e.label("expression"), d.line(e.line))
		case "until", "warmup", "seed", "replications":
			d.run = append(d.run, setting{e.tag, e.text})
		case "lp":
			d.partition = append(d.partition, e.text)
		}
	}
	source := block.child("source")
	if source == nil {
		return nil, nil
	}
	if !d.fits() || source.attr("digest") != d.digest() {
		d.note("the net has changed since spnsim wrote it, so it is read from the page, without its params, scenarios and families")
		return nil, nil
	}
	return parseConverted(d.name, []byte(source.text+"\n"), limits, func(e *petri.Error) {
		e.Position = d.line(source.line + max(e.Line-1, 0))
	})
}

func (d *document) readOwnTransition(t *transition, block *element, placeByID map[string]*place) error {
	for _, f := range t.fields() {
		*f.value = block.label(f.key)
	}
	for e := range block.all("extraArc") {
		kind, at := slices.Index(arcKeys[:], e.attr("kind")), placeByID[e.attr("place")]
		if kind < 0 || at == nil {
			return t.faultAt(d.line(e.line), "its "+phrase.Quote(e.attr("kind"))+" arc at the place with id "+phrase.Quote(e.attr("place"))+
				" is of no known kind, or the place is gone", "remove the arc, or restore the place")
		}
		t.arcs = append(t.arcs, arc{petri.ArcKind(kind), at, e.text, d.line(e.line)})
	}
	return nil
}
