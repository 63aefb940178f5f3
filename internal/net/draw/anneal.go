package draw

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// What annealing pays for each flaw, beside the lengths of the edges.
const (
	crossingCost = 7
	grazeCost    = 25  // an edge that passes over a node
	slantCost    = 0.5 // an edge that is not level or upright
	skewCost     = 0.5 // more for one that is not diagonal either
	kinkCost     = 0.4 // a turn at a node with two edges
	grazeGap     = 0.42
)

// grid holds each node of a graph on a point with whole coordinates.
type grid struct {
	*graph
	at     []Point
	holder map[Point]int
	known  []float64 // each node's cost, or 0 if it has not been asked for since the last move
}

// snap puts each node on the free point nearest to its position.
func (g *graph) snap(at []Point, scale float64) *grid {
	s := &grid{graph: g, at: make([]Point, len(at)), holder: map[Point]int{}, known: make([]float64, len(at))}
	for v, p := range at {
		for turn := 0.0; ; turn++ {
			const goldenAngle = 2.4 // a spiral of such turns covers the plane evenly
			near := p.times(scale).plus(direction(goldenAngle * turn).times(0.3 * math.Sqrt(turn)))
			near = Point{math.Round(near.X), math.Round(near.Y)}
			if _, taken := s.holder[near]; !taken {
				s.at[v] = near
				s.holder[near] = v
				break
			}
		}
	}
	return s
}

// cost is the part of the whole cost that depends on where v is.
func (s *grid) cost(v int) float64 {
	if s.known[v] == 0 {
		s.known[v] = s.shape(v) + s.clashes(v, math.Inf(1))
	}
	return s.known[v]
}

// shape is the cost of the lengths, slants and kinks of v's edges.
func (s *grid) shape(v int) float64 {
	cost := s.kink(v)
	for _, w := range s.neighbours[v] {
		along := s.at[w].minus(s.at[v])
		cost += along.length() + 0.15*along.dot(along) + s.kink(w)
		if along.X != 0 && along.Y != 0 {
			cost += slantCost
			if math.Abs(along.X) != math.Abs(along.Y) {
				cost += skewCost
			}
		}
	}
	return cost
}

// clashes is the cost of the crossings and grazes of v and its edges. It searches the whole graph, and so gives up at a limit.
func (s *grid) clashes(v int, limit float64) (cost float64) {
	p := s.at[v]
	for _, w := range s.neighbours[v] {
		if cost >= limit {
			return cost
		}
		q := s.at[w]
		for _, link := range s.links {
			if crosses(p, q, s.at[link[0]], s.at[link[1]]) {
				cost += crossingCost
			}
		}
		near := box{p, p}.union(box{q, q}).grown(grazeGap)
		for u, r := range s.at {
			if near.holds(r) && u != v && u != w && squaredDistance(r, p, q) < grazeGap*grazeGap {
				cost += grazeCost
			}
		}
	}
	for i := 0; i < len(s.links) && cost < limit; i++ {
		if link := s.links[i]; link[0] != v && link[1] != v && squaredDistance(p, s.at[link[0]], s.at[link[1]]) < grazeGap*grazeGap {
			cost += grazeCost
		}
	}
	return cost
}

// affords reports whether some nodes cost less than a budget. Most moves fail on their shape, which is quick to find.
func (s *grid) affords(nodes []int, budget float64) bool {
	for _, v := range nodes {
		budget -= s.shape(v)
	}
	for _, v := range nodes {
		budget -= s.clashes(v, budget)
	}
	return budget > 0
}

func (s *grid) kink(v int) float64 {
	if near := s.neighbours[v]; len(near) == 2 && s.at[near[0]].minus(s.at[v]).cross(s.at[near[1]].minus(s.at[v])) != 0 {
		return kinkCost
	}
	return 0
}

// anneal tries so many moves of one node, which swaps with any that is in its way. It returns the cost at the end.
func (s *grid) anneal(moves int, hot float64, random *rand.Rand) (total float64) {
	const cold = 0.12
	for move := range moves {
		temperature := hot * math.Pow(cold/hot, float64(move)/float64(moves))
		v := random.IntN(len(s.at))
		from, base := s.at[v], s.at[v]
		toNeighbour := random.IntN(3) == 0
		if toNeighbour {
			base = s.at[s.neighbours[v][random.IntN(len(s.neighbours[v]))]]
		}
		to := base.plus(Point{math.Round(1.1 * random.NormFloat64()), math.Round(1.1 * random.NormFloat64())})
		if to == from {
			continue
		}
		w, swap := s.holder[to]
		moved := []int{v, w}
		budget := s.cost(v) + temperature*random.ExpFloat64() // the Metropolis rule, drawn before the cost is known
		if swap {
			budget += s.cost(w)
			s.at[w] = from
		} else {
			moved = moved[:1]
		}
		s.at[v] = to
		accepted := s.affords(moved, budget)
		if accepted {
			clear(s.known)
		}
		switch {
		case accepted && swap:
			s.holder[to], s.holder[from] = v, w
		case accepted:
			delete(s.holder, from)
			s.holder[to] = v
		case swap:
			s.at[v], s.at[w] = from, to
		default:
			s.at[v] = from
		}
	}
	for v := range s.at {
		total += s.cost(v)
	}
	return total
}

// position lays out the graph in lengths of an edge. share is its part of the work that a picture may take.
func (g *graph) position(share float64) []Point {
	const stressWork, annealWork, movesPerNode = 100e3, 60e6, 700
	random := rand.New(rand.NewPCG(1, uint64(len(g.links))))
	springs := g.springs()
	type attempt struct {
		at   []Point
		cost float64
	}
	attempts := make([]attempt, max(1, min(12, int(share*stressWork)/(len(springs)+1))))
	for i := range attempts {
		at, stress := g.relax(springs, random)
		level(at)
		attempts[i] = attempt{at, float64(g.flaws(at, 0.75)) + stress/(1+stress)}
	}
	byCost := func(a, b attempt) int { return cmp.Compare(a.cost, b.cost) }
	slices.SortStableFunc(attempts, byCost)
	if attempts[0].cost >= 1 {
		workPerMove := (len(g.links) + len(g.nodes)) * (1 + 2*len(g.links)/len(g.nodes))
		moves := int(share*annealWork) / workPerMove
		attempts = attempts[:max(1, min(len(attempts), moves/(movesPerNode*len(g.nodes))))]
		moves = min(moves/len(attempts), 2*movesPerNode*len(g.nodes))
		// With few moves to spend, stay near what stress found.
		hot := max(0.3, min(3, 3*float64(moves)/float64(movesPerNode*len(g.nodes))))
		for i, start := range attempts {
			s := g.snap(start.at, 1.5)
			attempts[i] = attempt{s.at, s.anneal(moves, hot, random)}
		}
	}
	best := slices.MinFunc(attempts, byCost).at
	orient(best)
	return best
}
