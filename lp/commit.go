package lp

import (
	"math"
	"slices"
	"sort"

	"github.com/spnsim/spnsim/internal/kernel/step"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/support/option"
)

// Report gives the LP's part in a GVT round. The LP may run on while the round lasts.
func (l *LP) Report() *wire.Report {
	r := &l.report
	next, _ := l.peek()
	l.cancelRetracted(&next)
	l.work.VirtualTime = l.virtualTime(next.Time)

	r.Fault, r.FaultKey = option.Text{}, wire.End
	for _, f := range l.faults {
		if f.key.Before(&r.FaultKey) {
			r.Fault, r.FaultKey = option.TextOf(f.err), f.key
		}
	}
	// GVT must pass neither a message that is held, nor a fault that may yet be undone.
	r.Min = next
	r.Min.Lower(&l.earliestHeld)
	r.Min.Lower(&r.FaultKey)
	l.channels.report(r)

	r.Ahead = r.Ahead[:0]
	if l.census {
		l.takeCensus()
	}
	r.Totals, r.Records, r.Trace = l.stepper.Ledger.Take()
	r.Arrivals, l.arrivals = l.arrivals, r.Arrivals[:0]
	r.Work = l.work
	l.lastReport = l.work.Executed
	l.pauses = 0
	return r
}

// takeCensus reports the time of each firing that is not yet committed.
func (l *LP) takeCensus() {
	for _, outcomes := range l.history.All {
		for i := range outcomes {
			if outcomes[i].IsFiring() {
				l.report.Ahead = append(l.report.Ahead, outcomes[i].Time)
			}
		}
	}
}

// Apply takes the outcome of a GVT round, or opens a leg.
func (l *LP) Apply(v *wire.Verdict) {
	if v.Horizon < l.history.High {
		l.discardBeyond(v.Horizon)
	}
	l.horizon = v.Horizon
	l.beyond = math.Nextafter(v.Horizon, math.Inf(1))
	if v.Opens {
		l.span = span{marks: v.Marks, upTo: -1}
		l.census = v.Census
		return
	}
	l.gvt = v.GVT
	l.unheard = v.Unheard
	l.safe = v.GVT
	if v.Leader == l.config.LP {
		// The LP that is furthest behind has only the others to fear, and their answers to what it has sent since.
		l.safe = v.Second
		l.safe.Lower(&v.Transit)
		l.safe.Lower(&l.channels.lowest)
	}
	committed := l.commit(&v.Commit)
	if len(l.held) > 0 {
		l.release(v.Commit)
	}
	l.control.Round(Round{GVT: v.GVT.Time, Farthest: v.Farthest, Transit: v.Transit.Time, Committed: committed, Depth: l.depth, Run: Tally(v.Run)})
}

// commit enters the steps below a key in the ledger, and returns how many there were.
func (l *LP) commit(below *wire.Key) int {
	singly := l.config.Tracing || l.stepper.CountsDepth
	steps := l.history.Commit(below, singly, func(st *step.Step, outcomes []step.Outcome) {
		l.enter(&st.Key, outcomes)
		if l.stepper.CountsDepth && !st.IsTimed() {
			l.depth = wire.Deeper(l.depth, st.Depth)
		}
	})
	l.stepper.Ledger.CloseCounts(l.span.inside)
	l.work.Committed += int64(steps)
	return steps
}

// span is the stretch between two marks in which the ledger is counting.
type span struct {
	marks               []float64
	after, inside, upTo float64
}

func (s *span) moveTo(time float64) {
	i, _ := slices.BinarySearch(s.marks, time)
	s.after, s.inside, s.upTo = -1, time, s.marks[i]
	if i > 0 {
		s.after = s.marks[i-1]
	}
}

// enter hands the ledger outcomes that are in time order, so that no count reaches across a mark.
func (l *LP) enter(key *wire.Key, outcomes []step.Outcome) {
	for len(outcomes) > 0 {
		time := outcomes[0].Time
		if time <= l.span.after || time > l.span.upTo {
			l.stepper.Ledger.CloseCounts(l.span.inside)
			l.span.moveTo(time)
		}
		l.span.inside = time
		n := sort.Search(len(outcomes), func(i int) bool { return outcomes[i].Time > l.span.upTo })
		l.stepper.Ledger.Enter(key, outcomes[:n])
		outcomes = outcomes[n:]
	}
}
