package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// drawDelay draws the length of a new timer.
func (m *Machine) drawDelay(g *group) float64 {
	args := g.timer.args
	if args == nil {
		m.args = m.args[:0]
		for _, e := range g.timer.exprs {
			m.args = append(m.args, expr.Eval(e, m.words[m.base:]))
		}
		args = m.args
		if err := g.timer.law.Check(args); err != nil {
			m.failLaw(g, err)
			return 1
		}
	}
	switch g.timer.law {
	case petri.Deterministic:
		return args[0]
	case petri.ExponentialRate:
		return random.Exp(m.draws.Uint64()) / args[0]
	case petri.ExponentialMean:
		return random.Exp(m.draws.Uint64()) * args[0]
	case petri.Uniform:
		return args[0] + m.unit()*(args[1]-args[0])
	case petri.Triangular:
		return triangular(m.unit(), args[0], args[1], args[2])
	case petri.Erlang:
		return m.gamma(args[0]) * args[1] / args[0]
	case petri.Gamma:
		return m.gamma(args[0]) * args[1]
	case petri.Weibull:
		return args[1] * math.Pow(random.Exp(m.draws.Uint64()), 1/args[0])
	case petri.Lognormal:
		return math.Exp(args[0] + args[1]*m.normals.NormFloat64())
	case petri.Normal:
		return m.positiveNormal(args[0], args[1])
	case petri.Pareto:
		return args[1] * math.Exp(random.Exp(m.draws.Uint64())/args[0])
	}
	return args[m.normals.IntN(len(args))]
}

func (m *Machine) unit() float64 { return random.Unit(m.draws.Uint64()) }

func triangular(u, low, mode, high float64) float64 {
	width := high - low
	if u*width < mode-low {
		return low + math.Sqrt(u*width)*math.Sqrt(mode-low)
	}
	return max(low, high-math.Sqrt((1-u)*width)*math.Sqrt(high-mode))
}

// gamma draws with scale 1, by Marsaglia and Tsang's method.
func (m *Machine) gamma(shape float64) float64 {
	if shape < 1 {
		return m.gamma(shape+1) * math.Pow(m.unit(), 1/shape)
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		x := m.normals.NormFloat64()
		v := 1 + c*x
		if v <= 0 {
			continue
		}
		v *= v * v
		if u := m.unit(); u < 1-0.0331*x*x*x*x || math.Log(u) < x*x/2+d*(1-v+math.Log(v)) {
			return d * v
		}
	}
}

// positiveNormal draws a normal variate given that it is not negative.
func (m *Machine) positiveNormal(mean, sd float64) float64 {
	for mean >= 0 {
		if x := mean + sd*m.normals.NormFloat64(); x >= 0 {
			return x
		}
	}
	// Far in the tail nearly every plain draw would fail; Robert's exponential proposal takes about one.
	cut := -mean / sd
	if math.IsInf(cut, 0) {
		return 0
	}
	rate := cut/2 + math.Hypot(cut/2, 1)
	for {
		excess := random.Exp(m.draws.Uint64()) / rate
		if miss := excess - 1/rate; m.unit() <= math.Exp(-miss*miss/2) {
			return sd * excess
		}
	}
}
