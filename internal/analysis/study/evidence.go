package study

import (
	"math"

	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/analysis/measure/reach"
	"github.com/spnsim/spnsim/internal/analysis/stats"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// settlingWaits is how many of the net's slowest waits one run must last, before its averages stand for the long run.
const settlingWaits = 32

// evidence is what one run, or some replications, say of the probes.
type evidence struct {
	*Experiment
	confidence *stats.Confidence
	values     []float64 // by probe
	// series splits a formula over some probes into the cells of the run, or the groups of replications.
	series func(formula *expr.Expr, probes []int32) stats.Series
	// interval judges such a series, from which so many runs are missing.
	interval func(s stats.Series, missing int) stats.Interval
	missing  func(probe int32) int // the runs that gave it no value

	runs       int // replications, or 0 for one long run
	end, span  float64
	allFirings uint64
	deadlocked bool // of one long run

	terms []*term // by probe, once it has been looked at
	// ranges has room for each probe and one more, and is scratch.
	ranges []expr.Interval
}

// term is what is known of one probe, from the data and from the net.
type term struct {
	survey   *reach.Survey
	possible expr.Interval
	varies   bool
	scarce   bool // it was never or hardly seen to change
	// doubt says why the true value may lie anywhere in could, whatever the probe's own interval. It is Sound if there is no doubt.
	doubt  stats.Verdict
	could  expr.Interval
	detour reach.Detour
}

// settled reports whether the net leaves the probe one value only.
func (t *term) settled() bool { return t.possible.Low == t.possible.High }

func variable(probe int32) *expr.Expr { return &expr.Expr{Op: expr.Var, Index: probe} }

func (ev *evidence) seriesOf(probe int32) stats.Series {
	return ev.series(variable(probe), []int32{probe})
}

func (ev *evidence) term(probe int32) *term {
	if ev.terms == nil {
		ev.terms = make([]*term, len(ev.values))
	}
	if ev.terms[probe] == nil {
		ev.terms[probe] = ev.examine(probe)
	}
	return ev.terms[probe]
}

func (ev *evidence) examine(probe int32) *term {
	value := ev.values[probe]
	t := &term{possible: expr.Exactly(value), could: expr.Exactly(value)}
	// Every wait ends after it starts, so at time 0 all runs are alike unless an immediate can fire.
	atStart := ev.runs > 0 && ev.end == 0 || value == 0 && isFirst(ev.net, variable(probe))
	if ev.layout.Fixed(probe) || atStart && ev.atlas.StillAtStart() {
		return t
	}
	series := ev.seriesOf(probe)
	t.varies = series.Varies()
	t.survey = ev.atlas.Survey(probe, ev.allFirings, !t.varies || value == 0)
	t.possible = t.survey.Range(probe).Ever
	oneRun := ev.runs == 0
	if t.settled() || oneRun && !measure.Accumulates(ev.net.Probes[probe].Kind) {
		return t
	}
	if oneRun {
		ev.weighLongRun(t, probe)
	}
	// Where chance has no part, no event is unlucky to be missed. But one run may have ended before its first.
	certain := t.survey.Certain && (!oneRun || t.varies || value != 0)
	if t.doubt == stats.Sound && !t.settled() && !certain {
		ev.weighRareEvents(t, probe, series)
	}
	return t
}

// weighRareEvents looks whether events that the data lack, or have too few of, could move a probe. If so, it says so in the term.
func (ev *evidence) weighRareEvents(t *term, probe int32, series stats.Series) {
	margin, scarce := series.Scarce()
	t.scarce = scarce || !t.varies
	switch {
	case !t.varies:
		t.doubt = stats.Unseen
		margin = ev.unseenShift(probe, t.survey)
	case t.scarce:
		t.doubt = stats.Rare
		margin = max(margin, ev.unseenShift(probe, t.survey))
	case ev.atlas.Steps(probe, nil).Lopsided():
		// Had its largest step been seen a few times, the probe's own interval would be wider than this.
		t.doubt = stats.Lopsided
		margin = ev.unseenShift(probe, ev.atlas.Survey(probe, ev.allFirings, true)) / 2
	}
	shift := ev.detourShift(t, probe)
	if shift > margin {
		t.doubt = stats.Detour
		margin = shift
	}
	t.could = around(ev.values[probe], margin, margin, t.possible)
}

// around returns a value with its margins, kept within what is possible. It holds the value even if rounding has put that outside.
func around(value, below, above float64, possible expr.Interval) expr.Interval {
	return expr.Interval{Low: min(max(value-below, possible.Low), value), High: max(min(value+above, possible.High), value)}
}

// weighLongRun looks whether one run can stand for the long run of a probe. If it cannot, it says so in the term.
func (ev *evidence) weighLongRun(t *term, probe int32) {
	const rounding = 1e-9
	value := ev.values[probe]
	longRun := t.survey.Range(probe).LongRun
	slack := float64(rounding * math.Abs(value))
	switch {
	case value < longRun.Low-slack || value > longRun.High+slack:
		t.doubt = stats.Passing
	case longRun.Low == longRun.High && !t.varies:
		t.possible = longRun // the run has come to the one value that lasts
		return
	case t.survey.Ends > 1:
		t.doubt = stats.Split
	case ev.end < settlingWaits*t.survey.Settling.Time:
		t.doubt = stats.Slow
	default:
		return
	}
	t.could = reach.Hull(t.could, longRun)
}

// unseenShift bounds what an event that was never seen could add to a probe, by the rule of three:
// it may still be expected three times in as much data, and each time it makes the probe's largest step.
func (ev *evidence) unseenShift(probe int32, survey *reach.Survey) float64 {
	runs := float64(max(ev.runs, 1))
	perRun := ev.confidence.Unseen() / runs
	// An event lasts as long as the net's slowest way back, and at least as long as a transition takes between its firings.
	between := ev.end * runs * float64(len(ev.net.Transitions)) / float64(max(ev.allFirings, 1))
	lasts := min(max(survey.Stay.Time, between), ev.span)
	burst := max(survey.Range(probe).Pace*min(survey.Stay.Time, ev.span), 1)
	step := ev.atlas.Steps(probe, survey).Most
	switch ev.net.Probes[probe].Kind {
	case petri.Mean:
		return perRun * step * lasts / ev.span
	case petri.Throughput:
		return perRun * burst / ev.span
	case petri.Count:
		return perRun * burst
	case petri.First, petri.FirstDeadlock:
		return perRun * ev.end
	}
	return perRun * step
}

// detourShift bounds what a probe that does vary may lack, because the data are too few to hold their share of some rare
// transition's effects: a queue, say, that builds up while its server is down.
func (ev *evidence) detourShift(t *term, probe int32) float64 {
	const fewTimes, rareAmong = 10, 1000 // such a transition is expected a few times at most, and once in so many firings
	exposure := ev.end * float64(max(ev.runs, 1))
	firings := float64(ev.allFirings)
	t.detour = t.survey.Detour(min(fewTimes, firings/rareAmong) / exposure)
	if t.detour.Rate == 0 || !t.varies {
		return 0
	}
	lasts := min(t.survey.Stay.Time, ev.span)
	share := t.detour.Rate * lasts
	value := ev.values[probe]
	r := t.survey.Range(probe)
	var effect float64
	switch ev.net.Probes[probe].Kind {
	case petri.Throughput:
		effect = max(r.Pace, value)
	case petri.Count:
		effect = max(r.Pace*ev.span, value)
	case petri.First, petri.FirstDeadlock:
		effect = value
	default: // at worst, every firing during the detour moves it the same way
		effect = min(r.Ever.High-r.Ever.Low, ev.atlas.Steps(probe, nil).Most*max(lasts*firings/exposure, 1))
	}
	return share * effect / 2 // it builds up from nothing
}
