package solve

import (
	"context"
	"math"
	"slices"
)

// What an elimination may cost at the most. An entry takes 36 bytes.
const (
	maxEntries = 40e6
	maxWork    = 1e11 // multiplications
)

// elimination is the algorithm of Grassmann, Taksar and Heyman (1985) on a sparse chain. It takes out one state after
// another, and leads the paths through it round it. It never subtracts, so each probability has a small relative error
// however stiff the chain is. States are known by their step: when they are taken out.
type elimination struct {
	sides  [2]*chain // the edges out and in
	state  []int32   // by step
	step   []int32   // by state
	parent []int32   // the elimination tree: the first later step that a step is joined to, or -1
	start  []int     // step k is joined to start[k+1]-start[k] later ones when its turn comes

	seen, stack []int32
}

// eliminate returns the stationary distribution, or errUnconverged if that would take more than the given work.
func eliminate(ctx context.Context, out, in *chain, work float64) ([]float64, error) {
	plan := planElimination(out, in, work)
	if plan == nil {
		return nil, errUnconverged
	}
	if err := eliminationCost.afford(out.size(), plan.start[out.size()]); err != nil {
		return nil, err
	}
	return plan.solve(ctx)
}

func planElimination(out, in *chain, work float64) *elimination {
	// A separator fills in completely, at a third of the cube of its size.
	order := dissect(out, in, int(math.Cbrt(3*work)))
	if order == nil {
		return nil
	}
	n := len(order)
	e := &elimination{
		sides: [2]*chain{out, in}, state: order, step: make([]int32, n), parent: slices.Repeat([]int32{-1}, n),
		start: make([]int, n+1), seen: make([]int32, n), stack: make([]int32, n),
	}
	for k, state := range order {
		e.step[state] = int32(k)
	}
	entries := 0
	for i := range int32(n) {
		for _, k := range e.earlier(i) {
			work -= float64(2*e.start[k+1] + 1)
			e.start[k+1]++
			entries++
		}
		if entries > maxEntries || work < 0 {
			return nil
		}
	}
	for k := range n {
		e.start[k+1] += e.start[k]
	}
	return e
}

// earlier returns the earlier steps that step i is joined to, each before those that it leads to.
// It must be called for every step in order, and the first such round builds the tree.
func (e *elimination) earlier(i int32) []int32 {
	top := len(e.stack)
	e.seen[i] = i
	for _, side := range e.sides {
		neighbours, _ := side.edges(e.state[i])
		for _, neighbour := range neighbours {
			length := 0
			for k := e.step[neighbour]; k < i && e.seen[k] != i; k = e.parent[k] {
				e.seen[k] = i
				e.stack[length] = k
				length++
				if e.parent[k] < 0 {
					e.parent[k] = i
				}
			}
			top -= length
			copy(e.stack[top:], e.stack[:length])
		}
	}
	return e.stack[top:]
}

// solve returns the stationary distribution.
func (e *elimination) solve(ctx context.Context) ([]float64, error) {
	n := len(e.state)
	later := make([]int32, e.start[n])
	cursor := slices.Clone(e.start)
	for i := range int32(n) {
		for _, k := range e.earlier(i) {
			later[cursor[k]] = i
			cursor[k]++
		}
	}
	copy(cursor, e.start)
	onward := make([]wide, len(later)) // the chance of going on to each later step
	inward := make([]wide, len(later)) // the rate from each later step
	exit, row := make([]wide, n), make([]wide, n)
	for i := range int32(n) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		targets, rates := e.sides[0].edges(e.state[i])
		for edge, to := range targets {
			row[e.step[to]] = row[e.step[to]].plus(wide{m: rates[edge]})
		}
		for _, k := range e.earlier(i) {
			rate := row[k].normal()
			inward[cursor[k]] = rate
			row[k] = wide{}
			cursor[k]++
			if rate.m != 0 {
				spread(row, rate, later[e.start[k]:e.start[k+1]], onward[e.start[k]:])
			}
		}
		row[i] = wide{} // a way back to itself changes nothing
		for _, j := range later[e.start[i]:e.start[i+1]] {
			exit[i] = exit[i].plus(row[j])
		}
		for at := e.start[i]; at < e.start[i+1]; at++ {
			onward[at] = row[later[at]].normal().over(exit[i])
			row[later[at]] = wide{}
		}
	}
	return e.substitute(later, inward, exit), nil
}

func spread(row []wide, rate wide, steps []int32, chances []wide) {
	for at, j := range steps {
		flow := wide{rate.m * chances[at].m, rate.e + chances[at].e}
		if entry := &row[j]; entry.e == flow.e {
			entry.m += flow.m
		} else {
			*entry = entry.plus(flow)
		}
	}
}

// substitute puts the states back, last first, each with the probability that balances its flows.
func (e *elimination) substitute(later []int32, inward, exit []wide) []float64 {
	n := len(e.state)
	weight := make([]wide, n)
	weight[n-1] = wide{m: 1}
	total := weight[n-1]
	for k := n - 2; k >= 0; k-- {
		var flow wide
		for at := e.start[k]; at < e.start[k+1]; at++ {
			flow = flow.plus(weight[later[at]].times(inward[at]))
		}
		weight[k] = flow.over(exit[k])
		total = total.plus(weight[k])
	}
	pi := make([]float64, n)
	for k, state := range e.state {
		pi[state] = weight[k].over(total).float()
	}
	return pi
}
