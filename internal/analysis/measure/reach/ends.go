package reach

import (
	"slices"
	"sort"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// negligible is the share of the time below which a set of markings is not worth waiting for.
const negligible = 1e-4

// Wait is the slowest step that a run must take to forget where it has been.
type Wait struct {
	Time  float64 // 0 if there is none
	Cause string  // such as "the slow transition mend"
}

// walker follows the edges of a graph that are at least as fast as some rate.
type walker struct {
	forward, backward func(marking int32) []edge
	size              int
}

func newWalker(g *graph) walker {
	start, reversed := slice.Group(len(g.edges), func(add func(to int32, e edge)) {
		for from, edges := range g.edges {
			for _, e := range edges {
				add(e.to, edge{int32(from), e.transition, e.rate, e.flow})
			}
		}
	})
	return walker{
		forward:  func(m int32) []edge { return g.edges[m] },
		backward: func(m int32) []edge { return reversed[start[m]:start[m+1]] },
		size:     len(g.edges),
	}
}

// flood marks all that can be reached from a marking without passing one that is marked.
func flood(edges func(int32) []edge, from int32, slowest float64, marked []bool) {
	marked[from] = true
	for pending := []int32{from}; len(pending) > 0; pending = pending[1:] {
		for _, e := range edges(pending[0]) {
			if e.rate >= slowest && !marked[e.to] {
				marked[e.to] = true
				pending = append(pending, e.to)
			}
		}
	}
}

// ends returns one marking of each set that the fast edges cannot leave. It looks only at the markings that are not left out.
//
// Each root of a backward flood leads to no earlier root. So the last lies in such a set, and so does any that leads to no later one.
func (w walker) ends(slowest float64, leftOut []bool) (ends []int32) {
	var roots []int32
	marked := slices.Clone(leftOut)
	for m := range int32(w.size) {
		if !marked[m] {
			roots = append(roots, m)
			flood(w.backward, m, slowest, marked)
		}
	}
	copy(marked, leftOut)
	for _, root := range slices.Backward(roots) {
		if !marked[root] {
			ends = append(ends, root)
			flood(w.backward, root, slowest, marked)
		}
	}
	return ends
}

// slowestWait finds the rate below which edges can be ignored, while the others still lead to no more than so many ends.
func (s *Survey) slowestWait(w walker, ends int, leftOut []bool) Wait {
	byRate := map[float64]int32{}
	var rates []float64
	for m := range int32(w.size) {
		for _, e := range w.forward(m) {
			if _, known := byRate[e.rate]; !known && e.to != m && !leftOut[m] && !leftOut[e.to] {
				byRate[e.rate] = e.transition
				rates = append(rates, e.rate)
			}
		}
	}
	slices.Sort(rates)
	tooFast := sort.Search(len(rates), func(i int) bool { return len(w.ends(rates[i], leftOut)) > ends })
	if tooFast == 0 {
		return Wait{}
	}
	needed := rates[tooFast-1]
	return Wait{1 / needed, "the slow transition " + s.net.TransitionName(byRate[needed])}
}

// findEnds fills in what a survey says of the long run.
func (s *Survey) findEnds() {
	w := newWalker(s.graph)
	none := make([]bool, w.size)
	ends := w.ends(0, none)
	s.Ends = len(ends)
	s.lasting = make([]bool, w.size)
	for _, m := range ends {
		flood(w.forward, m, 0, s.lasting)
	}
	s.Stay = s.slowestWait(w, s.Ends, none)
	s.Settling = s.Stay
	if s.Ends > 1 {
		return
	}
	// A slow repair is not worth waiting for if the failure is far slower still.
	likely := make([]bool, w.size)
	flood(w.forward, 0, negligible/s.Stay.Time, likely)
	if slices.Contains(likely, false) {
		s.Settling = s.slowestWait(w, 1, slice.Map(likely, func(is bool) bool { return !is }))
	}
	s.findBarriers(w)
}

// Detour is a rare way out of a net's usual markings.
type Detour struct {
	Rate       float64 // 0 if there is none
	Transition int32
}

// Detour returns the fastest way into the markings that only edges slower than some rate lead to.
func (s *Survey) Detour(slowerThan float64) Detour {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.graph == nil || slowerThan == s.detourBelow {
		return s.detour
	}
	usual := make([]bool, len(s.edges))
	flood(func(m int32) []edge { return s.edges[m] }, 0, slowerThan, usual)
	s.detourBelow = slowerThan
	s.detour = Detour{}
	for m, edges := range s.edges {
		for _, e := range edges {
			if usual[m] && !usual[e.to] && e.rate > s.detour.Rate {
				s.detour = Detour{e.rate, e.transition}
			}
		}
	}
	return s.detour
}
