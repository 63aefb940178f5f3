package forecast

import "math"

const (
	// memory is about how many observations count as recent.
	memory = 32
	// maxConfidence leaves an LP some optimism even after perfect forecasts.
	maxConfidence = 0.99
	// largest bounds a delta, so that no sum of deltas overflows.
	largest = 1e300
)

// record is what every forecaster keeps: its forecast, the running mean, and how
// well it has done lately.
type record struct {
	count    int64
	next     float64
	mean     float64
	size     float64 // recent mean of |delta|
	absError float64 // recent mean of |delta - forecast|
}

// usable reports whether delta is a number that can be averaged.
func usable(delta float64) bool { return math.Abs(delta) <= largest }

// score counts delta, and judges the forecast that was made for it.
func (r *record) score(delta float64) {
	r.count++
	weight := 1 / float64(r.count)
	r.mean += float64(weight * (delta - r.mean))
	if r.count > memory {
		weight = 1.0 / memory
	}
	r.size = blend(r.size, math.Abs(delta), weight)
	r.absError = blend(r.absError, math.Abs(delta-r.next), weight)
}

// blend moves an average towards value.
func blend(average, value, weight float64) float64 {
	average += float64(weight * (value - average))
	if math.Abs(average) < 0x1p-1010 {
		return 0 // a run of zeros would leave it among the slow subnormal numbers
	}
	return average
}

// Forecast implements [Forecaster]. The confidence is a half when recent errors
// are as large as the deltas themselves, and less while there have been few.
func (r *record) Forecast() (delta, confidence float64) {
	n := float64(r.count)
	if r.absError == 0 {
		return r.next, maxConfidence * n / (n + 2)
	}
	return r.next, maxConfidence * n / (n + 2) * (r.size / (r.size + r.absError))
}
