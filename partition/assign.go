package partition

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// tolerance is how far an LP's work may be above the mean at no cost.
const tolerance = 0.005

// Assignment gives each region an LP, from 0 to LPs-1.
type Assignment struct {
	LPs      int
	OfRegion []int32
}

// Assign spreads regions over lps LPs, with about equal work for each and little traffic between them. Work and traffic
// are estimated from the net's rates, delays and weights. No LP is empty: there are fewer LPs if there are too few regions.
func Assign(net *petri.Net, regions *Regions, lps int) (*Assignment, error) {
	if lps < 1 {
		return nil, &petri.Error{Cause: fmt.Sprintf("a net cannot run on %d LPs", lps), Remedy: "ask for 1 or more"}
	}
	a := &Assignment{LPs: max(min(lps, regions.Count), 1), OfRegion: make([]int32, regions.Count)}
	if a.LPs == 1 {
		return a, nil
	}
	all := make([]int32, regions.Count)
	for r := range all {
		all[r] = int32(r)
	}
	if a.LPs == regions.Count {
		a.OfRegion = all
		return a, nil
	}
	a.divide(regionGraph(net, regions), all, 0, a.LPs)
	a.numberInOrder()
	return a, nil
}

// divide spreads the regions that are the vertices of g over lps LPs from first on, by recursive bisection.
func (a *Assignment) divide(g *graph, regions []int32, first, lps int) {
	depth := bits.Len(uint(a.LPs - 1)) // the levels of bisection, which share the tolerance
	want := goal{weight: g.weight() * int64(lps/2) / int64(lps)}
	want.slack = int64(float64(want.weight) * tolerance / float64(depth))
	sides := g.bisect(want)
	for side, lps := range g.shareLPs(sides, lps) {
		if lps == 1 {
			for v, r := range regions {
				if sides[v] == uint8(side) {
					a.OfRegion[r] = int32(first)
				}
			}
		} else {
			half, kept := g.half(sides, uint8(side), regions)
			a.divide(half, kept, first, lps)
		}
		first += lps
	}
}

// shareLPs returns how many LPs each side gets: by its weight, but at least one and at most one for each vertex.
// An empty side is first given the lightest vertex.
func (g *graph) shareLPs(sides []uint8, lps int) [2]int {
	if !slices.Contains(sides, 1-sides[0]) {
		sides[slices.Index(g.weights, slices.Min(g.weights))] = 1 - sides[0]
	}
	var vertices [2]int
	var weights [2]float64
	for v, side := range sides {
		vertices[side]++
		weights[side] += float64(g.weights[v])
	}
	share := int(math.Round(float64(lps) * weights[0] / (weights[0] + weights[1])))
	share = min(max(share, 1, lps-vertices[1]), lps-1, vertices[0])
	return [2]int{share, lps - share}
}

// numberInOrder renumbers the LPs by their lowest region.
func (a *Assignment) numberInOrder() {
	numbers := make([]int32, a.LPs) // plus 1
	used := int32(0)
	for r, lp := range a.OfRegion {
		if numbers[lp] == 0 {
			used++
			numbers[lp] = used
		}
		a.OfRegion[r] = numbers[lp] - 1
	}
}
