package solve

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// floor keeps every probability of an iteration positive. Those below nearFloor may be shaped by it, and count as 0.
	floor, nearFloor = 1e-250, 1e-200
	// An iteration has converged when no probability changes by more than this fraction.
	convergedChange = 1e-13
	// agreement is the fraction by which two iterations from different starts may differ in any probability.
	agreement = 2e-10
)

// balance is the equations of a chain: into each state flows what flows out.
type balance struct {
	in   *chain
	exit []float64
}

// sweep moves each state in turn most of the way to its balance. Going all the way can cycle on a periodic chain.
func (b *balance) sweep(x []float64, backward bool) {
	const share = 0.98
	i, end, step := int32(0), int32(len(x)), int32(1)
	if backward {
		i, end, step = end-1, -1, -1
	}
	for ; i != end; i += step {
		sources, rates := b.in.edges(i)
		flow := 0.0
		for e, from := range sources {
			flow += x[from] * rates[e]
		}
		x[i] = (1-share)*x[i] + share*flow/b.exit[i]
		if x[i] < floor {
			x[i] = floor
		}
	}
}

// smooth sweeps mostly forward, since most flow follows the order in which states were found.
func (b *balance) smooth(x []float64) {
	for range 5 {
		b.sweep(x, false)
	}
	b.sweep(x, true)
}

func uniform(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

func gaussSeidel(ctx context.Context, b *balance) ([]float64, error) {
	return b.iterate(ctx, uniform(len(b.exit)), 40, b.smooth)
}

// iterate applies improve to x until it is the solution.
//
// Small changes prove nothing: where groups of states are weakly coupled, a wrong split between them hardly moves.
// So the result is disturbed, and stands only if the iteration comes back to it.
func (b *balance) iterate(ctx context.Context, x []float64, patience int, improve func([]float64)) ([]float64, error) {
	mixer := newAnderson(len(x))
	if err := mixer.converge(ctx, x, patience, improve); err != nil {
		return nil, err
	}
	again := make([]float64, len(x))
	noise := rand.New(rand.NewPCG(1, 1))
	for i := range x {
		again[i] = x[i] * (1 + 1e-3*(noise.Float64()+float64(i)/float64(len(x))))
	}
	if err := mixer.converge(ctx, again, patience, improve); err != nil {
		return nil, err
	}
	floored := false
	for i := range x {
		if x[i] < nearFloor {
			x[i] = 0
			floored = true
		} else if !(math.Abs(x[i]-again[i]) <= agreement*x[i]) {
			return nil, errUnconverged
		}
	}
	if !floored {
		return x, nil
	}
	// A likely region may hide behind states at the floor. Plain sweeps fill it from there, until it stands out.
	if err := mixer.converge(ctx, again, 10*patience, b.smooth); err != nil {
		return nil, err
	}
	if b.hasCutOffState(again) {
		return nil, errUnconverged
	}
	return x, nil
}

// hasCutOffState reports whether a state well above the floor reaches the likeliest only through states near the floor.
func (b *balance) hasCutOffState(x []float64) bool {
	const passable, likely = 1e6 * floor, 1e10 * floor
	reached := make([]bool, len(x))
	queue := []int32{int32(floats.MaxIdx(x))}
	reached[queue[0]] = true
	for next := 0; next < len(queue); next++ {
		sources, _ := b.in.edges(queue[next])
		for _, from := range sources {
			if !reached[from] && x[from] > passable {
				reached[from] = true
				queue = append(queue, from)
			}
		}
	}
	for i := range x {
		if !reached[i] && x[i] > likely {
			return true
		}
	}
	return false
}

func normalise(x []float64) {
	scale := 1 / floats.SumCompensated(x)
	for i := range x {
		x[i] = max(x[i]*scale, floor)
	}
}
