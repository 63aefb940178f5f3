package format

import (
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

func (n *pipeNet) readArcs(g *graph, inscriptions [][]amount) error {
	guards := make([][]string, len(n.transitions))
	var zeroClass []string
	for i, a := range g.arcs {
		t, p := n.transitions[a.transition], n.places[a.place]
		guard, err := n.readArc(t, p, a, inscriptions[i])
		if err != nil {
			return err
		}
		if guard != "" {
			guards[a.transition] = append(guards[a.transition], guard)
		}
		if t.servers == infinite && !a.toPlace && a.arcType() == "normal" &&
			slices.ContainsFunc(inscriptions[i], func(a amount) bool { return a.value == "0" }) {
			zeroClass = append(zeroClass, phrase.Quote(t.name))
		}
	}
	n.noteAbout(slices.Compact(zeroClass),
		"a class of weight 0 on an input arc of the infinite server %s is left out of the enabling degree; PIPE 5 would make the degree 0")
	shared := map[*place]*pipePlace{}
	for _, p := range n.places {
		for _, class := range p.classes {
			if p.capacity != "" && len(p.classes) > 1 {
				shared[p.byClass[class]] = p
			}
		}
	}
	for i, t := range n.transitions {
		t.guard = strings.Join(append(guards[i], n.capacityGuards(t, shared)...), " and ")
	}
	return nil
}

// readArc adds the arcs of each class, and returns the condition that they cannot express.
func (n *pipeNet) readArc(t *transition, p *pipePlace, a graphArc, amounts []amount) (guard string, err error) {
	at := n.line(a.line)
	kind, needsToken := petri.In, false
	switch name := a.arcType(); {
	case name == "normal" && a.toPlace:
		kind = petri.Out
	case name == "normal":
		needsToken = true // PIPE takes nothing, not even 0 tokens, from an empty place
	case name == "inhibitor" && !a.toPlace:
		for _, class := range p.classes {
			if n.grow(bytesPerXMLPart) {
				t.arcs = append(t.arcs, arc{petri.Inhibit, p.byClass[class], "1", at})
			}
		}
		return "", nil
	case name == "inhibition" && !a.toPlace: // Storm's, which has a weight
		kind = petri.Inhibit
	default:
		return "", t.faultAt(at, "its arc with "+describe(p.element)+" cannot have the type "+phrase.Quote(name),
			"arcs are normal, or inhibitors from a place")
	}
	for _, each := range amounts {
		if p.byClass[each.class] == nil || each.value == "0" && kind != petri.Inhibit {
			continue
		}
		weight, err := n.translate(&t.item, "arc weight", each.value)
		if err != nil {
			return "", err
		}
		if _, constant := parseNumber(weight); constant {
			needsToken = false
		}
		t.arcs = append(t.arcs, arc{kind, p.byClass[each.class], weight, at})
	}
	if needsToken {
		guard = n.total(p).String() + " > 0"
	}
	return guard, nil
}

// capacityGuards keeps within its capacity each place whose classes share one.
func (n *pipeNet) capacityGuards(t *transition, shared map[*place]*pipePlace) (guards []string) {
	given, taken := map[*pipePlace][]string{}, map[*pipePlace][]string{}
	var fed []*pipePlace
	for _, a := range t.arcs {
		switch p := shared[a.place]; {
		case p != nil && a.kind == petri.In:
			taken[p] = append(taken[p], a.weight)
		case p != nil && a.kind == petri.Out:
			if given[p] == nil {
				fed = append(fed, p)
			}
			given[p] = append(given[p], a.weight)
		}
	}
	for _, p := range fed {
		guards = append(guards, n.total(p).String()+" + "+sumOf(given[p])+" <= "+sumOf(append([]string{p.capacity}, taken[p]...)))
	}
	return guards
}
