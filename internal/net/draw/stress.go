package draw

import (
	"math"
	"math/rand/v2"
	"slices"
)

// graph is one connected part of a picture, without directions or parallel edges.
type graph struct {
	nodes      []int // indices into Layout.Nodes
	neighbours [][]int
	links      [][2]int
}

func (l *Layout) connectedParts() (parts []*graph) {
	neighbours := make([][]int, len(l.Nodes))
	for _, e := range l.Edges {
		neighbours[e.From] = append(neighbours[e.From], e.To)
		neighbours[e.To] = append(neighbours[e.To], e.From)
	}
	local := slices.Repeat([]int{-1}, len(l.Nodes))
	for start := range l.Nodes {
		if local[start] >= 0 {
			continue
		}
		g := &graph{nodes: []int{start}}
		local[start] = 0
		for v := 0; v < len(g.nodes); v++ {
			var near []int
			for _, node := range neighbours[g.nodes[v]] {
				if local[node] < 0 {
					local[node] = len(g.nodes)
					g.nodes = append(g.nodes, node)
				}
				near = append(near, local[node])
			}
			slices.Sort(near)
			near = slices.Compact(near)
			g.neighbours = append(g.neighbours, near)
			for _, w := range near {
				if v < w {
					g.links = append(g.links, [2]int{v, w})
				}
			}
		}
		parts = append(parts, g)
	}
	return parts
}

// spring asks for a distance between two nodes, in lengths of an edge.
type spring struct {
	v, w   int
	length float64
}

func (g *graph) springs() (springs []spring) {
	const twinDistance = 0.75 // alternatives between the same places lie side by side
	for v := range g.nodes {
		hops := slices.Repeat([]int{-1}, len(g.nodes))
		hops[v] = 0
		for queue := []int{v}; len(queue) > 0; queue = queue[1:] {
			for _, w := range g.neighbours[queue[0]] {
				if hops[w] < 0 {
					hops[w] = hops[queue[0]] + 1
					queue = append(queue, w)
				}
			}
		}
		for w := range v {
			length := float64(hops[w])
			if len(g.nodes) > 4 && len(g.neighbours[v]) > 1 && slices.Equal(g.neighbours[v], g.neighbours[w]) {
				length = twinDistance
			}
			springs = append(springs, spring{v, w, length})
		}
	}
	return springs
}

// relax minimises stress from a random start by stochastic gradient descent (Zheng, Pawar and Goodman, 2018),
// and then settles each node in turn, which restores symmetry.
func (g *graph) relax(springs []spring, random *rand.Rand) (at []Point, stress float64) {
	const rounds, lastStep = 30, 0.02
	at = make([]Point, len(g.nodes))
	for v := range at {
		at[v] = Point{random.Float64(), random.Float64()}
	}
	firstStep := 1.0
	for _, s := range springs {
		firstStep = max(firstStep, s.length*s.length)
	}
	for round := range rounds {
		step := firstStep * math.Pow(lastStep/firstStep, float64(round)/(rounds-1))
		random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
		for _, s := range springs {
			apart := at[s.v].minus(at[s.w])
			distance := max(apart.length(), 1e-9)
			move := apart.times(min(step/(s.length*s.length), 1) * (distance - s.length) / (2 * distance))
			at[s.v], at[s.w] = at[s.v].minus(move), at[s.w].plus(move)
		}
	}
	pull, weight := make([]Point, len(at)), make([]float64, len(at))
	for range 2 * rounds {
		clear(pull)
		clear(weight)
		stress = 0
		for _, s := range springs {
			apart := at[s.v].minus(at[s.w])
			w := 1 / (s.length * s.length)
			distance := max(apart.length(), 1e-9)
			move := apart.times(w * (distance - s.length) / distance)
			pull[s.v], pull[s.w] = pull[s.v].minus(move), pull[s.w].plus(move)
			weight[s.v], weight[s.w] = weight[s.v]+w, weight[s.w]+w
			stress += w * (distance - s.length) * (distance - s.length)
		}
		for v := range at {
			at[v] = at[v].plus(pull[v].times(0.9 / max(weight[v], 1e-9)))
		}
	}
	return at, stress
}

// level turns a layout so that it fills a small upright box.
func level(at []Point) {
	turned := make([]Point, len(at))
	best, least := Point{1, 0}, math.Inf(1)
	for step := range 360 {
		turn := direction(float64(step) * math.Pi / 720)
		for v, p := range at {
			turned[v] = p.turned(turn)
		}
		if size := bounds(turned).size(); size.X+size.Y < least {
			best, least = turn, size.X+size.Y
		}
	}
	for v, p := range at {
		at[v] = p.turned(best)
	}
}

// orient makes a layout wider than high, with its first node towards the top left.
func orient(at []Point) {
	if size := bounds(at).size(); size.Y > size.X {
		for v, p := range at {
			at[v] = Point{p.Y, p.X}
		}
	}
	b := bounds(at)
	first := at[0].minus(between(b.low, b.high, 0.5))
	for v, p := range at {
		at[v] = Point{math.Copysign(1, -first.X) * p.X, math.Copysign(1, -first.Y) * p.Y}
	}
}

// flaws counts the crossings of a layout, and the nodes that are too near a node or an edge.
func (g *graph) flaws(at []Point, nodeGap float64) (count int) {
	const edgeGap = 0.3
	for i, link := range g.links {
		a, b := at[link[0]], at[link[1]]
		for _, other := range g.links[:i] {
			if crosses(a, b, at[other[0]], at[other[1]]) {
				count++
			}
		}
		for v, p := range at {
			if v != link[0] && v != link[1] && squaredDistance(p, a, b) < edgeGap*edgeGap {
				count++
			}
		}
	}
	for v, p := range at {
		for _, q := range at[:v] {
			if p.minus(q).length() < nodeGap {
				count++
			}
		}
	}
	return count
}
