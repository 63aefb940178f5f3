package graph

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// Graph is the structure of one net.
type Graph struct {
	Net                 *xmltree.Element
	Places, Transitions []*xmltree.Element
	Arcs                []Arc
}

// Arc is an arc with its ends found.
type Arc struct {
	*xmltree.Element
	Place, Transition int // indices into the graph's lists
	ToPlace           bool
}

// ArcType returns the kind of an arc in lower case, wherever its writer put it.
func (a Arc) ArcType() string {
	for _, label := range []string{"arctype", "type"} { // one at a time, so that a second type stays unread
		if kind := a.Label(label); kind != "" {
			return strings.ToLower(kind)
		}
	}
	return strings.ToLower(cmp.Or(a.Attr("type"), "normal"))
}

// NameOf returns a node's name, or else its id.
func NameOf(e *xmltree.Element) string { return cmp.Or(e.Label("name"), e.Attr("id")) }

// DeclaredName is like NameOf, but takes a name of control characters alone for none.
func DeclaredName(e *xmltree.Element) string {
	return cmp.Or(source.OneLine(e.Label("name")), e.Attr("id"))
}

// Describe names an element in a message.
func Describe(e *xmltree.Element) string { return e.Tag + " " + phrase.Quote(NameOf(e)) }

// node is a place, a transition, or a reference that has yet to be followed to one.
type node struct {
	element *xmltree.Element
	index   int
}

type reader struct {
	*Graph
	draft *draft.Draft
	nodes map[string]node // by id
}

// Read returns the graph of a <net>.
func Read(d *draft.Draft, net *xmltree.Element) *Graph {
	r := reader{Graph: &Graph{Net: net}, draft: d, nodes: map[string]node{}}
	r.collect(net)
	for i := range r.Arcs {
		a := &r.Arcs[i]
		from := r.follow(a.Element, "source")
		to := r.follow(a.Element, "target")
		if from.element.Tag == to.element.Tag {
			d.Fail(a.Line, "an arc joins "+Describe(from.element)+" to "+Describe(to.element), "an arc must join a place and a transition")
		}
		a.ToPlace = to.element.Tag == "place"
		a.Place, a.Transition = from.index, to.index
		if a.ToPlace {
			a.Place, a.Transition = to.index, from.index
		}
	}
	return r.Graph
}

func (r *reader) collect(page *xmltree.Element) {
	known := []string{"page", "arc", "place", "transition", "referencePlace", "referenceTransition"}
	for _, e := range page.Children {
		if slices.Contains([]string{"instance", "inputArc", "outputArc", "inhibitorArc", "transportArc"}, e.Tag) {
			r.draft.Fail(e.Line, Describe(e)+" is not part of a P/T net", "export the net from its tool as PNML P/T")
		}
		if !slices.Contains(known, e.Tag) {
			r.draft.RefuseLostNodes(e, page) // now, before an arc is blamed for missing them
		}
	}
	for e := range page.All(known...) {
		switch e.Tag {
		case "page":
			r.collect(e)
		case "arc":
			r.Arcs = append(r.Arcs, Arc{Element: e})
		case "place":
			r.register(e, len(r.Places))
			r.Places = append(r.Places, e)
		case "transition":
			r.register(e, len(r.Transitions))
			r.Transitions = append(r.Transitions, e)
		case "referencePlace", "referenceTransition":
			r.register(e, 0)
			e.Attr("ref") // is read, even if no arc leads here
		}
	}
}

func (r *reader) register(e *xmltree.Element, index int) {
	id := e.Attr("id")
	if first, taken := r.nodes[id]; taken && id != "" {
		r.draft.Fail(e.Line, Describe(e)+" has the same id as "+Describe(first.element), "give each node its own id")
	}
	r.nodes[id] = node{e, index}
}

// follow finds the place or transition at one end of an arc. It shortens the chains of references that it walks.
func (r *reader) follow(from *xmltree.Element, attribute string) node {
	var walked []string
	for {
		id := from.Attr(attribute)
		next, known := r.nodes[id]
		if !known || id == "" {
			r.draft.Fail(from.Line,
				"the "+attribute+" of "+Describe(from)+", "+phrase.Quote(id)+", is not the id of a place or transition", draft.SaveAgain)
		}
		if tag := next.element.Tag; tag == "place" || tag == "transition" {
			for _, alias := range walked {
				r.nodes[alias] = next
			}
			return next
		}
		if len(walked) > len(r.nodes) {
			r.draft.Fail(next.element.Line, Describe(next.element)+" refers to itself in a circle", "let it refer to a place or transition")
		}
		walked = append(walked, id)
		from = next.element
		attribute = "ref"
	}
}
