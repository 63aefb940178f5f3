package naive

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spnsim/spnsim/petri"
)

func sample(rng *rand.Rand, law petri.Law, args []float64) float64 {
	switch law {
	case petri.ExponentialRate:
		return rng.ExpFloat64() / args[0]
	case petri.ExponentialMean:
		return rng.ExpFloat64() * args[0]
	case petri.Uniform:
		return distuv.Uniform{Min: args[0], Max: args[1], Src: rng}.Rand()
	case petri.Triangular:
		if args[0] < args[2] {
			return distuv.NewTriangle(args[0], args[2], args[1], rng).Rand()
		}
	case petri.Erlang:
		return distuv.Gamma{Alpha: args[0], Beta: args[0] / args[1], Src: rng}.Rand()
	case petri.Gamma:
		return distuv.Gamma{Alpha: args[0], Beta: 1 / args[1], Src: rng}.Rand()
	case petri.Weibull:
		return distuv.Weibull{K: args[0], Lambda: args[1], Src: rng}.Rand()
	case petri.Lognormal:
		return distuv.LogNormal{Mu: args[0], Sigma: args[1], Src: rng}.Rand()
	case petri.Normal:
		if mean, sd := args[0], args[1]; sd > 0 {
			return truncatedNormal(rng, mean, sd)
		}
	case petri.Pareto:
		return distuv.Pareto{Alpha: args[0], Xm: args[1], Src: rng}.Rand()
	case petri.Empirical:
		return args[rng.IntN(len(args))]
	}
	return args[0]
}

// truncatedNormal draws a normal variate given that it is not negative.
func truncatedNormal(rng *rand.Rand, mean, sd float64) float64 {
	const farTail = 5 // in sds
	cut := -mean / sd
	if cut < farTail {
		// By inversion from the upper tail, which keeps its precision when little is left above 0.
		above := distuv.UnitNormal.CDF(-cut)
		return max(mean-sd*distuv.UnitNormal.Quantile(above*(1-rng.Float64())), 0)
	}
	// By Marsaglia's method, since from 38 sds on the tail's mass is 0 as a float.
	for {
		squared := 2 * rng.ExpFloat64()
		x := math.Hypot(cut, math.Sqrt(squared))
		u := rng.Float64()
		if u*x <= cut {
			return sd * (squared / (x + cut)) // x - cut, without the cancellation
		}
	}
}
