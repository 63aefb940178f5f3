package forecast

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// firstFactor is the smoothing factor until the first fit.
const firstFactor = 0.3

// smoothing forecasts an exponentially weighted mean of the deltas.
type smoothing struct {
	record
	window
	factor  float64 // the weight of the newest delta
	fitWork float64
}

func (f *smoothing) Observe(delta float64) {
	if !usable(delta) {
		return
	}
	f.score(delta)
	f.add(delta)
	if f.count == 1 {
		f.next = delta
	}
	f.next = blend(f.next, delta, f.factor)
	if refitDue(f.count) {
		f.refit()
	}
}

func (f *smoothing) Work() float64 { return float64(smoothingUpdate*float64(f.count)) + f.fitWork }

// refit takes the factor that would have had the least squared error over the
// window, and the level that it would have reached.
func (f *smoothing) refit() {
	var buffer [shortWindow]float64
	values := f.take(buffer[:0], shortWindow)
	f.fitWork += float64(smoothingFit * float64(len(values)))

	unit := 0x1p-1000 // errors are measured in it, so that their squares stay in range
	for _, v := range values {
		unit = max(unit, math.Abs(v))
	}
	factors := [...]float64{0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.75, 1}
	var levels, sums [len(factors)]float64
	start, perUnit := slice.Mean(values), 1/unit
	for _, v := range values {
		v = float64((v - start) * perUnit)
		for i, factor := range &factors {
			e := v - levels[i]
			sums[i] += float64(e * e)
			levels[i] += float64(factor * e)
		}
	}
	best := floats.MinIdx(sums[:])
	f.factor = factors[best]
	f.next = start + float64(levels[best]*unit)
}
