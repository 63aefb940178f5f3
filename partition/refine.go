package partition

import "math"

const refinePasses = 8

// bisection is a cut of a graph in two, which refine improves by the method of Fiduccia and Mattheyses.
type bisection struct {
	*graph
	slack   int64
	sides   []uint8
	surplus int64 // what side 0 weighs beyond its goal
	cut     int64
	gains   []int32 // by how much moving a vertex would lower the cut
	foreign []int32 // how many of a vertex's neighbours are on the other side

	queues [2]gainQueue
	locked []bool
	moved  []int32
}

func newBisection(g *graph, want goal, sides []uint8) *bisection {
	b := &bisection{
		graph: g, slack: want.slack, sides: sides, surplus: -want.weight,
		gains: make([]int32, g.size()), foreign: make([]int32, g.size()),
	}
	for v := range g.size() {
		for _, e := range g.edgesOf(v) {
			if sides[e.to] == sides[v] {
				b.gains[v] -= e.weight
				continue
			}
			b.gains[v] += e.weight
			b.foreign[v]++
			b.cut += int64(e.weight)
		}
		if sides[v] == 0 {
			b.surplus += int64(g.weights[v])
		}
	}
	b.cut /= 2
	return b
}

func (b *bisection) imbalance() int64 { return max(b.surplus, -b.surplus) }

func (b *bisection) cost() int64 { return b.cut + excessCost*max(b.imbalance()-b.slack, 0) }

func (b *bisection) refine() {
	b.locked = make([]bool, b.size())
	for range refinePasses {
		improved := b.pass()
		if !improved {
			return
		}
	}
}

// pass moves vertices from the heavier side, each at most once and best first, even while that makes things worse.
// Then it goes back to the best state that it saw, and reports whether that is a new one.
func (b *bisection) pass() bool {
	b.queues[0].clear()
	b.queues[1].clear()
	for v, foreign := range b.foreign {
		if foreign > 0 {
			b.enqueue(int32(v))
		}
	}
	// Straightening a step in the border of a mesh takes as many fruitless moves as the border is long.
	patience := 16 + 2*int(math.Sqrt(float64(b.size())))
	bestCost, bestImbalance, bestMoves := b.cost(), b.imbalance(), 0
	var refilled [2]bool
	b.moved = b.moved[:0]
	for len(b.moved)-bestMoves < patience {
		v, found := b.pick(&refilled)
		if !found {
			break
		}
		b.locked[v] = true
		b.moved = append(b.moved, v)
		b.move(v)
		for _, e := range b.edgesOf(v) {
			if !b.locked[e.to] {
				b.enqueue(e.to)
			}
		}
		if cost := b.cost(); cost < bestCost || cost == bestCost && b.imbalance() < bestImbalance {
			bestCost, bestImbalance, bestMoves = cost, b.imbalance(), len(b.moved)
		}
	}
	for i, v := range b.moved {
		b.locked[v] = false
		if i >= bestMoves {
			b.move(v)
		}
	}
	return bestMoves > 0
}

// pick returns the next vertex to move: the best of either side while the sides are in balance, and else of the heavier.
func (b *bisection) pick(refilled *[2]bool) (int32, bool) {
	heavy := uint8(0)
	if b.surplus < 0 {
		heavy = 1
	}
	v, found := b.best(heavy)
	if b.imbalance() <= b.slack {
		if other, ok := b.best(1 - heavy); ok && (!found || b.gains[other] > b.gains[v]) {
			return other, true
		}
		return v, found
	}
	if found || refilled[heavy] {
		return v, found
	}
	// The border has run out, as it does in a net of separate pieces.
	refilled[heavy] = true
	for u, side := range b.sides {
		if side == heavy && !b.locked[u] {
			b.enqueue(int32(u))
		}
	}
	return b.best(heavy)
}

func (b *bisection) enqueue(v int32) { b.queues[b.sides[v]].push(v, b.gains[v]) }

// best returns the free vertex of a side that has the highest gain. It drops entries that are out of date.
func (b *bisection) best(side uint8) (int32, bool) {
	for queue := &b.queues[side]; len(queue.entries) > 0; queue.pop() {
		if top := queue.entries[0]; !b.locked[top.vertex] && top.gain == b.gains[top.vertex] {
			return top.vertex, true
		}
	}
	return 0, false
}

func (b *bisection) move(v int32) {
	if b.sides[v] == 0 {
		b.surplus -= int64(b.weights[v])
	} else {
		b.surplus += int64(b.weights[v])
	}
	edges := b.edgesOf(v)
	b.sides[v] = 1 - b.sides[v]
	b.cut -= int64(b.gains[v])
	b.gains[v] = -b.gains[v]
	b.foreign[v] = int32(len(edges)) - b.foreign[v]
	for _, e := range edges {
		if b.sides[e.to] == b.sides[v] {
			b.gains[e.to] -= 2 * e.weight
			b.foreign[e.to]--
		} else {
			b.gains[e.to] += 2 * e.weight
			b.foreign[e.to]++
		}
	}
}

// gainQueue is a heap of vertices, the highest gain first. Among equals the latest comes first, so that moves run along a border.
type gainQueue struct {
	entries []gainEntry
	pushes  uint32
}

type gainEntry struct {
	gain, vertex int32
	serial       uint32
}

func (e gainEntry) before(other gainEntry) bool {
	return e.gain > other.gain || e.gain == other.gain && e.serial > other.serial
}

func (q *gainQueue) clear() { q.entries, q.pushes = q.entries[:0], 0 }

func (q *gainQueue) push(vertex, gain int32) {
	q.pushes++
	entry := gainEntry{gain, vertex, q.pushes}
	i := len(q.entries)
	q.entries = append(q.entries, entry)
	for ; i > 0 && entry.before(q.entries[(i-1)/2]); i = (i - 1) / 2 {
		q.entries[i] = q.entries[(i-1)/2]
	}
	q.entries[i] = entry
}

func (q *gainQueue) pop() (vertex int32) {
	vertex = q.entries[0].vertex
	last := len(q.entries) - 1
	entry := q.entries[last]
	i := 0
	for child := 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && q.entries[child+1].before(q.entries[child]) {
			child++
		}
		if !q.entries[child].before(entry) {
			break
		}
		q.entries[i] = q.entries[child]
	}
	q.entries[i] = entry
	q.entries = q.entries[:last]
	return vertex
}
