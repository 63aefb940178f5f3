package forecast

import (
	"slices"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// maxRatio bounds median/mean, which stragglers can inflate by bringing the mean
// of a window near 0. For deltas that are not negative it is at most 2.
const maxRatio = 2

// median forecasts the running mean times median/mean. That ratio depends only
// on the shape of the distribution, so it needs to be estimated but rarely.
type median struct {
	record
	window
	ratio   float64
	fitWork float64
}

func (f *median) Observe(delta float64) {
	if !usable(delta) {
		return
	}
	f.score(delta)
	f.add(delta)
	if refitDue(f.count) {
		f.refit()
	}
	f.next = f.ratio * f.mean
}

func (f *median) Work() float64 { return float64(medianUpdate*float64(f.count)) + f.fitWork }

func (f *median) refit() {
	var buffer [shortWindow]float64
	values := f.take(buffer[:0], shortWindow)
	n := len(values)
	f.fitWork += medianFit * float64(n)
	slices.Sort(values)
	middle := (values[(n-1)/2] + values[n/2]) / 2
	if mean := slice.Mean(values); mean != 0 {
		f.ratio = min(max(middle/mean, 0), maxRatio)
	} else if middle == 0 {
		f.ratio = 0
	}
}
