package pipe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/importer/graph"
	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// place is one of PIPE's places, with the place that each of its classes becomes.
type place struct {
	element  *xmltree.Element
	classes  []string
	byClass  map[string]*source.Place
	marking  []amount
	capacity string
}

// amount is one class's entry in a marking or an inscription.
type amount struct{ class, value string }

// amounts splits "Default,1,Red,0", or a bare value.
func (n *reader) amounts(e *xmltree.Element, label string) []amount {
	text := e.Label(label)
	fields := strings.Split(text, ",")
	if len(fields) == 1 {
		fields = []string{defaultClass, text}
	}
	var amounts []amount
	for pair := range slices.Chunk(fields, 2) {
		class := strings.TrimSpace(pair[0])
		if _, numeric := term.ParseNumber(class); len(pair) < 2 || numeric && len(fields) == 2 {
			n.Fail(e.Line,
				graph.Describe(e)+": its "+label+" "+phrase.Quote(text)+" is neither one value nor pairs of class and value", draft.SaveAgain)
		}
		value := strings.TrimSpace(strings.ReplaceAll(pair[1], "@", ","))
		if v, ok := term.ParseNumber(value); ok {
			value = term.NumberText(v)
		}
		if value != "" {
			amounts = append(amounts, amount{class, value})
		}
	}
	return amounts
}

func (p *place) mayHold(amounts []amount) {
	for _, a := range amounts {
		if _, known := p.byClass[a.class]; !known && a.value != "0" {
			p.byClass[a.class] = nil
			p.classes = append(p.classes, a.class)
		}
	}
}

// declarePlaces finds the classes of each place. It returns the inscription of each arc.
func (n *reader) declarePlaces(g *graph.Graph) (inscriptions [][]amount) {
	for _, e := range g.Places {
		p := &place{element: e, byClass: map[string]*source.Place{}}
		p.marking = n.amounts(e, "initialMarking")
		p.mayHold(p.marking)
		n.places = append(n.places, p)
		n.placeByName[e.Label("name")] = p
	}
	for _, a := range g.Arcs {
		amounts := n.amounts(a.Element, "inscription")
		if len(amounts) == 0 {
			amounts = []amount{{defaultClass, "1"}}
		}
		if a.ArcType() == "normal" {
			n.places[a.Place].mayHold(amounts)
		}
		inscriptions = append(inscriptions, amounts)
	}
	var classes []string
	for _, p := range n.places {
		if len(p.classes) > maxClasses {
			n.Fail(p.element.Line,
				fmt.Sprintf("%s has more token classes than the limit of %d", graph.Describe(p.element), maxClasses), "split it")
		}
		n.placeByName[p.element.Attr("id")] = p
		classes = append(classes, p.classes...)
	}
	slices.Sort(classes)
	classes = slices.Compact(classes)
	for _, class := range classes {
		n.classes[class] = true
	}
	if len(classes) > 1 {
		n.NoteAbout(classes, "the token classes %s were unfolded: a place P became one place P_Class for each class that it can hold")
	}
	for _, p := range n.places {
		unfolded := len(classes) > 1 && len(p.classes) > 0
		if len(p.classes) == 0 {
			p.classes = []string{defaultClass}
		}
		for _, class := range p.classes {
			name := graph.NameOf(p.element)
			if unfolded {
				name = draft.Suffixed(name, "_"+class)
			}
			p.byClass[class] = n.AddPlace(name, p.element.Line)
		}
	}
	return inscriptions
}

func (n *reader) readPlaces() {
	for _, p := range n.places {
		first := p.byClass[p.classes[0]]
		capacities := n.amounts(p.element, "capacity")
		if len(capacities) > 1 {
			first.Fail("it has a capacity for each class", "PIPE has one capacity for all of a place's tokens")
		}
		if len(capacities) == 1 && capacities[0].value != "0" {
			if _, ok := term.ParseNumber(capacities[0].value); !ok {
				first.Fail("its capacity "+phrase.Quote(capacities[0].value)+" is not a number", draft.SaveAgain)
			}
			p.capacity = capacities[0].value
		}
		if len(p.classes) == 1 {
			first.Capacity.Text = p.capacity
		}
	}
	for _, p := range n.places {
		for _, a := range p.marking {
			if to := p.byClass[a.class]; to != nil {
				to.Tokens.Text = n.translate(&to.Decl, "marking", a.value)
			}
		}
	}
}

// total returns the tokens of all of a place's classes. Once there is no room it stops short, and the file is refused.
func (n *reader) total(p *place) *term.Term {
	sum := &term.Term{Op: "+"}
	for _, class := range p.classes {
		ref := p.byClass[class].Ref()
		sum.Args = append(sum.Args, &term.Term{Text: ref})
		if !n.Grow(len(ref) + xmltree.BytesPerPart) {
			break
		}
	}
	if len(sum.Args) == 1 {
		return sum.Args[0]
	}
	return sum
}
