package partition

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

const (
	unassigned = -1
	// shownBonds is how many links of the chain between two elements an error spells out.
	shownBonds = 6
)

// Own returns the assignment that the net's own partition gives, with one LP for each entry. A region that it does not
// name goes to an LP near it that has little work. The error is a [*petri.Error] if an entry is empty, or if two
// entries name parts of one region.
func Own(net *petri.Net, regions *Regions) (*Assignment, error) {
	if len(net.Partition) == 0 {
		return nil, &petri.Error{Cause: "the net has no partition of its own", Remedy: "add a `partition` section, or give a number of LPs"}
	}
	a := &Assignment{LPs: len(net.Partition), OfRegion: slices.Repeat([]int32{unassigned}, regions.Count)}
	namedBy := make([]bond.Element, regions.Count)
	for lp, part := range net.Partition {
		if len(part.Places)+len(part.Transitions) == 0 {
			return nil, &petri.Error{
				Position: part.At,
				Cause:    fmt.Sprintf("the partition names nothing for LP %d", lp),
				Remedy:   "name a place or a transition, or remove the entry",
			}
		}
		for _, element := range elementsOf(part) {
			r := regions.of(element)
			if a.OfRegion[r] == unassigned {
				a.OfRegion[r], namedBy[r] = int32(lp), element
			} else if other := int(a.OfRegion[r]); other != lp {
				return nil, splitError(net, namedBy[r], element, other, lp)
			}
		}
	}
	if slices.Contains(a.OfRegion, unassigned) {
		a.fill(regionGraph(net, regions))
	}
	return a, nil
}

func elementsOf(part petri.Part) []bond.Element {
	elements := make([]bond.Element, 0, len(part.Places)+len(part.Transitions))
	for _, p := range part.Places {
		elements = append(elements, bond.Element{Index: p})
	}
	for _, t := range part.Transitions {
		elements = append(elements, bond.Element{Index: t, IsTransition: true})
	}
	return elements
}

func (r *Regions) of(e bond.Element) int32 {
	if e.IsTransition {
		return r.OfTransition[e.Index]
	}
	return r.OfPlace[e.Index]
}

func splitError(net *petri.Net, first, second bond.Element, firstLP, secondLP int) error {
	err := &petri.Error{Position: net.Partition[secondLP].At}
	if first == second {
		err.Cause = fmt.Sprintf("the partition puts %s on both LP %d and LP %d", first.Name(net), firstLP, secondLP)
		err.Remedy = "name it in one entry only"
		return err
	}
	set := bond.Find(net)
	chain := set.Chain(first, second)
	reasons := slice.Map(chain[:min(len(chain), shownBonds)], set.Explain)
	if len(chain) > shownBonds {
		reasons = append(reasons, fmt.Sprintf("so on through %d more links", len(chain)-shownBonds))
	}
	err.Cause = fmt.Sprintf("the partition puts %s on LP %d and %s on LP %d, but they are in one region: %s",
		first.Name(net), firstLP, second.Name(net), secondLP, strings.Join(reasons, ", and "))
	err.Remedy = "put them in the same entry, or leave one of them out"
	return err
}
