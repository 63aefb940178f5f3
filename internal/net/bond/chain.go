package bond

import (
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// Element is a place or a transition.
type Element struct {
	Index        int32
	IsTransition bool
}

// Name returns the element's name in a net.
func (e Element) Name(net *petri.Net) string {
	if e.IsTransition {
		return net.TransitionName(e.Index)
	}
	return net.PlaceName(e.Index)
}

// Chain returns the fewest bonds that lead from one element to another, or nil if they are in different regions.
func (s *Set) Chain(from, to Element) []Bond {
	places := int32(len(s.net.Places))
	node := func(e Element) int32 {
		if e.IsTransition {
			return places + e.Index
		}
		return e.Index
	}
	var bonds []Bond
	neighbours := NewIndex(len(s.net.Places)+len(s.net.Transitions), func(add func(a, b int32)) {
		for t := range int32(len(s.net.Transitions)) {
			bonds = s.Of(bonds[:0], t)
			for _, b := range bonds {
				add(b.Place, places+t)
				add(places+t, b.Place)
			}
		}
	})
	// Searching backwards leaves each node with its next step towards the end.
	next := slices.Repeat([]int32{none}, len(s.net.Places)+len(s.net.Transitions))
	start, end := node(from), node(to)
	next[end] = end
	for queue := []int32{end}; next[start] == none; queue = queue[1:] {
		if len(queue) == 0 {
			return nil
		}
		for _, n := range neighbours.At(queue[0]) {
			if next[n] == none {
				next[n] = queue[0]
				queue = append(queue, n)
			}
		}
	}
	var chain []Bond
	for n := start; n != end; n = next[n] {
		p, t := min(n, next[n]), max(n, next[n])-places
		bonds = s.Of(bonds[:0], t)
		chain = append(chain, bonds[slices.IndexFunc(bonds, func(b Bond) bool { return b.Place == p })])
	}
	return chain
}
