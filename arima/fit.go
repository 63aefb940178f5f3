package arima

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/support/portable"
)

// The highest order that is accepted.
const (
	maxP = 200
	maxD = 2
	maxQ = 30
)

// Order is the size of a model: P autoregressive terms (at most 200), D
// differences (at most 2) and Q moving-average terms (at most 30).
type Order struct{ P, D, Q int }

// String returns the order as in "ARIMA(1,0,2)".
func (o Order) String() string { return fmt.Sprintf("ARIMA(%d,%d,%d)", o.P, o.D, o.Q) }

// Model is a model fitted to a series. Its fields report the fit; changing them
// does not change its forecasts.
type Model struct {
	Order  Order
	AR, MA []float64
	// Mean is the mean of the process, and 0 if Order.D > 0.
	Mean float64
	// Sigma2 is the variance of the one-step errors.
	Sigma2 float64
	// AIC is Akaike's criterion from the likelihood that was maximised. It is -Inf
	// for a model that fits exactly.
	AIC float64
	// LjungBoxP is the p-value of the Ljung-Box test that the residuals are white
	// noise, over 20 lags or 5 more than the model has coefficients. A small one
	// rejects the model. It is 1 for a model that fits exactly, and NaN if the
	// series is too short for the test.
	LjungBoxP float64

	end Predictor // has seen the whole series
}

// Fit estimates a model of the given order by conditional least squares. Its MA
// part is invertible; its AR part may have unit roots, as a periodic series needs.
// The series must be finite, with more than 2·P + D + Q values.
func Fit(x []float64, order Order) (*Model, error) {
	if err := checkFit(x, order); err != nil {
		return nil, err
	}
	s := newEstimator(standardise(x, order.D))
	return s.model(x, s.minimise(s.start(order.P, order.Q), thorough(len(x)))), nil
}

// thorough is the effort of a final fit to n values. The more values, the less a
// slow crawl along a flat ridge is worth.
func thorough(n int) effort {
	return effort{steps: min(200, 10+10_000_000/n), tolerance: 1e-10}
}

// start returns the best of several rough fits: with MA terms, the sum of
// squares can have more than one minimum.
func (s *estimator) start(p, q int) arma {
	if q == 0 {
		return newARMA(p, 0)
	}
	recent := s.standard
	recent.w = latest(s.w)
	s = newEstimator(recent)
	rough := effort{steps: 50, tolerance: 1e-7}
	best := s.minimise(newARMA(p, q), rough)
	if p == 0 {
		return best
	}
	for _, part := range []arma{newARMA(p, 0), newARMA(0, q)} {
		if m := s.minimise(s.minimise(part, rough).widened(p, q), rough); m.sum < best.sum {
			best = m
		}
	}
	return best
}

// enough is how many values it takes to compare models.
const enough = 20_000

// latest returns the end of a long series, which is enough to compare models on.
func latest(x []float64) []float64 { return x[max(0, len(x)-enough):] }

func checkFit(x []float64, order Order) error {
	if err := check(x, order); err != nil {
		return err
	}
	if need := 2*order.P + order.D + order.Q + 1; len(x) < need {
		return fmt.Errorf("%v needs at least %d values, and the series has %d", order, need, len(x))
	}
	return nil
}

func check(x []float64, o Order) error {
	if min(o.P, o.D, o.Q) < 0 || o.P > maxP || o.D > maxD || o.Q > maxQ {
		return fmt.Errorf("%v is out of range: p is 0 to %d, d 0 to %d and q 0 to %d", o, maxP, maxD, maxQ)
	}
	if len(x) == 0 {
		return errors.New("the series is empty")
	}
	for t, v := range x {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("value %d of the series is %v, which is not finite", t+1, v)
		}
	}
	return nil
}

// model reports m, whose residuals are in s.e, in the units of the series x.
func (s *estimator) model(x []float64, m arma) *Model {
	out := &Model{
		Order: Order{m.p, s.d, m.q},
		AR:    slices.Clone(m.ar()), MA: slices.Clone(m.ma()),
		Mean: s.level, AIC: math.Inf(-1), LjungBoxP: 1,
		end: s.predictor(x, m),
	}
	parameters := m.p + m.q + 1
	if s.hasMean() {
		parameters++
		gain := 1.0
		for _, a := range m.ar() {
			gain -= a
		}
		// At a unit root the process has no mean, and the sample's stands in.
		if math.Abs(gain) > 1e-8 {
			out.Mean += math.Ldexp(m.constant()/gain, s.exponent)
		}
	}
	if m.sum <= exact*portable.Dot(s.w, s.w) {
		return out
	}
	residuals := s.e[m.p:]
	variance := m.sum / float64(len(residuals))
	out.Sigma2 = math.Ldexp(variance, 2*s.exponent)
	logVariance := portable.Log(2*math.Pi*variance) + float64(2*float64(s.exponent)*math.Ln2)
	out.AIC = float64(float64(len(s.w))*(logVariance+1)) + 2*float64(parameters)
	out.LjungBoxP = ljungBox(residuals, portmanteauLags(m.p+m.q), m.p+m.q)
	return out
}

// portmanteauLags is how many lags test a model with so many coefficients.
func portmanteauLags(coefficients int) int { return max(20, coefficients+5) }

// exact is the share of a sum of squares that rounding leaves in the residuals
// of a perfect model.
const exact = 1e-22
