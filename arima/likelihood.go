package arima

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// candidate is an estimate for a gappy series. Its AR and MA parts are each held as the
// inverse tanh of their partial autocorrelations, so that any numbers give a model that
// is stationary and invertible.
type candidate struct {
	p, q     int
	free     []float64 // p for the AR part, q for the MA part, the mean
	variance float64   // of the noise
	deviance float64   // -2 log likelihood, less a constant
}

func newCandidate(p, q int) candidate { return candidate{p: p, q: q, free: make([]float64, p+q+1)} }

func (m candidate) partials() []float64 { return slice.Map(m.free[:m.p], math.Tanh) }
func (m candidate) mean() float64       { return m.free[m.p+m.q] }
func (m candidate) ar() []float64       { return coefficients(m.free[:m.p]) }

func (m candidate) ma() []float64 {
	ma := coefficients(m.free[m.p : m.p+m.q])
	floats.Scale(-1, ma)
	return ma
}

func coefficients(free []float64) (ar []float64) {
	for _, v := range free {
		ar = levinson(ar, math.Tanh(v))
	}
	return ar
}

// resized returns the model cut, or padded with zeros, to another order.
func (m candidate) resized(p, q int) candidate {
	other := newCandidate(p, q)
	copy(other.free[:p], m.free[:m.p])
	copy(other.free[p:p+q], m.free[m.p:m.p+m.q])
	other.free[p+q] = m.mean()
	return other
}

// gappy is a series with gaps, from its first value on and brought near unit size.
// The original is level + x·2^exponent.
type gappy struct {
	x        []float64
	d        int
	level    float64 // the sample mean if d is 0, otherwise the first value
	slope    float64 // from the first value to the second if d is 2, otherwise 0
	exponent int
	given    int     // how many values the likelihood takes as given; at least d
	n        float64 // how many are left
	rounding float64 // the variance that rounding leaves in the errors of a perfect model
}

func newGappy(x []float64, d, given int) *gappy {
	isValue := func(v float64) bool { return !math.IsNaN(v) }
	x = x[slices.IndexFunc(x, isValue):]
	values := standardise(present(x), 0)
	s := &gappy{x: slices.Clone(x), d: d, level: values.level, exponent: values.exponent, given: given}
	s.n = float64(len(values.w) - given)
	origin := 0.0
	if d > 0 {
		s.level, origin = x[0], values.w[0]
	}
	s.rounding = max(exact*floats.Dot(values.w, values.w)/s.n, faded)
	for t, v := range x {
		if isValue(v) {
			s.x[t] = values.w[0] - origin
			values.w = values.w[1:]
		}
	}
	if d == 2 {
		second := 1 + slices.IndexFunc(x[1:], isValue)
		s.slope = s.x[second] / float64(second)
	}
	return s
}

// run filters the series under m, and returns the filter at its end. It calls visit with each
// time after the given values, the prediction for it and the variance of that.
func (s *gappy) run(m candidate, visit func(t int, predicted, variance float64)) *filter {
	f := newFilter(s, m)
	given := s.given
	for t, v := range s.x {
		predicted, variance := f.step(v)
		if given == 0 {
			visit(t, predicted, variance)
		} else if !math.IsNaN(v) {
			given--
		}
	}
	return f
}

// evaluated returns m with its best noise variance and its deviance, which is NaN if
// rounding overwhelms the filter.
func (s *gappy) evaluated(m candidate) candidate {
	var squares, logs float64
	s.run(m, func(t int, predicted, variance float64) {
		if e := s.x[t] - predicted; !math.IsNaN(s.x[t]) {
			squares += e * e / variance
			logs += math.Log(variance)
		}
	})
	// All perfect fits tie, so that the smallest wins.
	m.variance = max(squares/s.n, s.rounding)
	m.deviance = s.n*math.Log(m.variance) + logs
	return m
}

func (s *gappy) perfect(m candidate) bool { return m.variance <= s.rounding }

// edge keeps a partial autocorrelation 2e-7 short of ±1, where the filter runs out of digits.
const edge = 8

// maximise improves m by damped Fisher scoring. The tolerance is in units of deviance.
func (s *gappy) maximise(m candidate, limit effort) candidate {
	m = s.evaluated(m)
	damping := 1e-3
	for range limit.steps {
		if s.perfect(m) {
			break
		}
		information := s.information(m, 0)
		next := s.stepped(m, information, damping)
		for math.IsNaN(next.deviance) || next.deviance > m.deviance {
			damping = max(10*damping, 1e-3)
			if damping > 1e4 {
				return m
			}
			next = s.stepped(m, information, damping)
		}
		gain := m.deviance - next.deviance
		m = next
		if gain <= limit.tolerance {
			break
		}
		damping /= 5
	}
	return m
}

// stepped returns m after one step of scoring.
func (s *gappy) stepped(m candidate, information gram, damping float64) candidate {
	g := gram{information.size, slices.Clone(information.a)}
	for i := range m.p + m.q {
		g.row(i)[i] += damping * s.n
	}
	g.factor()
	step := make([]float64, g.size-1)
	g.solve(step)
	m.free = slices.Clone(m.free)
	for i := range m.free {
		m.free[i] = clamp(m.free[i]+step[i], edge)
	}
	return s.evaluated(m)
}

// information returns the normal equations of a scoring step from m, in m.free and then the
// log of the noise variance. Each value gives two rows of a regression: its error tells how
// the prediction should move, and its squared error how the variance should. The derivatives
// come from filters with one number nudged, which run side by side so that nothing is stored.
// The errors at the given number of lags follow as further regressors.
func (s *gappy) information(m candidate, lags int) gram {
	const nudge = 1e-6
	free := len(m.free)
	nudged := make([]*filter, m.p+m.q, free)
	if s.d == 0 {
		nudged = nudged[:free]
	}
	for i := range nudged {
		other := m.resized(m.p, m.q)
		other.free[i] += nudge
		nudged[i] = newFilter(s, other)
	}
	g := newGram(free + 1 + lags)
	ofError, ofSquare := make([]float64, g.size), make([]float64, g.size)
	ofSquare[free] = 1 / math.Sqrt2
	target := g.size - 1
	earlier := ofError[free+1 : target]
	next := 0
	s.run(m, func(t int, predicted, variance float64) {
		if math.IsNaN(s.x[t]) {
			push(earlier, 0)
			return
		}
		deviation := math.Sqrt(variance * m.variance)
		for i, f := range nudged {
			for _, v := range s.x[next:t] {
				f.step(v)
			}
			otherPredicted, otherVariance := f.step(s.x[t])
			ofError[i] = (otherPredicted - predicted) / nudge / deviation
			ofSquare[i] = (otherVariance/variance - 1) / nudge / math.Sqrt2
		}
		next = t + 1
		e := (s.x[t] - predicted) / deviation
		ofError[target] = e
		ofSquare[target] = (e*e - 1) / math.Sqrt2
		for i := range g.size {
			floats.AddScaled(g.row(i), ofError[i], ofError[:i+1])
			floats.AddScaled(g.row(i), ofSquare[i], ofSquare[:i+1])
		}
		push(earlier, e)
	})
	return g
}

// absorbed returns, for each lag, the correlations of the errors at that lag with the
// independent directions in which a fit can move the predictions.
func (s *gappy) absorbed(m candidate, lags int) [][]float64 {
	g := s.information(m, lags)
	fitted := len(m.free) + 1
	squares := make([]float64, lags)
	for k := range lags {
		squares[k] = g.row(fitted + k)[fitted+k]
	}
	g.factor()
	rows := make([][]float64, lags)
	for k := range rows {
		rows[k] = g.row(fitted + k)[:fitted]
		floats.Scale(1/math.Sqrt(max(squares[k], faded)), rows[k])
	}
	return rows
}

// model reports m in the units of the original series.
func (s *gappy) model(m candidate) *Model {
	out := &Model{Order: Order{m.p, s.d, m.q}, AR: m.ar(), MA: m.ma(), AIC: math.Inf(-1), LjungBoxP: 1}
	level := s.level + math.Ldexp(m.mean(), s.exponent)
	parameters := m.p + m.q + 1
	if s.d == 0 {
		out.Mean = level
		parameters++
	}
	residuals := gaps(len(s.x))
	f := s.run(m, func(t int, predicted, variance float64) { residuals[t] = (s.x[t] - predicted) / math.Sqrt(variance) })

	// The predictor is made to carry whatever gives the filter's forecasts.
	out.end = Predictor{level: level, lags: weights(out.AR, s.d, out.MA)}
	lags := out.end.lags
	for i := range lags {
		predicted, _ := f.step(math.NaN())
		forecast := math.Ldexp(predicted-m.mean(), s.exponent)
		lags[i].carried += forecast
		for j := range lags[i+1:] {
			lags[i+1+j].carried -= lags[j].ar * forecast
		}
		out.end.next = lags[0].carried
	}
	if !s.perfect(m) {
		out.Sigma2 = math.Ldexp(m.variance, 2*s.exponent)
		out.AIC = m.deviance + s.n*(math.Log(2*math.Pi)+1+2*float64(s.exponent)*math.Ln2) + 2*float64(parameters)
		out.LjungBoxP = ljungBoxOfPairs(residuals, s.absorbed(m, portmanteauLags(m.p+m.q)))
	}
	return out
}
