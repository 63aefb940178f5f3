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
	deadlocked bool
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
		values: sim.values(last, end), scratch: make([]float64, len(last)), firings: firings, deadlocked: sim.Deadlocked,
		confidence: stats.Confidence{Level: e.level, Guarded: sim.precise},
	}
	for cell, readings := range sim.Cells {
		if sim.cellEnd(cell) <= end-float64(sim.Width/2) { // a stub at the end joins the cell before it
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
			cells, settled := stats.Truncation(b.series(m.Value, e.probesOf[i]))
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

func (b *batches) series(formula *expr.Expr, probes []int32) stats.Series {
	e, span := b.experiment, b.span()
	return stats.Jackknife(expr.Eval(formula, b.values), b.weights, func(cell int) float64 {
		rest := span - (b.times[cell+1] - b.times[cell])
		for _, p := range probes {
			b.scratch[p] = e.layout.Value(p, b.gain(p)-(b.readings[cell+1][p]-b.readings[cell][p]), rest, span)
		}
		return expr.Eval(formula, b.scratch)
	})
}

func (b *batches) evidence() *evidence {
	return &evidence{
		Experiment: b.experiment, confidence: &b.confidence, values: b.values, series: b.series, interval: b.interval, missing: b.missing,
		end: b.times[len(b.times)-1], span: b.span(), allFirings: b.firings, deadlocked: b.deadlocked,
	}
}

func (b *batches) interval(s stats.Series, _ int) stats.Interval {
	if b.firings < minFirings {
		return stats.None(stats.Short)
	}
	return b.confidence.BatchMeans(s)
}

func (b *batches) missing(probe int32) int {
	if math.IsNaN(b.values[probe]) {
		return 1
	}
	return 0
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
	evidence := b.evidence()
	for i := range e.net.Measures {
		var done bool
		switch m := evidence.estimate(i); {
		case m.Verdict == stats.Fixed || m.Verdict == stats.Once || m.Verdict == stats.Split:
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
