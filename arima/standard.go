package arima

import "math"

// negligible is the share of a sum of squares below which what is left of it is
// rounding error.
const negligible = 1e-13

// standard is a differenced series brought near unit size, so that no square
// overflows or vanishes. The original is level + w·2^exponent.
type standard struct {
	w        []float64
	d        int
	level    float64 // the sample mean if d is 0, otherwise 0
	exponent int
}

// standardise differences x d times, or centres it if d is 0. A constant series
// becomes exact zeros.
func standardise(x []float64, d int) standard {
	s := standard{d: d}
	if len(x) <= d {
		return s
	}
	w := make([]float64, len(x))
	s.exponent = rescale(w, x)
	for range d {
		for t := range len(w) - 1 {
			w[t] = w[t+1] - w[t]
		}
		w = w[:len(w)-1]
	}
	if d == 0 {
		first := w[0]
		sum := 0.0
		for _, v := range w {
			sum += v - first
		}
		mean := sum / float64(len(w))
		for t, v := range w {
			w[t] = (v - first) - mean
		}
		s.level = math.Ldexp(first+mean, s.exponent)
	}
	s.exponent += rescale(w, w)
	s.w = w
	return s
}

// rescale sets dst to x divided by a power of two, which loses no digit, and
// returns that power.
func rescale(dst, x []float64) int {
	var largest float64
	for _, v := range x {
		if a := math.Abs(v); a > largest {
			largest = a
		}
	}
	_, exponent := math.Frexp(largest)
	exponent = max(exponent, -1000) // keeps the factor finite
	factor := math.Ldexp(1, -exponent)
	for t, v := range x {
		dst[t] = v * factor
	}
	return exponent
}

// hasMean reports whether a model of s estimates a mean.
func (s standard) hasMean() bool { return s.d == 0 }
