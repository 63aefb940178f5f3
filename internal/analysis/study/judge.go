package study

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/analysis/stats"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// maxBlamed is how many doubtful terms of one measure are tried on their own.
const maxBlamed = 32

// estimate gives measure i an interval, or the reason why it has none.
func (ev *evidence) estimate(i int) estimate {
	out := ev.pointEstimate(i, ev.values, ev.missing)
	if out.Verdict != stats.Sound {
		return out.bounded(expr.Anything())
	}
	m := &judged{ev, ev.net.Measures[i].Value, ev.probesOf[i]}
	open := slices.DeleteFunc(slices.Clone(m.probes), func(p int32) bool { return ev.term(p).settled() })
	switch {
	case len(open) == 0:
		out.Interval = stats.None(stats.Fixed)
	case ev.runs == 0 && observedOnce(ev.net, m.formula):
		out.Interval = stats.None(stats.Once)
	case ev.deadlocked:
		out.Interval = stats.None(stats.Deadlocked)
	case len(open) == 1 && m.binomial(&out, open[0]):
		return out
	default:
		m.judge(&out)
	}
	return out.bounded(m.possibleValues())
}

// judged is a measure with the evidence on its probes.
type judged struct {
	*evidence
	formula *expr.Expr
	probes  []int32
}

// bound carries an interval for each probe through the measure's arithmetic.
func (m *judged) bound(of func(probe int32) expr.Interval) expr.Interval {
	if m.ranges == nil {
		m.ranges = make([]expr.Interval, len(m.values)+1)
	}
	for _, p := range m.probes {
		m.ranges[p] = of(p)
	}
	return expr.Bound(m.formula, m.ranges)
}

// only gives one probe an interval, and the others their values.
func (m *judged) only(probe int32, interval expr.Interval) expr.Interval {
	return m.bound(func(p int32) expr.Interval {
		if p == probe {
			return interval
		}
		return expr.Exactly(m.values[p])
	})
}

// possible bounds a probe's true value. What has been seen above 0 cannot be 0, so a ratio keeps its sign.
func (m *judged) possible(probe int32) expr.Interval {
	possible := m.term(probe).possible
	if possible.Low == 0 && m.values[probe] > 0 {
		possible.Low = math.SmallestNonzeroFloat64
	}
	return possible
}

// binomial gives an interval to a measure of one probability, or of one share that hardly any replication has shown.
func (m *judged) binomial(out *estimate, probe int32) bool {
	t := m.term(probe)
	p := m.net.Probes[probe]
	whole := p.Kind == petri.Final && (p.Expr.Op == expr.Var || p.Expr.Op == expr.Total)
	fraction := t.possible == expr.Interval{High: 1}
	suits := m.layout.ZeroOrOne(probe) || fraction && (whole || t.scarce)
	trials := m.runs - m.missing(probe)
	if !suits || trials < 2 || t.survey.Certain {
		return false
	}
	// The sum is whole for a probability, but for the rounding of its mean.
	hits := math.Round(m.values[probe]*float64(trials)*1e3) / 1e3
	low, high := m.confidence.Binomial(hits, trials)
	bounds := m.only(probe, expr.Interval{Low: low, High: high})
	half := max(out.value-bounds.Low, bounds.High-out.value)
	if math.IsInf(half, 0) {
		return false
	}
	out.Interval = stats.Interval{Half: half, Parts: trials}
	out.low, out.high = min(bounds.Low, out.value), max(bounds.High, out.value)
	// The bounds of a plain probability speak for themselves.
	if !t.varies && (m.formula.Op != expr.Var || !m.layout.ZeroOrOne(probe)) {
		out.Verdict = stats.Bounded
		out.blamed = []int32{probe}
	}
	return true
}

// judge takes the interval that the measure's own series gives, unless there is a reason to doubt it.
func (m *judged) judge(out *estimate) {
	series := m.series(m.formula, m.probes)
	for _, p := range m.probes {
		if t := m.term(p); t.varies && t.doubt != stats.Slow && m.span > 0 {
			series.Memory = max(series.Memory, t.survey.Settling.Time/m.span)
		}
	}
	out.Interval = m.interval(series, max(out.censored, 0))
	constant := out.Verdict == stats.Constant || out.Verdict == stats.Unseen
	if !constant && out.Verdict != stats.Sound && out.Verdict != stats.Rare || m.blame(out) {
		return
	}
	chance := slices.ContainsFunc(m.probes, func(p int32) bool { return !m.term(p).settled() && !m.term(p).survey.Certain })
	_, scarce := series.Scarce()
	switch {
	case !chance && constant:
		out.Interval = stats.None(stats.Constant)
	case !chance:
	case scarce:
		out.Interval = stats.None(stats.Rare)
	case constant && m.invariant():
		out.Interval = stats.None(stats.Fixed)
	case constant && m.bound(m.likely).Value() == out.value: // as a comparison whose sides are far apart
		out.Interval = stats.None(stats.Constant)
	case hasJump(m.formula) && m.undecided():
		out.Interval = stats.None(stats.Undecided)
	case constant:
		out.Interval = stats.None(stats.Unseen)
	}
}

// blame takes the interval away if the terms in doubt could move the measure by over half of its half-width.
func (m *judged) blame(out *estimate) bool {
	tolerance := 0.0
	if out.Verdict == stats.Sound {
		tolerance = out.Half / 2
	}
	shift := func(could expr.Interval) float64 { return max(out.value-could.Low, could.High-out.value) }
	doubtful := slices.DeleteFunc(slices.Clone(m.probes), func(p int32) bool { return m.term(p).doubt == stats.Sound })
	if len(doubtful) == 0 || shift(m.bound(func(p int32) expr.Interval { return m.term(p).could })) <= tolerance {
		return false
	}
	for _, p := range doubtful[:min(len(doubtful), maxBlamed)] {
		if shift(m.only(p, m.term(p).could)) > tolerance {
			out.blamed = append(out.blamed, p)
		}
	}
	if out.blamed == nil { // they matter only together
		out.blamed = doubtful
	}
	first := m.term(out.blamed[0])
	out.blamed = slices.DeleteFunc(out.blamed, func(p int32) bool { return m.term(p).doubt != first.doubt })
	out.Interval = stats.None(first.doubt)
	out.term = first
	return true
}

// likely is a probe's own interval, with whatever doubt there is about it.
func (m *judged) likely(probe int32) expr.Interval {
	t := m.term(probe)
	if t.settled() || !t.varies || t.scarce {
		return t.could
	}
	half := m.interval(m.seriesOf(probe), m.missing(probe)).Half
	if math.IsNaN(half) {
		return m.possible(probe)
	}
	return around(m.values[probe], half, half, m.possible(probe))
}

// invariant reports whether the measure has one value in every marking, as mean(Idle) + mean(Busy) may have.
func (m *judged) invariant() bool {
	if slices.ContainsFunc(m.probes, func(p int32) bool { return m.net.Probes[p].Kind != petri.Mean && m.net.Probes[p].Kind != petri.Final }) {
		return false
	}
	return slices.ContainsFunc(m.probes, func(p int32) bool {
		survey := m.term(p).survey
		return survey != nil && survey.Constant(m.overPlaces(m.formula))
	})
}

// overPlaces puts what each probe observes in its place.
func (m *judged) overPlaces(e *expr.Expr) *expr.Expr {
	switch e.Op {
	case expr.Const:
		return e
	case expr.Var:
		return m.net.Probes[e.Index].Expr
	}
	out := &expr.Expr{Op: e.Op}
	for _, p := range e.Indices {
		out.Op = expr.Add
		out.Args = append(out.Args, m.net.Probes[p].Expr)
	}
	for _, arg := range e.Args {
		out.Args = append(out.Args, m.overPlaces(arg))
	}
	return out
}

// isJump reports whether an operation moves in steps, which the jackknife cannot see across.
func isJump(op expr.Op) bool {
	return op.IsComparison() || op == expr.Floor || op == expr.Ceil || op == expr.Round
}

func hasJump(e *expr.Expr) bool { return isJump(e.Op) || slices.ContainsFunc(e.Args, hasJump) }

// undecided reports whether a comparison or a rounding could go either way within the probes' intervals.
func (m *judged) undecided() bool {
	m.bound(m.likely)
	var open func(e *expr.Expr) bool
	open = func(e *expr.Expr) bool {
		if isJump(e.Op) {
			return math.IsNaN(expr.Bound(e, m.ranges).Value())
		}
		return slices.ContainsFunc(e.Args, open)
	}
	return open(m.formula)
}
