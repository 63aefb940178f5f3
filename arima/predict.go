package arima

import (
	"math"
	"slices"
)

// Predictor predicts a series one step ahead with fixed coefficients. It is the
// recursion that the Durbin-Levinson predictor settles into on a long series.
// A step costs max(P+D, Q) multiply-add pairs and allocates nothing.
type Predictor struct {
	level    float64 // taken off each value, so that a large mean costs no digits
	constant float64
	next     float64 // the prediction, less level
	lags     []lag
}

// lag holds the weights of the value and the error that lie so many steps back,
// and what the past adds to the prediction that many steps ahead.
type lag struct{ ar, ma, carried float64 }

// Predictor returns a new predictor that stands at the end of the fitted series.
func (m *Model) Predictor() *Predictor {
	p := m.end
	p.lags = slices.Clone(p.lags)
	return &p
}

// Forecast returns the expected values of the next steps of the series.
func (m *Model) Forecast(steps int) []float64 {
	p := m.Predictor()
	out := make([]float64, max(steps, 0))
	for i := range out {
		out[i] = p.Next()
		p.advance(p.next, 0)
	}
	return out
}

// Next returns the prediction of the next value.
func (p *Predictor) Next() float64 { return p.level + p.next }

// Observe takes the next value of the series, which must be finite.
func (p *Predictor) Observe(value float64) {
	value -= p.level
	e := value - p.next
	if math.Abs(e) < 0x1p-1022 {
		e = 0 // subnormal numbers are slow, and a decaying error would stay among them
	}
	p.advance(value, e)
}

func (p *Predictor) advance(value, e float64) {
	var carried, sum float64
	for i := len(p.lags) - 1; i >= 0; i-- {
		l := &p.lags[i]
		sum = carried + float64(l.ar*value) + float64(l.ma*e)
		carried, l.carried = l.carried, sum
	}
	p.next = p.constant + sum
}

// weights returns the lags of a model as a recursion on the undifferenced series.
func weights(ar []float64, d int, ma []float64) []lag {
	lags := make([]lag, max(len(ar)+d, len(ma)))
	for i, a := range ar {
		lags[i].ar = a
	}
	for j, b := range ma {
		lags[j].ma = b
	}
	for range d { // multiply the AR polynomial by 1 - B
		for i := len(lags) - 1; i > 0; i-- {
			lags[i].ar -= lags[i-1].ar
		}
		lags[0].ar++
	}
	return lags
}

// predictor returns m as a recursion on the undifferenced series x, at its end.
func (s *estimator) predictor(x []float64, m arma) Predictor {
	p := Predictor{
		level:    s.level,
		constant: math.Ldexp(m.constant(), s.exponent),
		lags:     weights(m.ar(), s.d, m.ma()),
	}
	p.next = p.constant
	if s.d > 0 {
		p.level = x[len(x)-1]
	}
	for t := len(x) - len(p.lags); t < len(x); t++ {
		var e float64
		if t >= s.d {
			e = math.Ldexp(s.e[t-s.d], s.exponent)
		}
		p.advance(x[t]-p.level, e)
	}
	return p
}
