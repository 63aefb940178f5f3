package step

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// Outcome is a firing, or what a firing whose effect is not fixed did to one place, while it may yet be undone.
type Outcome struct {
	Time       float64
	Amount     int64 // 1 for a firing, and the place's gain for a change
	Transition int32 // as the program numbers it, or none for a change
	Class      compile.Class
}

// IsFiring tells a firing from a change.
func (o *Outcome) IsFiring() bool { return o.Transition != none }

// Ledger turns committed outcomes into what measures see, and keeps that until it is taken.
// An outcome of a timed class becomes a record. Those of any other class are only counted.
type Ledger struct {
	// Tracing makes it list every firing.
	Tracing bool

	// The totals are sums, so those of LPs add up in any order.
	firings, digest uint64
	last            calendar.Time // of the latest firing

	records []commit.Record
	traced  []wire.Traced
	counts  []int64 // by class; class 0 is counted like any other, which spares a branch, and never reported
	// Where classes are many, counted lists those whose count may not be 0. Otherwise it lists them all.
	many    bool
	counted []int32
}

// emptied returns a new ledger that reuses the memory.
func (l *Ledger) emptied(program *compile.Program) Ledger {
	const ownLines = 32 // so that counts shares no cache line with what other cores read
	empty := Ledger{records: l.records[:0], counted: l.counted[:0], many: program.TransitionClass != nil}
	empty.counts = slices.Grow(l.counts[:0], max(program.Classes, ownLines))[:program.Classes]
	clear(empty.counts)
	for class := 0; !empty.many && class < program.Classes; class++ {
		empty.counted = append(empty.counted, int32(class))
	}
	return empty
}

// Enter takes the outcomes of committed steps. The key is their step's, and matters only for a trace.
func (l *Ledger) Enter(step *wire.Key, outcomes []Outcome) {
	firings, digest, last := l.firings, l.digest, l.last
	for i := range outcomes {
		o := &outcomes[i]
		if o.IsFiring() {
			time := math.Float64bits(o.Time)
			firings++
			digest += firingHash(time, o.Transition)
			last = max(last, time)
		}
	}
	l.firings, l.digest, l.last = firings, digest, last
	for i := range outcomes {
		l.classify(outcomes[i].Time, outcomes[i].Class, outcomes[i].Amount)
	}
	for i := 0; l.Tracing && i < len(outcomes); i++ {
		if outcomes[i].IsFiring() {
			l.trace(step, outcomes[i].Transition)
		}
	}
}

// addUp takes a firing that is the latest so far.
func (l *Ledger) addUp(time calendar.Time, transition int32) {
	l.firings++
	l.digest += firingHash(time, transition)
	l.last = time
}

func (l *Ledger) classify(time float64, class compile.Class, amount int64) {
	if class < 0 {
		l.records = append(l.records, commit.Record{Time: time, Amount: amount, Class: int32(^class)})
		return
	}
	if l.many && l.counts[class] == 0 {
		l.counted = append(l.counted, int32(class))
	}
	l.counts[class] += amount
}

// classifyHop is classify without a branch, for few classes. It needs room for a record, which it keeps only if the class is timed.
func (l *Ledger) classifyHop(time float64, hop *compile.Hop) {
	n := len(l.records)
	l.records[:n+1][n] = commit.Record{Time: time, Amount: 1, Class: hop.Timed}
	l.records = l.records[:n+int(oneIf(hop.Timed != 0))]
	l.counts[hop.Counted]++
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
	if l.many {
		l.counted = l.counted[:0]
	}
}

// Take empties a ledger whose counts are closed. The lists are good until more is entered.
func (l *Ledger) Take() (commit.Totals, []commit.Record, []wire.Traced) {
	totals := commit.Totals{Firings: l.firings, Digest: l.digest, LastFiring: math.Float64frombits(l.last)}
	records, traced := l.records, l.traced
	l.firings, l.digest = 0, 0
	l.records = records[:0]
	l.traced = traced[:0]
	return totals, records, traced
}
