package partition

import "math"

const settlingSweeps = 8

// fill gives an LP to each region that has none, and leaves the others where they are.
func (a *Assignment) fill(g *graph) {
	var free []int32
	loads := make([]int64, a.LPs)
	for r, lp := range a.OfRegion {
		if lp == unassigned {
			free = append(free, int32(r))
		} else {
			loads[lp] += int64(g.weights[r])
		}
	}
	a.grow(g, free, loads)
	for range settlingSweeps {
		moved := a.settle(g, free)
		if !moved {
			return
		}
	}
}

// grow lets the LP with least work take the nearest free region, again and again.
// When no LP borders on a free region, the lightest starts on a piece of the net that none has reached.
func (a *Assignment) grow(g *graph, free []int32, loads []int64) {
	borders := make([][]int32, a.LPs)
	reach := func(lp, r int32) {
		for _, e := range g.edgesOf(r) {
			if a.OfRegion[e.to] == unassigned {
				borders[lp] = append(borders[lp], e.to)
			}
		}
	}
	for r, lp := range a.OfRegion {
		if lp != unassigned {
			reach(lp, int32(r))
		}
	}
	var growing, stuck gainQueue // of LPs, the lightest first
	enter := func(queue *gainQueue, lp int32) { queue.push(lp, -int32(min(loads[lp], math.MaxInt32))) }
	for lp := range int32(a.LPs) {
		enter(&growing, lp)
	}
	for len(free) > 0 {
		if a.OfRegion[free[0]] != unassigned {
			free = free[1:]
			continue
		}
		if len(growing.entries) == 0 {
			lp := stuck.pop()
			borders[lp] = append(borders[lp], free[0])
			enter(&growing, lp)
		}
		lp := growing.pop()
		if len(borders[lp]) == 0 {
			enter(&stuck, lp)
			continue
		}
		r := borders[lp][0]
		borders[lp] = borders[lp][1:]
		if a.OfRegion[r] == unassigned {
			a.OfRegion[r] = lp
			loads[lp] += int64(g.weights[r])
			reach(lp, r)
		}
		enter(&growing, lp)
	}
}

// settle moves free regions to the LP with which they have most traffic, and reports whether any moved.
// Balance does not count here: whoever names the LPs' contents has chosen their sizes.
func (a *Assignment) settle(g *graph, free []int32) (moved bool) {
	traffic := make([]int64, a.LPs)
	for _, r := range free {
		for _, e := range g.edgesOf(r) {
			traffic[a.OfRegion[e.to]] += int64(e.weight)
		}
		best := a.OfRegion[r]
		for _, e := range g.edgesOf(r) {
			if lp := a.OfRegion[e.to]; traffic[lp] > traffic[best] {
				best = lp
				moved = true
			}
		}
		for _, e := range g.edgesOf(r) {
			traffic[a.OfRegion[e.to]] = 0
		}
		a.OfRegion[r] = best
	}
	return moved
}
