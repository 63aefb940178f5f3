package partition

import (
	"slices"

	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

// totalWeight is what the vertices of a net's graph weigh together, before each is rounded up. Edges weigh less.
const totalWeight = 1 << 29

// graph is undirected, with each edge listed at both ends. A vertex weighs its work and an edge its traffic, in one unit.
type graph struct {
	weights []int32
	start   []int32 // the edges of v are edges[start[v]:start[v+1]]
	edges   []edge
}

type edge struct {
	to, weight int32
}

func (g *graph) size() int32 { return int32(len(g.weights)) }

func (g *graph) edgesOf(v int32) []edge { return g.edges[g.start[v]:g.start[v+1]] }

func (g *graph) weight() (total int64) {
	for _, w := range g.weights {
		total += int64(w)
	}
	return total
}

// regionGraph has a vertex for each region, and an edge where token messages pass either way.
func regionGraph(net *petri.Net, regions *Regions) *graph {
	flows := estimateFlows(net)
	work, total := estimateWork(net, regions, flows)
	scale := func(x float64) int32 { return max(int32(float64(x/total*totalWeight)+0.5), 1) }
	g := &graph{weights: slice.Map(work, scale)}
	g.start, g.edges = slice.Group(regions.Count, func(add func(v int32, e edge)) {
		eachMessage(net, regions, func(t, from, to int32) {
			weight := scale(flows[t])
			add(from, edge{to, weight})
			add(to, edge{from, weight})
		})
	})
	g.mergeParallelEdges()
	return g
}

// mergeParallelEdges adds up the edges between the same two vertices, in place.
func (g *graph) mergeParallelEdges() {
	merger := newMerger(g.size(), g.edges[:0])
	for v := range g.size() {
		edges := g.edgesOf(v)
		g.start[v] = merger.nextVertex()
		for _, e := range edges {
			merger.add(e)
		}
	}
	g.start[g.size()] = merger.nextVertex()
	g.edges = merger.edges
}

// merger lists edges vertex by vertex, and adds up those of a vertex that go to the same neighbour.
type merger struct {
	edges []edge
	first int32   // the current vertex's first edge
	slot  []int32 // by neighbour: the latest edge to it
}

func newMerger(vertices int32, room []edge) merger {
	return merger{edges: room, slot: slices.Repeat([]int32{-1}, int(vertices))}
}

func (m *merger) nextVertex() int32 {
	m.first = int32(len(m.edges))
	return m.first
}

func (m *merger) add(e edge) {
	if slot := m.slot[e.to]; slot >= m.first {
		m.edges[slot].weight += e.weight
		return
	}
	m.slot[e.to] = int32(len(m.edges))
	m.edges = append(m.edges, e)
}

// half returns the graph of the vertices on one side, and their entries of labels.
func (g *graph) half(sides []uint8, side uint8, labels []int32) (*graph, []int32) {
	renumbered := make([]int32, g.size())
	vertices, edges := int32(0), 0
	for v := range g.size() {
		if sides[v] == side {
			renumbered[v] = vertices
			vertices++
			edges += len(g.edgesOf(v))
		}
	}
	h := &graph{weights: make([]int32, 0, vertices), start: make([]int32, 1, vertices+1), edges: make([]edge, 0, edges)}
	kept := make([]int32, 0, vertices)
	for v := range g.size() {
		if sides[v] != side {
			continue
		}
		for _, e := range g.edgesOf(v) {
			if sides[e.to] == side {
				h.edges = append(h.edges, edge{renumbered[e.to], e.weight})
			}
		}
		h.weights = append(h.weights, g.weights[v])
		h.start = append(h.start, int32(len(h.edges)))
		kept = append(kept, labels[v])
	}
	return h, kept
}
