package arima

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

// MinPairs is the fewest pairs of values from which [Correlate] gives a correlation.
const MinPairs = 5

// z95 is how many standard errors hold 95% of a normal distribution.
const z95 = 1.96

// Correlations describe a series with gaps, from lag 1 on.
type Correlations struct {
	// Pairs counts the values that are present together with the one a lag before.
	Pairs []int
	// ACF is NaN at a lag with fewer than [MinPairs] pairs.
	ACF []float64
	// PACF is NaN from the first lag at which the ACF is NaN or stops being positive
	// definite. That can happen because each lag has different pairs.
	PACF []float64
	// ACFBand bounds 95% of the correlations of white noise that has the same gaps, and
	// PACFBand those of a series whose PACF is 0 from that lag on. Each is NaN where its correlation is.
	ACFBand, PACFBand []float64
}

// Correlate returns the correlations of x, in which NaN is a gap, as R's acf does
// with na.pass: the products of the m pairs at lag k are summed and divided by m + k.
func Correlate(x []float64, lags int) Correlations {
	r, pairs, n := pairwise(x, lags)
	c := Correlations{Pairs: pairs, ACF: gaps(len(r)), PACF: gaps(len(r)), ACFBand: gaps(len(r)), PACFBand: gaps(len(r))}
	for k, m := range pairs {
		if m >= MinPairs {
			divisor := float64(m + k + 1)
			c.ACF[k] = clamp(r[k]*n/divisor, 1)
			c.ACFBand[k] = z95 * math.Sqrt(float64(m)) / divisor
		}
	}
	var ar []float64
	unexplained := 1.0
	for k, sum := range c.ACF {
		for j, a := range ar {
			sum -= a * c.ACF[k-1-j]
		}
		partial := sum / unexplained
		if math.IsNaN(partial) || math.Abs(partial) >= 1 {
			break
		}
		c.PACF[k] = partial
		c.PACFBand[k] = min(1, math.Hypot(c.ACFBand[k], z95*amplified(ar, unexplained, float64(pairs[k]), n)))
		ar = levinson(ar, partial)
		unexplained *= 1 - partial*partial
	}
	return c
}

// amplified returns the standard error that scattered gaps add to the partial autocorrelation
// that follows an autoregression, beyond what they add to that of white noise.
//
// That partial is the ACF filtered twice by the AR polynomial, over the unexplained variance.
// Without gaps the errors of the lags cancel in the filter. Those that come from which
// values are missing pass through it once, and those from which pairs are missing twice.
func amplified(ar []float64, unexplained, pairs, n float64) float64 {
	// Later lags add little, and would make many lags slow.
	once := append([]float64{-1}, ar[:min(len(ar), 100)]...)
	twice := make([]float64, 2*len(once))
	for i, a := range once {
		floats.AddScaled(twice[i:i+len(once)], a, once)
	}
	lost := 1 - pairs/n
	ofValues := 2 * lost / n * (floats.Dot(once, once)/unexplained - 1)
	ofPairs := lost * lost / pairs * (floats.Dot(twice, twice)/(unexplained*unexplained) - 1)
	return math.Sqrt(ofValues + ofPairs)
}

// pairwise returns, for each lag, the sum of the products of the pairs as a share of the
// sum of squares, and the number of pairs. n is the number of values.
func pairwise(x []float64, lags int) (r []float64, pairs []int, n float64) {
	centred := standardise(present(x), 0).w
	w, seen := make([]float64, len(x)), make([]float64, len(x))
	for t, v := range x {
		if !math.IsNaN(v) {
			w[t], seen[t] = centred[0], 1
			centred = centred[1:]
		}
	}
	r = autocorrelations(w, lags)
	pairs = make([]int, len(r))
	for k := range min(lags, len(x)-1) {
		pairs[k] = int(floats.Dot(seen[k+1:], seen[:len(x)-k-1]))
	}
	return r, pairs, floats.Sum(seen)
}

// ljungBoxOfPairs returns the p-value of ljungBox for residuals with gaps. Each lag is
// weighed by its own pairs, and one with too few is left out.
//
// Without gaps a fit takes one degree of freedom for each coefficient. With them it takes
// less: absorbed[k]·absorbed[j] is what it takes off the covariance of two lags' terms. The
// statistic is held to the gamma distribution with the mean and variance that are left.
func ljungBoxOfPairs(residuals []float64, absorbed [][]float64) float64 {
	r, pairs, n := pairwise(residuals, len(absorbed))
	var statistic, mean, variance float64
	for k, m := range pairs {
		if m < MinPairs {
			continue
		}
		statistic += n * (n + 2) * r[k] * r[k] / float64(m)
		for j, other := range absorbed {
			covariance := -floats.Dot(absorbed[k], other)
			if j == k {
				covariance++
				mean += covariance
			}
			if pairs[j] >= MinPairs {
				variance += 2 * covariance * covariance
			}
		}
	}
	if mean < 1 || math.IsNaN(mean+statistic) {
		return math.NaN()
	}
	return mathext.GammaIncRegComp(mean*mean/variance, statistic*mean/variance)
}

// levinson extends AR coefficients, in place, by a lag with the given partial autocorrelation.
func levinson(ar []float64, partial float64) []float64 {
	for i, j := 0, len(ar)-1; i <= j; i, j = i+1, j-1 {
		ar[i], ar[j] = ar[i]-partial*ar[j], ar[j]-partial*ar[i]
	}
	return append(ar, partial)
}

// present returns x with its gaps closed up.
func present(x []float64) []float64 { return slices.DeleteFunc(slices.Clone(x), math.IsNaN) }

func gaps(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

func clamp(v, bound float64) float64 { return max(-bound, min(v, bound)) }
