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
	stopGaveUp      = "gave_up"
	stopInterrupted = "interrupted"
	stopRunning     = "running"
)

// checksPerDoubling is how often a run looks at its precision while its length doubles.
const checksPerDoubling = 4

// simulation takes a trajectory to its end, leg by leg. What it does next follows from its samples and the trajectory alone,
// so an interruption changes nothing.
type simulation struct {
	recorder
	trajectory *engine.Trajectory
	precise    bool // it stops at the design's precision
}

func (e *Experiment) newSimulation(warmup float64, batched bool) *simulation {
	sim := &simulation{recorder: recorder{Observer: e.layout.NewObserver(), samples: samples{Warm: warmup == 0}, experiment: e, origin: warmup}}
	if batched {
		sim.maxCells = e.cellLimit()
		sim.precise = e.precision > 0 && !e.replicated
		if e.firings == 0 && !sim.precise {
			sim.Width = sim.widen(sim.maxCells, e.until)
		}
	}
	return sim
}

func (sim *simulation) start(start engine.Start) (err error) {
	start.Seed = sim.experiment.seed
	start.SparePerTimer = sim.experiment.sparePerTimer
	start.Sink.Observer = &sim.recorder
	sim.trajectory, err = sim.experiment.plan.Start(start)
	return err
}

// finish simulates to the end, or until the context ends.
func (sim *simulation) finish(ctx context.Context) (stop string, err error) {
	for {
		if stop := sim.stop(); stop != "" {
			return stop, nil
		}
		select {
		case <-ctx.Done():
			return stopInterrupted, nil
		default:
		}
		ended, err := sim.trajectory.Advance(ctx, sim.nextLeg())
		if err != nil {
			return "", err
		}
		sim.Deadlocked = sim.Deadlocked || ended == commit.Deadlocked
	}
}

// stop returns why the simulation is over, or "" if it is not.
func (sim *simulation) stop() string {
	e, now := sim.experiment, sim.trajectory.Time()
	switch {
	case sim.Deadlocked && (now >= e.until || math.IsInf(e.until, 1)):
		return stopDeadlock
	case sim.Deadlocked:
		return ""
	case e.firings > 0 && sim.trajectory.Totals().Firings >= e.firings:
		return stopFirings
	case sim.precise && sim.isPrecise():
		return stopPrecision
	case now >= min(e.until, 4*maxTime):
		return stopUntil
	}
	return ""
}

func (sim *simulation) isPrecise() bool {
	cells, now := len(sim.Cells), sim.trajectory.Time()
	if cells < sim.maxCells/2 || cells%sim.checkEvery() != 0 || now != sim.cellEnd(cells-1) || now <= sim.Checked {
		return false
	}
	// Stopping at the first narrow interval would favour quiet stretches, so the first half must foretell it too.
	met := func(cells int, precision float64) bool {
		return sim.batches(sim.cellEnd(cells-1), sim.Cells[cells-1], sim.trajectory.Totals().Firings).precise(precision)
	}
	if precision := sim.experiment.precision; met(cells/2, precision*math.Sqrt2) && met(cells, precision) {
		return true
	}
	sim.Checked = now
	return false
}

func (sim *simulation) checkEvery() int { return sim.maxCells / 2 / checksPerDoubling }

func (sim *simulation) nextLeg() commit.Leg {
	e, now, totals := sim.experiment, sim.trajectory.Time(), sim.trajectory.Totals()
	leg := commit.Leg{Firings: e.firings}
	if sim.Deadlocked {
		leg.Firings = 0
	}
	if sim.maxCells > 0 && totals.LastFiring > sim.origin {
		sim.scale(math.Nextafter(now, math.Inf(1)))
	}
	switch {
	case sim.maxCells == 0:
		leg.Marks = sim.marks(0, e.until)
	case (sim.Width == 0 || sim.Rough) && !sim.Warm:
		leg.Marks = sim.marks(0, sim.origin)
	case sim.Width == 0:
		leg.Marks = sim.marks(0, e.until)
		leg.Firings = totals.Firings + 1
	default:
		if len(sim.Cells) == sim.maxCells {
			sim.coarsen()
		}
		cells := sim.maxCells
		if sim.precise {
			cells = (len(sim.Cells)/sim.checkEvery() + 1) * sim.checkEvery()
		}
		leg.Marks = sim.marks(cells, e.until)
		if sim.Rough && !sim.Deadlocked {
			leg.Firings = totals.Firings + 1
		}
	}
	return leg
}

// scale sets the width of the cells from the time of the first firing that is measured. Rough cells are
// refined so that a run to a far horizon has intervals all along, but not so far that reading them costs much.
func (sim *simulation) scale(first float64) {
	switch gap := sim.widen(1, first); {
	case sim.Width == 0:
		sim.Width = gap
	case sim.Rough && len(sim.Cells) == 0:
		// A power of two, as every width is, that grows with the cost of a reading.
		firingsPerCell := 64 << bits.Len(uint(sim.experiment.layout.ReadCost()/8))
		sim.Width = min(sim.Width, gap*float64(firingsPerCell))
	}
	sim.Rough = false
}

// end returns the horizon that the simulation has reached. Without one, a deadlock is the end.
func (sim *simulation) end() float64 {
	if sim.Deadlocked && math.IsInf(sim.experiment.until, 1) {
		return sim.trajectory.Totals().LastFiring
	}
	return sim.trajectory.Time()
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

// conclude sums up the simulation, measuring from the warm-up given. The simulation must have passed time 0.
func (sim *simulation) conclude(stop string, warmup float64) Replication {
	e, end := sim.experiment, sim.end()
	sim.Mark(end) // a leg that ends on a count of firings need not pass a mark at that very time
	r := Replication{
		Stop: stop, End: end, Span: max(end-warmup, 0), Deadlocked: sim.Deadlocked, Totals: sim.trajectory.Totals(),
		Values: make([]lossless.Floats, len(e.times)+1), Details: sim.detailsAfter(warmup, end),
	}
	if !sim.Warm {
		clear(r.Details.Areas)
		clear(r.Details.Firings)
		copy(r.Details.Peaks, r.Details.Marking)
	}
	for i, time := range e.times {
		if i < len(sim.Transient) {
			r.Values[i] = sim.values(sim.Transient[i], time)
		} else {
			r.Values[i] = undefined(len(e.net.Probes))
		}
	}
	r.Values[len(e.times)] = sim.values(sim.Read(end), end)
	return r
}

// values turns the readings at a time into the probes' values with the horizon there.
func (sim *simulation) values(readings []float64, time float64) []float64 {
	values, span := make([]float64, len(readings)), max(time-sim.origin, 0)
	for i, reading := range readings {
		switch kind := sim.experiment.net.Probes[i].Kind; {
		case kind == petri.FirstDeadlock && sim.Deadlocked && sim.trajectory.Totals().LastFiring <= time:
			reading = sim.trajectory.Totals().LastFiring
		case measure.Accumulates(kind) && time < sim.origin:
			reading = 0
		}
		values[i] = sim.experiment.layout.Value(int32(i), reading, span, span)
	}
	sim.derive(values, time)
	return values
}

func undefined(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.NaN()
	}
	return values
}
