package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/lossless"
	"github.com/spnsim/spnsim/petri"
)

// derive works out the derived probes from the other values at a time.
func (sim *simulation) derive(values []float64, time float64) {
	dead := sim.Deadlocked && sim.trajectory.Totals().LastFiring <= time
	sim.experiment.layout.Derive(values, time, dead)
}

// openRuns says how many runs ended before they had settled a derived probe of a measure.
// To leave them out would favour what happens early, so such a measure has no value.
type openRuns struct {
	count     int
	ofSettled float64 // the measure over the other runs
}

// openRuns looks at measure i, which has that value over the runs that are not missing.
func (e *Experiment) openRuns(i int, value float64, missing func(probe int32) int) openRuns {
	open := openRuns{ofSettled: value}
	for _, p := range e.probesOf[i] {
		if e.censorable[p] && e.net.Probes[p].Kind == petri.Derived {
			open.count = max(open.count, missing(p))
		}
	}
	return open
}

// describeOpen names measure i with its open runs. For a probability, it adds what those could make of it.
func (e *Experiment) describeOpen(i int, open openRuns, runs int) string {
	m := e.net.Measures[i]
	if open.count == runs || m.Value.Op != expr.Var || !e.layout.ZeroOrOne(m.Value.Index) {
		return fmt.Sprintf("%s (%d of %d)", m.Name, open.count, runs)
	}
	hits := math.Round(open.ofSettled * float64(runs-open.count))
	return fmt.Sprintf("%s (%d of %d, so it holds in %.4g to %.4g of the runs)",
		m.Name, open.count, runs, hits/float64(runs), (hits+float64(open.count))/float64(runs))
}

// The first checkpoints were written before there were derived probes, when a comparison was made on the averages.

const comparedAverages = "the checkpoint's replications did not each make the measures' comparisons, so they are run again"

// lacksDerived reports whether a tally has sums for all probes but the derived ones.
func (e *Experiment) lacksDerived(t *tally) bool {
	observed := e.layout.Observed()
	return observed < len(e.net.Probes) && t.Count > 0 && len(t.Groups) > 0 && t.Groups[0].Fits(t.Count, observed)
}

// withDerived returns a saved run with room for the derived probes. They keep no state, so nothing else is missing.
func (e *Experiment) withDerived(run savedRun) *savedRun {
	observed := e.layout.Observed()
	if len(run.Measures.Counts) != observed {
		return &run
	}
	lacking := len(e.net.Probes) - observed
	run.Measures.Counts = slices.Concat(run.Measures.Counts, make([]int64, lacking))
	run.Samples = run.Samples.clone()
	for _, list := range [][]lossless.Floats{run.Samples.Cells, run.Samples.Transient} {
		for i, readings := range list {
			list[i] = slices.Concat(readings, undefined(lacking))
		}
	}
	return &run
}

// soundPoints returns the points of a saved sweep, up to the first that compared averages.
func (s *SavedSweep) soundPoints(base Task) []*Summary {
	if s.Derives {
		return s.Points
	}
	for i := range s.Points {
		task, _ := s.Grid.task(base, i)
		net, err := task.Model.Bind(task.Settings.Binding())
		if err != nil || slices.ContainsFunc(net.Probes, func(p petri.Probe) bool { return p.Kind == petri.Derived }) {
			return s.Points[:i]
		}
	}
	return s.Points
}
