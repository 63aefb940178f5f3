package lint

import (
	"slices"

	"github.com/spnsim/spnsim/internal/support/slice"
)

const (
	maxSemiflows   = 2000
	semiflowBudget = 30_000_000 // elementary operations
	maxCoefficient = 1 << 31    // so that a sum of two products fits an int64
)

// term is a change to one place.
type term struct {
	place  int32
	change int64
}

// support is a set of places, with a bit for each: the test of adjacency compares thousands of them.
type support [invariantPlaces / 64]uint64

func (s support) with(other support) support {
	for i := range s {
		s[i] |= other[i]
	}
	return s
}

type semiflow struct {
	weights []int64
	support support
}

// farkas holds the minimal semiflows of the effects that it has eliminated so far.
type farkas struct {
	flows  []semiflow
	budget int // negative once it has given up
}

// semiflows returns the non-negative weightings of places, of minimal support, under which every effect sums to 0.
// It follows the algorithm of Farkas, and gives up when the list or its numbers grow too large.
func semiflows(places int, effects [][]term) (weightings [][]int64, ok bool) {
	f := farkas{flows: make([]semiflow, places), budget: semiflowBudget}
	for p := range f.flows {
		f.flows[p].weights = make([]int64, places)
		f.flows[p].weights[p] = 1
		f.flows[p].support[p/64] = 1 << (p % 64)
	}
	// Short effects merge places without multiplying the list, so they go first.
	slices.SortStableFunc(effects, func(a, b []term) int { return len(a) - len(b) })
	for _, effect := range effects {
		f.eliminate(effect)
		if f.budget < 0 {
			return nil, false
		}
	}
	return slice.Map(f.flows, func(flow semiflow) []int64 { return flow.weights }), true
}

// eliminate keeps the semiflows that an effect leaves alone, and combines those that it raises with those that it lowers.
func (f *farkas) eliminate(effect []term) {
	var next []semiflow
	var raised, lowered []int
	changes := make([]int64, len(f.flows))
	f.budget -= len(f.flows) * len(effect)
	for i, flow := range f.flows {
		for _, t := range effect {
			if weight := flow.weights[t.place]; weight != 0 {
				changes[i] += weight * f.checked(t.change)
				changes[i] = f.checked(changes[i])
			}
		}
		switch {
		case changes[i] > 0:
			raised = append(raised, i)
		case changes[i] < 0:
			lowered = append(lowered, i)
		default:
			next = append(next, flow)
		}
	}
	for _, i := range raised {
		for _, j := range lowered {
			if f.adjacent(i, j) {
				next = append(next, f.combine(f.flows[i], -changes[j], f.flows[j], changes[i]))
			}
			if len(next) > maxSemiflows || f.budget < 0 {
				f.budget = -1
				return
			}
		}
	}
	f.flows = next
}

func (f *farkas) checked(x int64) int64 {
	if x >= maxCoefficient || x <= -maxCoefficient {
		f.budget = -1
		return 0
	}
	return x
}

// adjacent reports whether a combination of two semiflows is minimal: no third lies within their joint support.
func (f *farkas) adjacent(i, j int) bool {
	joint := f.flows[i].support.with(f.flows[j].support)
	f.budget -= len(f.flows)
	for k := range f.flows {
		if k != i && k != j && joint.with(f.flows[k].support) == joint {
			return false
		}
	}
	return true
}

func (f *farkas) combine(a semiflow, timesA int64, b semiflow, timesB int64) semiflow {
	sum := semiflow{make([]int64, len(a.weights)), a.support.with(b.support)}
	f.budget -= 4 * len(sum.weights)
	divisor := int64(0)
	for p := range sum.weights {
		sum.weights[p] = timesA*a.weights[p] + timesB*b.weights[p]
		for rest := sum.weights[p]; rest != 0; { // Euclid's algorithm
			divisor, rest = rest, divisor%rest
		}
	}
	for p, weight := range sum.weights {
		sum.weights[p] = f.checked(weight / divisor)
	}
	return sum
}
