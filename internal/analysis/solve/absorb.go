package solve

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/support/slice"
)

var errEndless = errors.New("some markings are left so rarely that the time spent in them is past the range of a float64")

// absorb lets mass flow from source until it is all in closed classes. It returns the time that the mass spends in each
// other state, and for the states of closed classes the mass that enters there.
func (d *classes) absorb(ctx context.Context, source []float64) ([]float64, error) {
	x := slices.Clone(source)
	for k, members := range d.members {
		if d.closed[k] {
			continue
		}
		if err := d.sojourn(ctx, members, x); err != nil {
			return nil, err
		}
		for _, state := range members {
			if !(x[state] <= math.MaxFloat64) {
				return nil, errEndless
			}
			targets, rates := d.edges(state)
			for e, to := range targets {
				if d.class[to] != int32(k) {
					x[to] += x[state] * rates[e]
				}
			}
		}
	}
	return x, nil
}

// sojourn replaces the mass that enters each state of an open class by the time that it spends there.
//
// It closes the class with one more state, the outside, which takes all that leaves and sends it back in as the mass
// came. The times are then ratios of stationary probabilities, which need no subtraction however rarely the class is left.
func (d *classes) sojourn(ctx context.Context, members []int32, x []float64) error {
	mass := massOf(members, x)
	if mass == 0 {
		return nil
	}
	if len(members) == 1 {
		_, rates := d.edges(members[0])
		x[members[0]] /= slice.Sum(rates)
		return nil
	}
	closed := newChain(len(members) + 1)
	for i, state := range members {
		if x[state] > 0 {
			closed.add(int32(i+1), x[state]/mass)
		}
	}
	closed.finishState()
	if err := d.copyClass(closed, members); err != nil {
		return err
	}
	pi, err := stationary(ctx, closed)
	if err != nil {
		return err
	}
	if pi[0] == 0 {
		return errEndless
	}
	for i, state := range members {
		x[state] = mass * (pi[i+1] / pi[0])
	}
	return nil
}

// copyClass appends the states of a class to a chain. Edges that leave the class go to that chain's state 0.
func (d *classes) copyClass(into *chain, members []int32) error {
	edges := 0
	for _, state := range members {
		targets, _ := d.edges(state)
		edges += len(targets)
	}
	if err := copyCost.afford(len(members), edges); err != nil {
		return err
	}
	into.to = slices.Grow(into.to, edges)
	into.rate = slices.Grow(into.rate, edges)
	offset := int32(into.size())
	for _, state := range members {
		targets, rates := d.edges(state)
		for e, to := range targets {
			if d.class[to] == d.class[state] {
				into.add(offset+d.rank[to], rates[e])
			} else {
				into.add(0, rates[e])
			}
		}
		into.finishState()
	}
	return nil
}

// longRun returns the share of time that the chain spends in each state in the end.
func (d *classes) longRun(ctx context.Context, initial []float64) ([]float64, error) {
	if len(d.members[0]) == d.chain.size() {
		return stationary(ctx, d.chain)
	}
	ends := d.closedClasses()
	var entered []float64
	if len(ends) > 1 {
		var err error
		entered, err = d.absorb(ctx, initial)
		if err != nil {
			return nil, err
		}
	}
	limit := make([]float64, d.chain.size())
	for _, members := range ends {
		mass := 1.0
		if entered != nil {
			mass = massOf(members, entered)
		}
		class := newChain(len(members))
		if err := d.copyClass(class, members); err != nil {
			return nil, err
		}
		pi, err := stationary(ctx, class)
		if err != nil {
			return nil, err
		}
		for i, state := range members {
			limit[state] = mass * pi[i]
		}
	}
	return limit, nil
}

// passage is the law of the first time in a set of states.
type passage struct {
	mean   float64 // given that it happens
	chance float64
	sure   bool // no path avoids the set for ever, however small its chance
}

func firstPassage(ctx context.Context, c *chain, initial []float64, target []bool) (passage, error) {
	if !slices.Contains(target, true) {
		return passage{mean: math.NaN()}, nil
	}
	d := findClasses(c, initial, target)
	sure := !slices.ContainsFunc(d.closedClasses(), func(members []int32) bool { return !target[members[0]] })
	times, err := d.absorb(ctx, initial)
	if sure && errors.Is(err, errEndless) {
		return passage{mean: math.Inf(1), chance: 1, sure: true}, nil
	}
	if err != nil {
		return passage{}, err
	}
	chance := massIn(target, times)
	for _, members := range d.closedClasses() {
		for _, state := range members {
			times[state] = 0
		}
	}
	if sure {
		return passage{mean: slice.Sum(times), chance: 1, sure: true}, nil
	}
	// Each moment counts with the chance that the target still follows it: the share of it that is absorbed there.
	weighted, err := d.absorb(ctx, times)
	if err != nil {
		return passage{}, err
	}
	return passage{mean: massIn(target, weighted) / chance, chance: min(chance, 1)}, nil
}

func massOf(states []int32, x []float64) (mass float64) {
	for _, state := range states {
		mass += x[state]
	}
	return mass
}

func massIn(set []bool, x []float64) (mass float64) {
	for state, in := range set {
		if in {
			mass += x[state]
		}
	}
	return mass
}
