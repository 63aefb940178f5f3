package arima

import (
	"math"

	"github.com/spnsim/spnsim/internal/support/portable"
)

// ACF returns the sample autocorrelations of x at lags 1 to lags, with the mean
// removed and the divisor len(x). They are 0 for a constant series and at lags
// that x is too short for, and NaN if x holds a value that is not finite.
func ACF(x []float64, lags int) []float64 {
	return autocorrelations(standardise(x, 0).w, lags)
}

// PACF returns the sample partial autocorrelations of x at lags 1 to lags, by
// the Durbin-Levinson recursion on its [ACF].
func PACF(x []float64, lags int) []float64 {
	r := ACF(x, lags)
	partial := make([]float64, len(r))
	ar, previous := make([]float64, len(r)), make([]float64, len(r))
	unexplained := 1.0
	for k := range min(len(r), len(x)-1) {
		if unexplained < negligible {
			break
		}
		sum := r[k]
		for j := range k {
			sum -= float64(previous[j] * r[k-1-j])
		}
		partial[k] = sum / unexplained
		for j := range k {
			ar[j] = previous[j] - float64(partial[k]*previous[k-1-j])
		}
		ar[k] = partial[k]
		unexplained *= 1 - float64(partial[k]*partial[k])
		ar, previous = previous, ar
	}
	return partial
}

// ljungBox is the portmanteau test that residuals are white noise, over lags 1
// to lags, after a model with the given number of AR and MA coefficients. A
// small p rejects the model; p is NaN when no degree of freedom is left.
func ljungBox(residuals []float64, lags, coefficients int) (p float64) {
	lags = min(lags, len(residuals)-1)
	n := float64(len(residuals))
	statistic := 0.0
	for k, r := range ACF(residuals, lags) {
		statistic += n * (n + 2) * r * r / (n - float64(k+1))
	}
	if lags <= max(coefficients, 0) || math.IsNaN(statistic) {
		return math.NaN()
	}
	return portable.GammaTail(float64(lags-coefficients)/2, statistic/2)
}

// differences returns how often x must be differenced, at most limit times, before
// the KPSS test at the 5% level accepts it as stationary.
func differences(x []float64, limit int) int {
	const critical = 0.463 // Kwiatkowski, Phillips, Schmidt and Shin, level stationarity
	for d := range limit {
		w := standardise(x, d).w
		if d > 0 {
			w = standardise(w, 0).w
		}
		if kpss(w) <= critical {
			return d
		}
	}
	return limit
}

// kpss returns the KPSS statistic of a centred series, or 0 if it has none.
func kpss(w []float64) float64 {
	n := float64(len(w))
	squares := portable.Dot(w, w)
	if squares == 0 || math.IsNaN(squares) {
		return 0
	}
	lags := int(3 * math.Sqrt(n) / 13)
	longRun := 1.0
	for k, r := range autocorrelations(w, lags) {
		longRun += float64(2 * r * (1 - float64(k+1)/float64(lags+1)))
	}
	var partial, sum float64
	for _, v := range w {
		partial += v
		sum += float64(partial * partial)
	}
	return sum / (n * squares * longRun)
}

// autocorrelations is ACF for a series that is already centred.
func autocorrelations(w []float64, lags int) []float64 {
	r := make([]float64, max(lags, 0))
	squares := portable.Dot(w, w)
	if squares == 0 {
		return r
	}
	for k := range min(lags, len(w)-1) {
		r[k] = portable.Dot(w[k+1:], w[:len(w)-k-1]) / squares
	}
	return r
}
