package study

import (
	"context"
	"math"
	"math/bits"

	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/lossless"
	"github.com/spnsim/spnsim/petri"
)

// The ends of a run, as users see them.
const (
	stopUntil       = "until"
	stopDeadlock    = "deadlock"
	stopFirings     = "firings"
	stopPrecision   = "precision"
	stopInterrupted = "interrupted"
	stopRunning     = "running"
)

// checksPerDoubling is how often a run looks at its precision while its length doubles.
const checksPerDoubling = 4

// walk takes a trajectory to its end, leg by leg. What it does next follows from its course and the trajectory alone,
// so an interruption changes nothing.
type walk struct {
	recorder
	trajectory *engine.Trajectory
	precise    bool // it stops at the design's precision
}

func (e *Experiment) newWalk(warmup float64, batched bool) *walk {
	w := &walk{recorder: recorder{Observer: e.layout.NewObserver(), course: course{Warm: warmup == 0}, experiment: e, origin: warmup}}
	if batched {
		w.maxCells, w.precise = e.cellLimit(), e.precision > 0 && !e.replicated
		if e.firings == 0 && !w.precise {
			w.Width = w.widen(w.maxCells, e.until)
		}
	}
	return w
}

func (w *walk) start(start engine.Start) (err error) {
	start.Seed = w.experiment.seed
	start.Sink.Observer = &w.recorder
	w.trajectory, err = w.experiment.plan.Start(start)
	return err
}

// finish walks to the end, or until the context ends.
func (w *walk) finish(ctx context.Context) (stop string, err error) {
	for {
		if stop := w.stop(); stop != "" {
			return stop, nil
		}
		select {
		case <-ctx.Done():
			return stopInterrupted, nil
		default:
		}
		ended, err := w.trajectory.Advance(ctx, w.nextLeg())
		if err != nil {
			return "", err
		}
		w.Deadlocked = w.Deadlocked || ended == commit.Deadlocked
	}
}

// stop returns why the walk is over, or "" if it is not.
func (w *walk) stop() string {
	e, now := w.experiment, w.trajectory.Time()
	switch {
	case w.Deadlocked && (now >= e.until || math.IsInf(e.until, 1)):
		return stopDeadlock
	case w.Deadlocked:
		return ""
	case e.firings > 0 && w.trajectory.Totals().Firings >= e.firings:
		return stopFirings
	case w.precise && w.isPrecise():
		return stopPrecision
	case now >= min(e.until, 4*maxTime):
		return stopUntil
	}
	return ""
}

func (w *walk) isPrecise() bool {
	cells, now := len(w.Cells), w.trajectory.Time()
	if cells < w.maxCells/2 || cells%w.checkEvery() != 0 || now != w.cellEnd(cells-1) || now <= w.Checked {
		return false
	}
	// Stopping at the first narrow interval would favour quiet stretches, so the first half must foretell it too.
	met := func(cells int, precision float64) bool {
		return w.batches(w.cellEnd(cells-1), w.Cells[cells-1], w.trajectory.Totals().Firings).precise(precision)
	}
	if precision := w.experiment.precision; met(cells/2, precision*math.Sqrt2) && met(cells, precision) {
		return true
	}
	w.Checked = now
	return false
}

func (w *walk) checkEvery() int { return w.maxCells / 2 / checksPerDoubling }

func (w *walk) nextLeg() commit.Leg {
	e, now, totals := w.experiment, w.trajectory.Time(), w.trajectory.Totals()
	leg := commit.Leg{Firings: e.firings}
	if w.Deadlocked {
		leg.Firings = 0
	}
	if w.maxCells > 0 && totals.LastFiring > w.origin {
		w.scale(math.Nextafter(now, math.Inf(1)))
	}
	switch {
	case w.maxCells == 0:
		leg.Marks = w.marks(0, e.until)
	case (w.Width == 0 || w.Rough) && !w.Warm:
		leg.Marks = w.marks(0, w.origin)
	case w.Width == 0:
		leg.Marks, leg.Firings = w.marks(0, e.until), totals.Firings+1
	default:
		if len(w.Cells) == w.maxCells {
			w.coarsen()
		}
		cells := w.maxCells
		if w.precise {
			cells = (len(w.Cells)/w.checkEvery() + 1) * w.checkEvery()
		}
		if leg.Marks = w.marks(cells, e.until); w.Rough && !w.Deadlocked {
			leg.Firings = totals.Firings + 1
		}
	}
	return leg
}

// scale sets the width of the cells from the time of the first firing that is measured. Rough cells are
// refined so that a run to a far horizon has intervals all along, but not so far that reading them costs much.
func (w *walk) scale(first float64) {
	switch gap := w.widen(1, first); {
	case w.Width == 0:
		w.Width = gap
	case w.Rough && len(w.Cells) == 0:
		firingsPerCell := 64 << bits.Len(uint(w.experiment.layout.ReadCost()/8))
		w.Width = min(w.Width, gap*float64(firingsPerCell))
	}
	w.Rough = false
}

// end returns the horizon that the walk has reached. Without one, a deadlock is the end.
func (w *walk) end() float64 {
	if w.Deadlocked && math.IsInf(w.experiment.until, 1) {
		return w.trajectory.Totals().LastFiring
	}
	return w.trajectory.Time()
}

// Replication is what one trajectory contributes to a result.
type Replication struct {
	Stop       string            `json:"stop"`
	End        float64           `json:"end"`
	Span       float64           `json:"span"` // the time that was measured
	Deadlocked bool              `json:"deadlocked,omitempty"`
	Totals     commit.Totals     `json:"totals"`
	Values     []lossless.Floats `json:"values"` // of the probes: at each of the design's times, and last at the end
	Details    measure.Details   `json:"details,omitzero"`
}

// conclude sums up the walk, measuring from the warm-up given. The walk must have passed time 0.
func (w *walk) conclude(stop string, warmup float64) Replication {
	e, end := w.experiment, w.end()
	w.Mark(end) // a leg that ends on a count of firings need not pass a mark at that very time
	r := Replication{
		Stop: stop, End: end, Span: max(end-warmup, 0), Deadlocked: w.Deadlocked, Totals: w.trajectory.Totals(),
		Values: make([]lossless.Floats, len(e.times)+1), Details: w.detailsAfter(warmup, end),
	}
	if !w.Warm {
		clear(r.Details.Areas)
		clear(r.Details.Firings)
		copy(r.Details.Peaks, r.Details.Marking)
	}
	for i, time := range e.times {
		if i < len(w.Transient) {
			r.Values[i] = w.values(w.Transient[i], time)
		} else {
			r.Values[i] = undefined(len(e.net.Probes))
		}
	}
	r.Values[len(e.times)] = w.values(w.Read(end), end)
	return r
}

// values turns the readings at a time into the probes' values with the horizon there.
func (w *walk) values(readings []float64, time float64) []float64 {
	values, span := make([]float64, len(readings)), max(time-w.origin, 0)
	for i, reading := range readings {
		switch kind := w.experiment.net.Probes[i].Kind; {
		case kind == petri.FirstDeadlock && w.Deadlocked && w.trajectory.Totals().LastFiring <= time:
			reading = w.trajectory.Totals().LastFiring
		case measure.Accumulates(kind) && time < w.origin:
			reading = 0
		}
		values[i] = w.experiment.layout.Value(int32(i), reading, span, span)
	}
	return values
}

func undefined(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.NaN()
	}
	return values
}
