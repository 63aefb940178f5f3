package partition

import "slices"

const (
	coarsestSize = 48 // vertices at which coarsening stops
	growthTrials = 6  // bisections tried on the coarsest graph
	// excessCost is the traffic that is worth cutting to take one unit of work off a side that is too heavy.
	excessCost = 4
)

// goal is what side 0 of a bisection should weigh, and by how much it may miss that at no cost.
type goal struct {
	weight, slack int64
}

// bisect returns a side for each vertex, by the multilevel scheme of Karypis and Kumar.
// It also tries the cut that keeps the vertices in order, which wins a tie because it keeps each side together in memory.
func (g *graph) bisect(want goal) []uint8 {
	limit := 2 * g.weight() / coarsestSize
	best := g.bisectLevels(want, limit)
	inOrder := newBisection(g, want, g.cutInOrder(want))
	if inOrder.cost() <= 2*best.cost() {
		inOrder.refine()
		if inOrder.cost() <= best.cost() {
			best = inOrder
		}
	}
	return best.sides
}

func (g *graph) cutInOrder(want goal) []uint8 {
	sides := make([]uint8, g.size())
	before := int64(0)
	for v, w := range g.weights {
		if before+int64(w)/2 > want.weight {
			sides[v] = 1
		}
		before += int64(w)
	}
	return sides
}

func (g *graph) bisectLevels(want goal, limit int64) *bisection {
	if g.size() <= coarsestSize {
		return g.bisectByGrowth(want)
	}
	coarse, merged := g.coarsen(limit)
	if coarse == nil {
		return g.bisectByGrowth(want)
	}
	// A coarse graph cannot be balanced finely without harm to its cut, and finer levels will make up for it.
	loose := goal{want.weight, max(want.slack, min(int64(slices.Max(coarse.weights)), limit)/2)}
	coarseSides := coarse.bisectLevels(loose, limit).sides
	sides := make([]uint8, g.size())
	for v, c := range merged {
		sides[v] = coarseSides[c]
	}
	b := newBisection(g, want, sides)
	b.refine()
	return b
}

// bisectByGrowth grows side 0 from each of a few vertices, and keeps the best outcome.
func (g *graph) bisectByGrowth(want goal) *bisection {
	var best *bisection
	trials := min(growthTrials, int(g.size()))
	for trial := range trials {
		sides := slices.Repeat([]uint8{1}, int(g.size()))
		sides[trial*len(sides)/trials] = 0
		b := newBisection(g, want, sides)
		b.refine()
		if best == nil || b.cost() < best.cost() {
			best = b
		}
	}
	return best
}
