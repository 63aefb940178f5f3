package study

import (
	"math"

	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/analysis/stats"
	"github.com/spnsim/spnsim/internal/net/expr"
)

// minFirings is the least in a run for which intervals are attempted.
const minFirings = 200

// batches estimates the measures from the cells of one run.
type batches struct {
	experiment *Experiment
	times      []float64   // the bounds of the cells, from the warm-up to the end
	readings   [][]float64 // at those times
	weights    []float64
	values     []float64 // of the probes, over all the cells
	scratch    []float64
	firings    uint64
	confidence stats.Confidence
	unsettled  []string // the measures for which the longest warm-up was the best
}

// batches cuts the run off at the end, where it has the given readings.
func (sim *simulation) batches(end float64, last []float64, firings uint64) *batches {
	b := sim.uncut(end, last, firings)
	if sim.experiment.autoWarmup {
		b.dropWarmup()
		sim.derive(b.values, end)
	}
	return b
}

func (sim *simulation) uncut(end float64, last []float64, firings uint64) *batches {
	e := sim.experiment
	b := &batches{
		experiment: e, times: []float64{sim.origin}, readings: [][]float64{make([]float64, len(last))},
		values: sim.values(last, end), scratch: make([]float64, len(last)), firings: firings,
		confidence: stats.Confidence{Level: e.level, Guarded: sim.precise},
	}
	for cell, readings := range sim.Cells {
		if sim.cellEnd(cell) <= end-sim.Width/2 { // a stub at the end joins the cell before it
			b.times, b.readings = append(b.times, sim.cellEnd(cell)), append(b.readings, readings)
		}
	}
	b.times, b.readings = append(b.times, end), append(b.readings, last)
	b.weigh()
	return b
}

func (b *batches) warmup() float64 { return b.times[0] }

func (b *batches) span() float64 { return b.times[len(b.times)-1] - b.times[0] }

func (b *batches) weigh() {
	b.weights = make([]float64, len(b.times)-1)
	for cell := range b.weights {
		b.weights[cell] = (b.times[cell+1] - b.times[cell]) / b.span()
	}
}

func (b *batches) gain(probe int32) float64 {
	return b.readings[len(b.readings)-1][probe] - b.readings[0][probe]
}

// dropWarmup drops the longest warm-up that any measure asks for, and at least one cell of several.
func (b *batches) dropWarmup() {
	e, drop := b.experiment, min(len(b.weights)/2, 1)
	for i, m := range e.net.Measures {
		if len(b.weights) >= stats.MinParts && !observedOnce(e.net, m.Value) && !e.fixed(i) {
			cells, settled := stats.Truncation(b.series(i))
			drop = max(drop, cells)
			if !settled {
				b.unsettled = append(b.unsettled, m.Name)
			}
		}
	}
	if drop > 0 {
		b.times, b.readings = b.times[drop:], b.readings[drop:]
		b.weigh()
		b.revalue()
	}
}

func (b *batches) revalue() {
	for i, probe := range b.experiment.net.Probes {
		if measure.Accumulates(probe.Kind) {
			b.values[i] = b.experiment.layout.Value(int32(i), b.gain(int32(i)), b.span(), b.span())
		}
	}
}

func (b *batches) series(i int) stats.Series {
	e, span := b.experiment, b.span()
	formula := e.net.Measures[i].Value
	return stats.Jackknife(expr.Eval(formula, b.values), b.weights, func(cell int) float64 {
		rest := span - (b.times[cell+1] - b.times[cell])
		for _, p := range e.probesOf[i] {
			b.scratch[p] = e.layout.Value(p, b.gain(p)-(b.readings[cell+1][p]-b.readings[cell][p]), rest, span)
		}
		return expr.Eval(formula, b.scratch)
	})
}

func (b *batches) estimate(i int) estimate {
	e := b.experiment
	out := e.pointEstimate(i, b.values, func(probe int32) int {
		if math.IsNaN(b.values[probe]) {
			return 1
		}
		return 0
	})
	switch {
	case out.Verdict != stats.Sound:
	case observedOnce(e.net, e.net.Measures[i].Value):
		out.Interval = stats.None(stats.Once)
	case b.firings < minFirings || len(b.weights) < stats.MinParts:
		out.Interval = stats.None(stats.Short)
	default:
		out.Interval = b.confidence.BatchMeans(b.series(i))
	}
	return out
}

// precise reports whether each measure has a precision, or has been given up.
func (b *batches) precise(precision float64) bool {
	const leastFirings = 5000
	e := b.experiment
	// Many batches pass the test for correlation only in a run that is long beside the net's memory.
	patience, leastBatches := e.patience(), min(e.cellLimit()/16, 16)
	if b.firings < leastFirings || len(b.unsettled) > 0 && b.firings < patience {
		return false
	}
	for i := range e.net.Measures {
		var done bool
		switch m := b.estimate(i); {
		case m.Verdict == stats.Fixed || m.Verdict == stats.Once:
			done = true
		case m.Verdict == stats.Constant:
			done = float64(b.firings) >= min(leastFirings/e.precision, float64(patience))
		case m.Verdict == stats.Correlated:
			done = b.firings >= 20*patience // slow mixing ends sooner or later, which the other faults need not
		case m.hopeless():
			done = b.firings >= patience
		default:
			done = m.within(precision) && (m.Parts >= leastBatches || b.firings >= patience)
		}
		if !done {
			return false
		}
	}
	return true
}
