package partition

import (
	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/petri"
)

// Regions gives each place and each transition a region, from 0 to Count-1.
type Regions struct {
	Count                 int
	OfPlace, OfTransition []int32
}

// Split returns the smallest regions in which each transition lies with every place that it reads, and each immediate
// with every place that it feeds where the order of arrivals within an instant can matter. A transition reads a place
// through an in, read, inhibit or reset arc, through any of its expressions, or through a capacity that can block it.
//
// A place that nothing reads is a region by itself, so that a late token for a counter rolls back nothing else.
// So is a transition that reads nothing. Regions are numbered by their lowest place, and those without a place come
// last, so that neighbours in a family stay neighbours in memory.
func Split(net *petri.Net) *Regions {
	const unbound = -1
	regions := &Regions{OfPlace: make([]int32, len(net.Places)), OfTransition: make([]int32, len(net.Transitions))}
	set := bond.Find(net)
	places := bond.NewForest(len(net.Places))
	anchors := regions.OfTransition // a place of each transition's region, until regions have numbers
	var bonds []bond.Bond
	for t := range anchors {
		anchors[t] = unbound
		bonds = set.Of(bonds[:0], int32(t))
		for _, b := range bonds {
			anchors[t] = b.Place
			places.Join(bonds[0].Place, b.Place)
		}
	}
	for p := range int32(len(net.Places)) {
		if root := places.Root(p); root == p {
			regions.OfPlace[p] = regions.add()
		} else {
			regions.OfPlace[p] = regions.OfPlace[root]
		}
	}
	for t, anchor := range anchors {
		if anchor == unbound {
			regions.OfTransition[t] = regions.add()
		} else {
			regions.OfTransition[t] = regions.OfPlace[anchor]
		}
	}
	return regions
}

func (r *Regions) add() int32 {
	r.Count++
	return int32(r.Count - 1)
}
