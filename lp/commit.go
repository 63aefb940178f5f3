package lp

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/fire"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// Report gives the LP's part in a GVT round. The LP may run on while the round lasts.
func (l *LP) Report() *wire.Report {
	r, ledger := &l.report, &l.machine.Ledger
	r.Min, _ = l.peek()
	l.cancelRetracted(&r.Min)
	l.work.VirtualTime = l.virtualTime(r.Min.Time)
	r.Min.Lower(&l.earliest)
	r.Fault, r.FaultKey = "", fire.End
	for _, f := range l.faults {
		if f.key.Before(&r.FaultKey) {
			r.Fault, r.FaultKey = f.err.Error(), f.key
		}
	}
	r.Min.Lower(&r.FaultKey)
	l.channels.fill(r)
	if r.Ahead = r.Ahead[:0]; l.census {
		l.takeCensus()
	}
	r.Totals = commit.Totals{Firings: ledger.Firings, Digest: ledger.Digest, LastFiring: math.Float64frombits(ledger.Last)}
	r.Records, r.Trace, r.Work = ledger.Records, ledger.Trace, l.work
	ledger.Firings, ledger.Digest, ledger.Records, ledger.Trace = 0, 0, ledger.Records[:0], ledger.Trace[:0]
	r.Arrivals, l.arrivals = l.arrivals, r.Arrivals[:0]
	l.lastReport, l.pauses = l.work.Executed, 0
	return r
}

// virtualTime returns how far the LP has come, given the time of its next step.
func (l *LP) virtualTime(next float64) float64 {
	if next <= l.horizon {
		return min(max(l.high, 0), next)
	}
	return max(l.high, 0)
}

func (l *LP) takeCensus() {
	h := &l.history
	for i := h.tail; i < len(h.Steps); i++ {
		s, firings := &h.Steps[i], 0
		switch {
		case s.Fires() || s.Kind == fire.Detailed && h.detail(s).kind == departure:
			firings = 1
		case s.Kind == fire.Detailed && h.detail(s).kind >= expiry:
			firings = fire.Firings(h.ops(h.detail(s)))
		}
		for range firings {
			l.report.Ahead = append(l.report.Ahead, s.Time)
		}
	}
}

// Apply takes the outcome of a GVT round, or opens a leg.
func (l *LP) Apply(v *wire.Verdict) {
	if v.Horizon < l.high {
		l.discardBeyond(v.Horizon)
	}
	l.horizon, l.beyond = v.Horizon, math.Nextafter(v.Horizon, math.Inf(1))
	if v.Opens {
		l.marks, l.census = marks{all: v.Marks, after: math.Inf(1)}, v.Census
		return
	}
	l.gvt, l.safe, l.unheard = v.GVT, v.GVT, v.Unheard
	if v.Leader == l.config.LP {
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

// commit enters the steps below a key in the ledger, collects the fossils, and returns how many steps there were.
func (l *LP) commit(below *fire.Key) int {
	m, h, before := l.machine, &l.history, l.history.live
	// But for the late ones, steps are in time order: after the first beyond the key, only those can be below it.
	i := h.tail
	for i < len(h.Steps) && (h.Steps[i].Time <= below.Time || h.Steps[i].Kind == fire.Fossil) {
		n := l.commitFrom(i, below)
		if h.tail == i && h.Steps[i].Kind == fire.Fossil {
			h.tail += n
		}
		i += n
	}
	for _, number := range h.late {
		if late := int(number - h.Base); late >= i && h.Steps[late].Time <= below.Time {
			l.commitFrom(late, below)
		}
	}
	m.Ledger.CloseCounts(l.marks.inside)
	l.marks.after = math.Inf(1)
	h.collect()
	l.work.Committed += int64(before - h.live)
	return before - h.live
}

// commitFrom commits a step if it is below a key, or else passes it over. Of a sprint it takes as many as it can. It returns how many it took.
func (l *LP) commitFrom(i int, below *fire.Key) int {
	m, h := l.machine, &l.history
	s := &h.Steps[i]
	if s.Kind == fire.Fossil || !h.before(s, below) {
		return 1
	}
	if s.Time <= l.marks.after || s.Time > l.marks.upTo {
		m.Ledger.CloseCounts(l.marks.inside)
		l.marks.locate(s.Time)
	}
	if s.Kind != fire.Detailed {
		if n := m.CommitSprint(h.Steps[i:], min(l.marks.upTo, below.Time)); n > 0 {
			h.live -= n
			return n
		}
		m.CommitStep(s)
	} else {
		l.commitDetailed(h.detail(s))
	}
	h.retire(s)
	return 1
}

func (l *LP) commitDetailed(d *detail) {
	l.depth = deeper(l.depth, d.Depth)
	if m := l.machine; d.kind == departure {
		m.RecordDeparture(&d.Key)
	} else if d.kind >= expiry {
		m.Commit(&d.Key, l.history.ops(d))
	}
}

// marks knows the span between two marks in which the ledger is counting.
type marks struct {
	all                 []float64
	after, inside, upTo float64
}

func (k *marks) locate(time float64) {
	i, _ := slices.BinarySearch(k.all, time)
	k.after, k.inside, k.upTo = -1, time, k.all[i]
	if i > 0 {
		k.after = k.all[i-1]
	}
}
