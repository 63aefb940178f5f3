package study

import (
	"math"

	"github.com/spnsim/spnsim/internal/analysis/stats"
	"github.com/spnsim/spnsim/internal/net/expr"
)

// estimate is what the data say of one measure.
type estimate struct {
	stats.Interval
	value, low, high float64
	censored         int     // NotCensorable for a measure without a first(...)
	blamed           []int32 // the probes that the verdict is about
	term             *term   // the first of them
	open             openRuns
}

// NotCensorable stands for the censored replications of a measure that cannot have any.
const NotCensorable = -1

// pointEstimate evaluates measure i. Its verdict is Sound if an interval remains to be found.
func (e *Experiment) pointEstimate(i int, values []float64, missing func(probe int32) int) estimate {
	out := estimate{value: expr.Eval(e.net.Measures[i].Value, values), censored: NotCensorable}
	for _, p := range e.probesOf[i] {
		if e.censorable[p] {
			out.censored = max(out.censored, missing(p))
		}
	}
	out.open = e.openRuns(i, out.value, missing)
	if out.open.count > 0 || math.IsNaN(out.value) || math.IsInf(out.value, 0) {
		out.value = math.NaN()
		out.Interval = stats.None(stats.Undefined)
	} else if e.fixed(i) {
		out.Interval = stats.None(stats.Fixed)
	}
	return out
}

// fixed reports whether the net's structure settles measure i.
func (e *Experiment) fixed(i int) bool {
	for _, p := range e.probesOf[i] {
		if !e.layout.Fixed(p) {
			return false
		}
	}
	return true
}

// bounded gives an estimate the bounds of its half-width, as far as those are possible.
func (m estimate) bounded(possible expr.Interval) estimate {
	bounds := around(m.value, m.Half, m.Half, possible)
	m.low, m.high = bounds.Low, bounds.High
	if m.low != m.value && math.Abs(m.low) < 0x1p-1022 { // a bound that stood for "just above 0"
		m.low = 0
	}
	return m
}

func (m estimate) within(precision float64) bool { return m.Half <= precision*math.Abs(m.value) }

// hopeless reports whether more data may never bring a relative precision: there is no interval, or it holds 0.
func (m estimate) hopeless() bool { return math.IsNaN(m.Half) || m.Half > math.Abs(m.value) }

// patience is how many firings are spent on a hopeless measure.
func (e *Experiment) patience() uint64 { return max(10_000_000, 100*uint64(len(e.net.Transitions))) }

func (e *Experiment) estimates(of func(i int) estimate) []estimate {
	all := make([]estimate, len(e.net.Measures))
	for i := range all {
		all[i] = of(i)
	}
	return all
}
