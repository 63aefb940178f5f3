package bond

import (
	"fmt"

	"github.com/spnsim/spnsim/petri"
)

// Kind says what binds a transition to a place.
type Kind uint8

// The kinds of bond. All but Feed are ways to read the place.
const (
	In Kind = iota
	Read
	Inhibit
	Reset
	Capacity
	ArcWeight
	Guard
	Rate
	Delay
	Weight
	Feed
)

// Bond puts a transition and a place in one region.
type Bond struct {
	Transition, Place int32
	Kind              Kind
}

// Set is the bonds of a net.
type Set struct {
	net    *petri.Net
	causes []cause // by place; nil when no place is order-sensitive
}

// Find applies the rule to a net.
func Find(net *petri.Net) *Set {
	return &Set{net: net, causes: orderSensitive(net)}
}

// Of appends the bonds of transition t, its in arcs first. A place may occur more than once.
func (s *Set) Of(bonds []Bond, t int32) []Bond {
	bonds = appendReads(bonds, s.net, t)
	if s.causes == nil || s.net.RuleOf(t).Timing != petri.Immediate {
		return bonds
	}
	for _, arc := range s.net.ArcsOf(t) {
		if arc.Kind == petri.Out && s.causes[arc.Place].clause != insensitive {
			bonds = append(bonds, Bond{t, arc.Place, Feed})
		}
	}
	return bonds
}

var kindOfArc = [...]Kind{petri.In: In, petri.Read: Read, petri.Inhibit: Inhibit, petri.Reset: Reset}

func appendReads(bonds []Bond, net *petri.Net, t int32) []Bond {
	var kind Kind
	mention := func(p int32) { bonds = append(bonds, Bond{t, p, kind}) }
	arcs := net.ArcsOf(t)
	for _, arc := range arcs {
		switch {
		case arc.Kind != petri.Out:
			bonds = append(bonds, Bond{t, arc.Place, kindOfArc[arc.Kind]})
		case net.Places[arc.Place].Capacity != petri.Infinite && mayGrow(arcs, arc):
			bonds = append(bonds, Bond{t, arc.Place, Capacity})
		}
	}
	kind = ArcWeight
	for _, arc := range arcs {
		if arc.Expr != nil {
			arc.Expr.Vars(mention)
		}
	}
	rule := net.RuleOf(t)
	kind = Guard
	rule.Guard.Vars(mention)
	kind = Rate
	rule.Rate.Vars(mention)
	kind = Delay
	for _, arg := range rule.Delay.Args {
		arg.Vars(mention)
	}
	kind = Weight
	rule.Weight.Vars(mention)
	return bonds
}

// mayGrow reports whether a firing can leave more tokens in the place of an out arc than it found there.
func mayGrow(arcs []petri.Arc, out petri.Arc) bool {
	in, found := ArcTo(arcs, petri.In, out.Place)
	return !found || out.Expr != nil || in.Expr != nil || out.Weight > in.Weight
}

// ArcTo finds the arc of a kind to place p among the arcs of one transition.
func ArcTo(arcs []petri.Arc, kind petri.ArcKind, p int32) (petri.Arc, bool) {
	// The search is written out because slices.BinarySearchFunc is slow on these short lists.
	for len(arcs) > 0 {
		middle := len(arcs) / 2
		switch arc := &arcs[middle]; {
		case arc.Kind == kind && arc.Place == p:
			return *arc, true
		case arc.Kind < kind || arc.Kind == kind && arc.Place < p:
			arcs = arcs[middle+1:]
		default:
			arcs = arcs[:middle]
		}
	}
	return petri.Arc{}, false
}

var phrases = [...]string{
	In:        "%s takes from %s",
	Read:      "%s has a read arc from %s",
	Inhibit:   "%s is inhibited by %s",
	Reset:     "%s resets %s",
	Capacity:  "%s can be blocked by the capacity of %s",
	ArcWeight: "an arc weight of %s reads %s",
	Guard:     "the guard of %s reads %s",
	Rate:      "the rate of %s reads %s",
	Delay:     "the delay of %s reads %s",
	Weight:    "the weight of %s reads %s",
	Feed:      "the immediate %s feeds %s",
}

// Explain puts a bond into words, as a clause such as "the guard of T reads P".
func (s *Set) Explain(b Bond) string {
	text := fmt.Sprintf(phrases[b.Kind], s.net.TransitionName(b.Transition), s.net.PlaceName(b.Place))
	if b.Kind != Feed {
		return text
	}
	return text + " (where the order of arrivals matters, because " + s.explainCause(s.causes[b.Place]) + ")"
}

func (s *Set) explainCause(c cause) string {
	reader, place := s.net.TransitionName(c.read.Transition), s.net.PlaceName(c.read.Place)
	switch c.clause {
	case unequalRivals:
		return fmt.Sprintf("the immediates %s and %s compete for %s with different in arcs", s.net.TransitionName(c.rival), reader, place)
	case timerAndImmediate:
		return fmt.Sprintf("the timer %s and the immediate %s both read %s", reader, s.net.TransitionName(c.rival), place)
	}
	return s.Explain(c.read)
}
