package solve

import (
	"context"
	"errors"
	"math"

	"github.com/spnsim/spnsim/internal/support/slice"
)

var errUnconverged = errors.New("the chain is too large to eliminate, and no iteration on it converged; " +
	"make the net smaller or its rates less far apart, or simulate it with run")

// stationary returns the stationary distribution of an irreducible chain, by the cheapest method that proves right.
func stationary(ctx context.Context, c *chain) ([]float64, error) {
	if c.size() == 1 {
		return []float64{1}, nil
	}
	if err := stationaryCost.afford(c.size(), len(c.to)); err != nil {
		return nil, err
	}
	in := c.reversed()
	eliminateWithin := func(work float64) func() ([]float64, error) {
		return func() ([]float64, error) { return eliminate(ctx, c, in, work) }
	}
	for _, method := range []func() ([]float64, error){
		eliminateWithin(1e7 + 1000*float64(len(c.to))),
		func() ([]float64, error) { return gaussSeidel(ctx, &balance{in, c.exitRates()}) },
		eliminateWithin(1e10),
		func() ([]float64, error) { return multilevel(ctx, &balance{in, c.exitRates()}) },
		eliminateWithin(maxWork),
	} {
		pi, err := method()
		if err == nil && math.IsNaN(slice.Sum(pi)) {
			return nil, errors.New("the rates add up to more than a float64 holds; choose a smaller unit of time")
		}
		if !errors.Is(err, errUnconverged) {
			return pi, err
		}
	}
	return nil, errUnconverged
}
