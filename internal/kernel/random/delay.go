package random

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spnsim/spnsim/internal/support/portable"
	"github.com/spnsim/spnsim/petri"
)

// Sampler draws from distributions. Set Draws to a step's identity first.
type Sampler struct {
	Draws
	library *rand.Rand // over Draws, for indices and uniform variates
}

// Init makes a sampler ready, in the place where it stays.
func (s *Sampler) Init() { s.library = rand.New(&s.Draws) }

// Shortest returns a time that no delay of a law falls below.
func Shortest(law petri.Law, args []float64) float64 {
	switch law {
	case petri.Deterministic, petri.Uniform, petri.Triangular:
		return args[0]
	case petri.Pareto:
		return args[1]
	case petri.Empirical:
		return slices.Min(args)
	}
	return 0
}

// Delay draws from a law whose arguments have been checked.
func (s *Sampler) Delay(law petri.Law, args []float64) float64 {
	switch law {
	case petri.Deterministic:
		return args[0]
	case petri.ExponentialRate:
		return s.Exp() / args[0]
	case petri.ExponentialMean:
		return s.Exp() * args[0]
	case petri.Uniform:
		return args[0] + float64(s.Unit()*(args[1]-args[0]))
	case petri.Triangular:
		return triangular(s.Unit(), args[0], args[1], args[2])
	case petri.Erlang:
		return s.gamma(args[0]) * args[1] / args[0]
	case petri.Gamma:
		return s.gamma(args[0]) * args[1]
	case petri.Weibull:
		return args[1] * portable.Pow(s.Exp(), 1/args[0])
	case petri.Lognormal:
		return portable.Exp(args[0] + float64(args[1]*s.normal()))
	case petri.Normal:
		return s.positiveNormal(args[0], args[1])
	case petri.Pareto:
		return args[1] * portable.Exp(s.Exp()/args[0])
	}
	return args[s.library.IntN(len(args))]
}

// Unit draws from the open interval (0, 1).
func (s *Sampler) Unit() float64 { return Unit(s.Uint64()) }

// Exp draws an exponential variate with mean 1.
func (s *Sampler) Exp() float64 { return Exp(s.Uint64()) }

func triangular(u, low, mode, high float64) float64 {
	width := high - low
	if u*width < mode-low {
		return low + float64(math.Sqrt(u*width)*math.Sqrt(mode-low))
	}
	return max(low, high-float64(math.Sqrt((1-u)*width)*math.Sqrt(high-mode)))
}

// gamma draws with scale 1, by Marsaglia and Tsang's method.
func (s *Sampler) gamma(shape float64) float64 {
	if shape < 1 {
		return s.gamma(shape+1) * portable.Pow(s.Unit(), 1/shape)
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		x := s.normal()
		v := 1 + float64(c*x)
		if v <= 0 {
			continue
		}
		v = float64(v * v * v)
		u := s.Unit()
		squeezed := u < 1-float64(0.0331*x*x*x*x) // spares nearly all draws the logarithms
		if squeezed || portable.Log(u) < float64(x*x/2)+float64(d*(1-v+portable.Log(v))) {
			return d * v
		}
	}
}

// positiveNormal draws a normal variate given that it is not negative.
func (s *Sampler) positiveNormal(mean, sd float64) float64 {
	for mean >= 0 {
		if x := mean + float64(sd*s.normal()); x >= 0 {
			return x
		}
	}
	// Far in the tail nearly every plain draw would fail; Robert's exponential proposal takes about one.
	cut := -mean / sd
	if math.IsInf(cut, 0) {
		return 0
	}
	rate := float64(cut/2) + portable.Hypot(cut/2, 1)
	for {
		excess := s.Exp() / rate
		miss := excess - 1/rate
		if s.Unit() <= portable.Exp(-miss*miss/2) {
			return sd * excess
		}
	}
}
