package solve

import "github.com/spnsim/spnsim/internal/support/slice"

// chain is a continuous-time Markov chain in compressed rows. It has no self-loops, and its rates are positive.
// Two states may be joined by several edges.
type chain struct {
	start []int // the edges of state i are start[i]:start[i+1]
	to    []int32
	rate  []float64
}

func newChain(states int) *chain {
	return &chain{start: make([]int, 1, states+1)}
}

func (c *chain) size() int { return len(c.start) - 1 }

// add gives an edge to the state after the last finished one.
func (c *chain) add(to int32, rate float64) {
	if int(to) == c.size() {
		return
	}
	// A rate that has underflowed must not cut the graph.
	const leastNormal = 0x1p-1022
	c.to, c.rate = push(c.to, to), push(c.rate, max(rate, leastNormal))
}

func (c *chain) finishState() { c.start = push(c.start, len(c.to)) }

func (c *chain) clear() { c.start, c.to, c.rate = c.start[:1], c.to[:0], c.rate[:0] }

func (c *chain) edges(state int32) ([]int32, []float64) {
	first, end := c.start[state], c.start[state+1]
	return c.to[first:end], c.rate[first:end]
}

// exitRates returns the total rate out of each state.
func (c *chain) exitRates() []float64 {
	exits := make([]float64, c.size())
	for i := range exits {
		exits[i] = slice.Sum(c.rate[c.start[i]:c.start[i+1]])
	}
	return exits
}

// reversed returns the chain with every edge turned round.
func (c *chain) reversed() *chain {
	n := c.size()
	// Shifted by one, start serves as the cursor of each row while that is filled.
	start := make([]int, n+2)
	for _, to := range c.to {
		start[to+2]++
	}
	for i := range n {
		start[i+2] += start[i+1]
	}
	r := &chain{start: start[:n+1], to: make([]int32, len(c.to)), rate: make([]float64, len(c.to))}
	for from := range int32(n) {
		targets, rates := c.edges(from)
		for e, to := range targets {
			r.to[start[to+1]], r.rate[start[to+1]] = from, rates[e]
			start[to+1]++
		}
	}
	return r
}

// push appends, doubling a full slice: append grows a large one by only a quarter, and so copies four times as much.
func push[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = append(make([]T, 0, 2*len(list)+8), list...)
	}
	return append(list, item)
}
