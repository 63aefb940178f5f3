package stats

import (
	"slices"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// Truncation returns how many parts of a series to drop as warm-up: a power of two, and at most two thirds of them.
// It is not settled if the most is best. A series that is too short, constant or growing has no say, and gets 0.
//
// It minimises White's marginal standard error (MSER). That has a flat minimum, and where it lies is mostly noise,
// so the shortest warm-up that comes near the minimum is taken, and then doubled where that costs little.
func Truncation(s Series) (parts int, settled bool) {
	const near = 1.15
	n := len(s.Deviations)
	if n < MinParts || s.degenerate() != Sound || s.grows() {
		return 0, true
	}
	var errors []float64
	for drop := 1; 3*drop <= 2*n; drop *= 2 {
		errors = append(errors, marginalError(s.Deviations[drop:]))
	}
	noise := float64(rounding * rounding * marginalError(s.Deviations))
	goodEnough := float64(near*slices.Min(errors)) + noise
	choice := slices.IndexFunc(errors, func(e float64) bool { return e <= goodEnough })
	parts = 1 << choice
	if choice > 0 && 2*parts <= n/4 {
		parts *= 2
	}
	return parts, choice < len(errors)-1
}

func marginalError(values []float64) float64 {
	mean, squares := slice.Mean(values), 0.0
	for _, v := range values {
		squares += float64((v - mean) * (v - mean))
	}
	return squares / float64(len(values)) / float64(len(values))
}
