package pnml

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/importer/graph"
	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/yaml"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// The toolspecific blocks that hold what ISO PNML cannot.
const (
	ownTool    = "spnsim"
	ownVersion = "1"
	openOwn    = `<toolspecific tool="` + ownTool + `" version="` + ownVersion + `">`
	closeOwn   = `</toolspecific>`
)

// splitMember gives its subscripts back to a node that Write marked as the member of a family, such as Q[3,0].
func splitMember(decl *source.Decl, e *xmltree.Element) {
	inside, closed := strings.CutSuffix(decl.Name, "]")
	family, opened := strings.CutSuffix(strings.TrimRight(inside, "0123456789,-"), "[")
	if closed && opened && family != "" && e.Tool(ownTool).Child("member") != nil {
		decl.Subscripts = decl.Name[len(family):]
		decl.Name = family
	}
}

// readOwn adds what Write put in toolspecific blocks.
func readOwn(d *draft.Draft, g *graph.Graph) {
	block := g.Net.Tool(ownTool)
	if version := block.Attr("version"); block != nil && version != ownVersion {
		d.Fail(block.Line,
			"the file is in version "+phrase.Quote(version)+" of spnsim's PNML, and this release reads version "+ownVersion, "use a newer release")
	}
	placeByID := map[string]*source.Place{}
	for i, e := range g.Places {
		p := d.Places[i]
		placeByID[e.Attr("id")] = p
		p.Capacity.Text = cmp.Or(e.Tool(ownTool).Label("capacity"), p.Capacity.Text)
	}
	for i, t := range d.Transitions {
		readOwnTransition(d, t, g.Transitions[i].Tool(ownTool), placeByID)
	}
	d.FillRates()
	for e := range block.All("description", "measure", "lp") {
		switch e.Tag {
		case "description":
			d.Description = e.Text()
		case "measure":
			d.AddMeasure(e.Label("title"), e.Label("expression"), d.Line(e.Line))
		case "lp":
			d.Partition = append(d.Partition, source.Part{At: d.Line(e.Line), Lists: []source.Expr{{Text: e.Text(), At: d.Line(e.Line)}}})
		}
	}
	for _, f := range d.Run.Fields() {
		for e := range block.All(f.Key) {
			if f.Value.Given() {
				d.Fail(e.Line, "<"+f.Key+"> is given twice", "remove one")
			}
			*f.Value = source.Expr{Text: e.Text(), At: d.Line(e.Line)}
		}
	}
	if carried := block.Child("source"); carried != nil {
		preferCarried(d, carried)
	}
}

func readOwnTransition(d *draft.Draft, t *source.Transition, block *xmltree.Element, placeByID map[string]*source.Place) {
	for _, f := range t.Fields() {
		f.Value.Text = block.Label(f.Key)
	}
	for e := range block.All("extraArc") {
		kind, known := source.ArcKindOf(e.Attr("kind"))
		p := placeByID[e.Attr("place")]
		if !known || p == nil {
			t.FailAt(d.Line(e.Line), "its "+phrase.Quote(e.Attr("kind"))+" arc at the place with id "+phrase.Quote(e.Attr("place"))+
				" is of no known kind, or the place is gone", "remove the arc, or restore the place")
		}
		draft.AddArc(t, kind, p, e.Text(), d.Line(e.Line))
	}
}

// preferCarried replaces the net with the YAML that the file carries, which has the params and families too,
// unless another tool has changed the net since it was written.
func preferCarried(d *draft.Draft, carried *xmltree.Element) {
	name := d.Name
	carried.Skip() // the note says so if it is not read
	if !d.Fits() || carried.Attr("digest") != digest(d.Net) {
		d.Note("the net has changed since spnsim wrote it, so it is read from the page, without its params, scenarios and families")
		return
	}
	net, err := yaml.Read(d.Line(carried.Line), name, []byte(carried.Text()+"\n"), d.Options.MaxFileSize)
	if err != nil {
		source.Abandon(err)
	}
	d.Net = net
}

// digest tidies a flat net and identifies it. Files that exist hold such digests, so the way a net is printed must not change.
func digest(net *source.Net) string {
	net.Tidy()
	text, _ := yaml.Print(net)
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:16])
}
