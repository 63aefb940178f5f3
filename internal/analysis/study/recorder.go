package study

import (
	"math"
	"math/bits"
	"slices"

	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/support/lossless"
)

// samples is the readings that have been taken of a trajectory so far.
//
// For batch means, the time after the warm-up is cut into cells whose width is a power of two. When there are too many,
// the width doubles. The cells of a run so depend on its horizon alone, and not on whether that was known at the start.
type samples struct {
	Warm       bool              `json:"warm"`                // a fixed warm-up is over
	Width      float64           `json:"width"`               // 0 until the first firing has shown the scale of time
	Rough      bool              `json:"rough,omitempty"`     // Width suits the horizon, and the first firing may yet refine it
	Cells      []lossless.Floats `json:"cells,omitempty"`     // the readings at the end of each
	Epochs     []epoch           `json:"epochs,omitempty"`    // where an automatic warm-up may end
	Transient  []lossless.Floats `json:"transient,omitempty"` // the readings at the design's times
	Checked    float64           `json:"checked"`             // the last time at which the precision fell short
	Deadlocked bool              `json:"deadlocked"`
}

// clone copies the lists, whose entries are never changed.
func (c samples) clone() samples {
	c.Cells, c.Epochs, c.Transient = slices.Clone(c.Cells), slices.Clone(c.Epochs), slices.Clone(c.Transient)
	return c
}

// epoch is a reading of the details. Its peaks are those since the epoch before.
type epoch struct {
	Time    float64         `json:"time"`
	Details measure.Details `json:"details"`
}

// recorder is the commit.Observer of a trajectory: it notes readings as the marks pass.
type recorder struct {
	*measure.Observer
	samples
	experiment *Experiment
	origin     float64 // where measuring starts; 0 under an automatic warm-up
	maxCells   int     // 0 for a replication, which needs none
}

// cellLimit keeps the cells of a large family of measures within about 64 MB.
func (e *Experiment) cellLimit() int {
	if len(e.net.Probes) > 16_384 {
		return 128
	}
	return 512
}

func (r *recorder) cellEnd(cell int) float64 { return r.origin + float64(float64(cell+1)*r.Width) }

// widen returns the least power of two of which so many, after the origin, reach a time.
func (r *recorder) widen(cells int, time float64) float64 {
	// Cells must be wide enough to end at distinct times.
	_, exponent := math.Frexp(max((time-r.origin)/float64(cells), r.origin*0x1p-40, 0x1p-1000))
	width := math.Ldexp(0.5, exponent)
	for r.origin+float64(float64(cells)*width) < time {
		width *= 2
	}
	return width
}

// coarsen joins the cells in pairs.
func (r *recorder) coarsen() {
	r.Width *= 2
	for i := range len(r.Cells) / 2 {
		r.Cells[i] = r.Cells[2*i+1]
	}
	r.Cells = slices.Delete(r.Cells, len(r.Cells)/2, len(r.Cells))
	r.Epochs = slices.DeleteFunc(r.Epochs, func(e epoch) bool { return e.Time < r.Width })
}

// marks lists the times to be noted, up to the end of so many cells or else the limit.
func (r *recorder) marks(cells int, limit float64) []float64 {
	var marks []float64
	if cells > 0 {
		limit = min(limit, r.cellEnd(cells-1))
	}
	for cell := len(r.Cells); cell < cells && r.cellEnd(cell) < limit; cell++ {
		marks = append(marks, r.cellEnd(cell))
	}
	if !r.Warm && r.origin < limit {
		marks = append(marks, r.origin)
	}
	for _, time := range r.experiment.times[len(r.Transient):] {
		if time < limit {
			marks = append(marks, time)
		}
	}
	slices.Sort(marks)
	return append(slices.Compact(marks), limit)
}

// Mark implements commit.Observer. A repeated mark does nothing.
func (r *recorder) Mark(time float64) {
	e := r.experiment
	if !r.Warm && time == r.origin {
		r.Warm = true
		r.Restart(time)
	}
	if next := len(r.Transient); next < len(e.times) && time == e.times[next] {
		r.Transient = append(r.Transient, r.Read(time))
	}
	if r.Width > 0 && time == r.cellEnd(len(r.Cells)) {
		r.Cells = append(r.Cells, r.Read(time))
		if e.autoWarmup && !e.replicated && isPowerOfTwo(len(r.Cells)) {
			r.Epochs = append(r.Epochs, epoch{time, r.Details(time)})
			r.RestartPeaks()
		}
	}
}

// isPowerOfTwo picks the cells that end an epoch: an automatic warm-up is such a number of cells, and coarsening keeps it one.
func isPowerOfTwo(n int) bool { return bits.OnesCount(uint(n)) == 1 }

// detailsAfter returns the details of the span from an automatic warm-up, or from 0, to the end.
func (r *recorder) detailsAfter(warmup, end float64) measure.Details {
	details := r.Details(end)
	for _, e := range r.Epochs {
		if e.Time == warmup {
			details.Subtract(e.Details)
		} else if e.Time > warmup {
			details.RaisePeaks(e.Details)
		}
	}
	return details
}

// fits reports whether samples from a checkpoint can be this recorder's.
func (r *recorder) fits() bool {
	e := r.experiment
	wrongLength := func(readings lossless.Floats) bool { return len(readings) != len(e.net.Probes) }
	return r.Width >= 0 && len(r.Cells) <= r.maxCells && len(r.Transient) <= len(e.times) &&
		!slices.ContainsFunc(slices.Concat(r.Cells, r.Transient), wrongLength) &&
		!slices.ContainsFunc(r.Epochs, func(at epoch) bool { return !e.layout.Fits(at.Details) })
}
