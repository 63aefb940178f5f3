package step

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// Outcome is a firing, or what a firing whose effect is not fixed did to one place, while it may yet be undone.
type Outcome struct {
	Time       float64
	Transition int32 // as the program numbers it, or none for a change of a place
	// Only for a change.
	Place int32 // the net's
	Gain  int64
}

// IsFiring tells a firing from a change.
func (o *Outcome) IsFiring() bool { return o.Transition != none }

// Ledger turns committed outcomes into what measures see, and keeps that until it is taken.
// An outcome of a timed class becomes a record. Those of any other class are only counted.
type Ledger struct {
	// Tracing makes it list every firing.
	Tracing bool

	transitionClass, placeClass []compile.Class

	// The totals are sums, so those of LPs add up in any order.
	firings, digest uint64
	last            calendar.Time // of the latest firing

	records []commit.Record
	traced  []wire.Traced
	counts  []int64 // by class; class 0 is counted like any other, which spares a branch, and never reported
	counted []int32 // the classes whose count may not be 0
}

// emptied returns a new ledger that reuses the memory.
func (l *Ledger) emptied(program *compile.Program) Ledger {
	const ownLines = 32 // so that counts shares no cache line with what other cores read
	counts := slices.Grow(l.counts[:0], max(program.Classes, ownLines))[:program.Classes]
	clear(counts)
	return Ledger{
		transitionClass: program.TransitionClass, placeClass: program.PlaceClass,
		records: l.records[:0], counts: counts, counted: l.counted[:0],
	}
}

// Enter takes outcomes that are in time order. The key is their step's, and matters only for a trace.
func (l *Ledger) Enter(step *wire.Key, outcomes []Outcome) {
	l.reserve(len(outcomes))
	for i := range outcomes {
		if o := &outcomes[i]; o.IsFiring() {
			l.addUp(math.Float64bits(o.Time), o.Transition)
			l.classify(o.Time, l.transitionClass[o.Transition], 1)
			l.trace(step, o.Transition)
		} else {
			l.classify(o.Time, l.placeClass[o.Place], o.Gain)
		}
	}
}

func (l *Ledger) reserve(outcomes int) {
	slice.Reserve(&l.records, outcomes)
	slice.Reserve(&l.counted, outcomes)
}

func (l *Ledger) addUp(time calendar.Time, transition int32) {
	l.firings++
	l.digest += firingHash(time, transition)
	l.last = max(l.last, time)
}

// classify needs room. Whether a class is timed would be a toss-up, so it writes a record for any, and keeps it only if so.
func (l *Ledger) classify(time float64, class compile.Class, amount int64) {
	n := len(l.records)
	l.records[:n+1][n] = commit.Record{Time: time, Amount: amount, Class: class.Timed}
	l.records = l.records[:n+int(oneIf(class.Timed != 0))]
	if l.counts[class.Counted] == 0 {
		l.counted = append(l.counted, class.Counted)
	}
	l.counts[class.Counted] += amount
}

func (l *Ledger) trace(step *wire.Key, transition int32) {
	if l.Tracing {
		l.traced = append(l.traced, wire.Traced{Key: *step, Source: transition})
	}
}

// Firings counts those that are yet to be taken.
func (l *Ledger) Firings() uint64 { return l.firings }

// CloseCounts turns what was counted into records, at a time between the same two marks as those outcomes.
func (l *Ledger) CloseCounts(time float64) {
	for _, class := range l.counted {
		if class != 0 && l.counts[class] != 0 {
			l.records = append(l.records, commit.Record{Time: time, Amount: l.counts[class], Class: class})
		}
		l.counts[class] = 0
	}
	l.counted = l.counted[:0]
}

// Take empties a ledger whose counts are closed. The lists are good until more is entered.
func (l *Ledger) Take() (commit.Totals, []commit.Record, []wire.Traced) {
	totals := commit.Totals{Firings: l.firings, Digest: l.digest, LastFiring: math.Float64frombits(l.last)}
	records, traced := l.records, l.traced
	l.firings, l.digest = 0, 0
	l.records, l.traced = records[:0], traced[:0]
	return totals, records, traced
}
