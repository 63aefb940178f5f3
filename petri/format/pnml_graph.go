package format

import (
	"cmp"
	"strings"

	"github.com/spnsim/spnsim/internal/support/phrase"
)

// graph is what all dialects of PNML share: the nodes of every page of a net, and its arcs with their ends found.
type graph struct {
	net                 *element
	places, transitions []*element
	arcs                []graphArc
}

type graphArc struct {
	*element
	place, transition int // indices into the graph's lists
	toPlace           bool
}

// graphNode is a place, a transition, or a reference that has yet to be followed to one.
type graphNode struct {
	element *element
	index   int
}

// pickNet returns the net that the user named, or the first.
func (d *document) pickNet(nets []*element, namesOf func(*element) []string, wanted string) (*element, error) {
	d.picked = true
	var names []string
	var alike *element
	for _, net := range nets {
		names = append(names, phrase.Quote(cmp.Or(namesOf(net)...)))
		for _, name := range namesOf(net) {
			if wanted != "" && name == wanted {
				return net, nil
			}
			if wanted != "" && alike == nil && strings.EqualFold(name, wanted) {
				alike = net
			}
		}
	}
	switch {
	case len(nets) == 0:
		return nil, d.fault(0, "the file holds no net", "open a file that has one")
	case alike != nil:
		return alike, nil
	case wanted != "":
		const most = 100
		return nil, d.fault(0, "the file has no net named "+phrase.Quote(wanted),
			"its nets are "+strings.Join(names[:min(len(names), most)], ", "))
	case len(names) > 1:
		d.note("the file holds %d nets, and the first, %s, was read; --net picks one of the others: %s", len(names), names[0],
			listOf(names[1:]))
	}
	return nets[0], nil
}

func netsUnder(e *element) (nets []*element) {
	for _, child := range e.children {
		switch child.tag {
		case "net":
			nets = append(nets, child)
		case "module":
			nets = append(nets, netsUnder(child)...)
		}
	}
	return nets
}

func nameOf(e *element) string { return cmp.Or(e.label("name"), e.attr("id")) }

func describe(e *element) string { return e.tag + " " + phrase.Quote(nameOf(e)) }

func (d *document) readGraph(net *element) (*graph, error) {
	g := &graph{net: net}
	nodes := map[string]graphNode{}
	if err := g.collect(d, net, nodes); err != nil {
		return nil, err
	}
	for i := range g.arcs {
		a := &g.arcs[i]
		source, err := d.follow(nodes, a.element, "source")
		if err != nil {
			return nil, err
		}
		target, err := d.follow(nodes, a.element, "target")
		if err != nil {
			return nil, err
		}
		if source.element.tag == target.element.tag {
			return nil, d.fault(a.line, "an arc joins "+describe(source.element)+" to "+describe(target.element),
				"an arc must join a place and a transition")
		}
		a.place, a.transition = source.index, target.index
		if a.toPlace = target.element.tag == "place"; a.toPlace {
			a.place, a.transition = target.index, source.index
		}
	}
	return g, nil
}

func (g *graph) collect(d *document, page *element, nodes map[string]graphNode) error {
	for _, e := range page.children {
		node := graphNode{element: e}
		switch e.tag {
		case "page":
			if err := g.collect(d, e, nodes); err != nil {
				return err
			}
			continue
		case "arc":
			g.arcs = append(g.arcs, graphArc{element: e})
			continue
		case "place":
			node.index, g.places = len(g.places), append(g.places, e)
		case "transition":
			node.index, g.transitions = len(g.transitions), append(g.transitions, e)
		case "referencePlace", "referenceTransition":
		case "instance", "inputArc", "outputArc", "inhibitorArc", "transportArc":
			return d.fault(e.line, describe(e)+" is not part of a P/T net", "export the net from its tool as PNML P/T")
		default:
			continue
		}
		id := e.attr("id")
		if first, taken := nodes[id]; taken && id != "" {
			return d.fault(e.line, describe(e)+" has the same id as "+describe(first.element), "give each node its own id")
		}
		nodes[id] = node
	}
	return nil
}

// follow finds the place or transition at one end of an arc. It shortens the chains of references that it walks.
func (d *document) follow(nodes map[string]graphNode, from *element, attribute string) (graphNode, error) {
	var walked []string
	for {
		id := from.attr(attribute)
		node, known := nodes[id]
		if !known || id == "" {
			return node, d.fault(from.line,
				"the "+attribute+" of "+describe(from)+", "+phrase.Quote(id)+", is not the id of a place or transition", saveAgain)
		}
		if tag := node.element.tag; tag == "place" || tag == "transition" {
			for _, alias := range walked {
				nodes[alias] = node
			}
			return node, nil
		}
		if len(walked) > len(nodes) {
			return node, d.fault(node.element.line, describe(node.element)+" refers to itself in a circle",
				"let it refer to a place or transition")
		}
		walked = append(walked, id)
		from, attribute = node.element, "ref"
	}
}

// arcType returns the kind of an arc in lower case, wherever its writer put it.
func (a graphArc) arcType() string {
	return strings.ToLower(cmp.Or(a.label("arctype"), a.label("type"), a.attr("type"), "normal"))
}

func (d *document) addPlaceOf(e *element) *place {
	p := d.addPlace(e.label("name"), e.line)
	p.id = e.attr("id")
	return p
}

func (d *document) addTransitionOf(e *element) *transition {
	t := d.addTransition(e.label("name"), e.line)
	t.id = e.attr("id")
	return t
}
