package partition

import "slices"

const unmatched = -1

// coarsen merges pairs of vertices that weigh at most limit together.
// It returns the smaller graph and where each vertex went, or nil if hardly any pair can merge.
func (g *graph) coarsen(limit int64) (*graph, []int32) {
	mates := slices.Repeat([]int32{unmatched}, int(g.size()))
	pairs := g.matchHeavyEdges(mates, limit)
	if pairs < g.size()/4 {
		pairs += g.matchSiblings(mates, limit)
	}
	if pairs <= g.size()/20 {
		return nil, nil
	}
	return g.contract(mates, g.size()-pairs)
}

// matchHeavyEdges pairs each vertex with the free neighbour with which it has most traffic for that neighbour's weight.
// Taking vertices in order, not at random, keeps a regular family regular, so that its cuts come out straight.
func (g *graph) matchHeavyEdges(mates []int32, limit int64) (pairs int32) {
	for v := range g.size() {
		if mates[v] != unmatched {
			continue
		}
		best, bestRating := int32(unmatched), 0.0
		for _, e := range g.edgesOf(v) {
			if mates[e.to] != unmatched || int64(g.weights[v])+int64(g.weights[e.to]) > limit {
				continue
			}
			rating := float64(e.weight) * float64(e.weight) / float64(g.weights[e.to])
			if rating > bestRating || rating == bestRating && e.to < best {
				best, bestRating = e.to, rating
			}
		}
		if best != unmatched {
			mates[v], mates[best] = best, v
			pairs++
		}
	}
	return pairs
}

// matchSiblings pairs free vertices that have the same closest neighbour, or none. Stars and dust shrink no other way.
func (g *graph) matchSiblings(mates []int32, limit int64) (pairs int32) {
	waiting := slices.Repeat([]int32{unmatched}, int(g.size())+1)
	for v := range g.size() {
		if mates[v] != unmatched {
			continue
		}
		closest := edge{to: g.size()}
		for _, e := range g.edgesOf(v) {
			if e.weight > closest.weight {
				closest = e
			}
		}
		switch sibling := waiting[closest.to]; {
		case sibling != unmatched && int64(g.weights[v])+int64(g.weights[sibling]) <= limit:
			mates[v], mates[sibling] = sibling, v
			waiting[closest.to] = unmatched
			pairs++
		case sibling == unmatched || g.weights[v] < g.weights[sibling]:
			waiting[closest.to] = v
		}
	}
	return pairs
}

func (g *graph) contract(mates []int32, size int32) (*graph, []int32) {
	merged := make([]int32, g.size())
	leaders := make([]int32, 0, size)
	for v, mate := range mates {
		if mate == unmatched || mate > int32(v) {
			merged[v] = int32(len(leaders))
			leaders = append(leaders, int32(v))
		} else {
			merged[v] = merged[mate]
		}
	}
	coarse := &graph{weights: make([]int32, size), start: make([]int32, size+1)}
	merger := newMerger(size, make([]edge, 0, len(g.edges)*2/3))
	for c, leader := range leaders {
		for _, v := range [2]int32{leader, mates[leader]} {
			if v == unmatched {
				break
			}
			coarse.weights[c] += g.weights[v]
			for _, e := range g.edgesOf(v) {
				if to := merged[e.to]; to != int32(c) {
					merger.add(edge{to, e.weight})
				}
			}
		}
		coarse.start[c+1] = merger.nextVertex()
	}
	coarse.edges = merger.edges
	return coarse, merged
}
