package pipe

import (
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/importer/graph"
	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

func (n *reader) readArcs(g *graph.Graph, inscriptions [][]amount) {
	guards := make([][]string, len(n.Transitions))
	var zeroClass []string
	var weighted []*source.Decl
	for i, a := range g.Arcs {
		t := n.Transitions[a.Transition]
		guard := n.readArc(t, n.places[a.Place], a, inscriptions[i])
		if guard != "" {
			guards[a.Transition] = append(guards[a.Transition], guard)
		}
		if t.Servers.Text == source.Infinite && !a.ToPlace && a.ArcType() == "normal" &&
			slices.ContainsFunc(inscriptions[i], func(a amount) bool { return a.value == "0" }) {
			zeroClass = append(zeroClass, t.Quoted())
		}
		if a.ArcType() == "inhibitor" && slices.ContainsFunc(inscriptions[i], func(a amount) bool { return a.value != "0" && a.value != "1" }) {
			weighted = append(weighted, &t.Decl)
		}
	}
	n.WarnAbout(slices.Compact(weighted), "the weight of an inhibitor arc of %s was skipped: as in PIPE 5, any token blocks the transition")
	n.NoteAbout(slices.Compact(zeroClass),
		"a class of weight 0 on an input arc of the infinite server %s is left out of the enabling degree; PIPE 5 would make the degree 0")
	shared := map[*source.Place]*place{}
	for _, p := range n.places {
		for _, class := range p.classes {
			if p.capacity != "" && len(p.classes) > 1 {
				shared[p.byClass[class]] = p
			}
		}
	}
	for i, t := range n.Transitions {
		t.Guard.Text = strings.Join(append(guards[i], n.capacityGuards(t, shared)...), " and ")
	}
}

// readArc adds the arcs of each class, and returns the condition that they cannot express.
func (n *reader) readArc(t *source.Transition, p *place, a graph.Arc, amounts []amount) (guard string) {
	at := n.Line(a.Line)
	kind := source.In
	needsToken := false
	switch name := a.ArcType(); {
	case name == "normal" && a.ToPlace:
		kind = source.Out
	case name == "normal":
		needsToken = true // PIPE takes nothing, not even 0 tokens, from an empty place
	case name == "inhibitor" && !a.ToPlace:
		for _, class := range p.classes {
			if n.Grow(xmltree.BytesPerPart) {
				draft.AddArc(t, source.Inhibit, p.byClass[class], "1", at)
			}
		}
		return ""
	case name == "inhibition" && !a.ToPlace: // Storm's, which has a weight
		kind = source.Inhibit
	default:
		t.FailAt(at, "its arc with "+graph.Describe(p.element)+" cannot have the type "+phrase.Quote(name),
			"arcs are normal, or inhibitors from a place")
	}
	for _, each := range amounts {
		if p.byClass[each.class] == nil || each.value == "0" && kind != source.Inhibit {
			continue
		}
		weight := n.translate(&t.Decl, "arc weight", each.value)
		if _, constant := term.ParseNumber(weight); constant {
			needsToken = false
		}
		draft.AddArc(t, kind, p.byClass[each.class], weight, at)
	}
	if needsToken {
		guard = n.total(p).String() + " > 0"
	}
	return guard
}

// capacityGuards keeps within its capacity each place whose classes share one.
func (n *reader) capacityGuards(t *source.Transition, shared map[*source.Place]*place) (guards []string) {
	given := map[*place][]string{}
	taken := map[*place][]string{}
	var fed []*place
	for _, a := range t.Arcs {
		switch p := shared[a.Place]; {
		case p != nil && a.Kind == source.In:
			taken[p] = append(taken[p], a.Weight.Text)
		case p != nil && a.Kind == source.Out:
			if given[p] == nil {
				fed = append(fed, p)
			}
			given[p] = append(given[p], a.Weight.Text)
		}
	}
	for _, p := range fed {
		guards = append(guards, n.total(p).String()+" + "+source.Sum(given[p])+" <= "+source.Sum(append([]string{p.capacity}, taken[p]...)))
	}
	return guards
}
