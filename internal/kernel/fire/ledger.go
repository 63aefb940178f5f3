package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// Ledger collects committed firings until they are handed on. Its owner empties Records and Trace.
type Ledger struct {
	// Firings and Digest are sums, so the ledgers of LPs add up in any order.
	Firings, Digest uint64
	Last            uint64 // the bits of the latest firing's time
	Records         []commit.Record
	Tracing         bool
	Trace           []Traced

	counts  []int64 // by untimed class
	counted []int32 // the classes whose count may not be 0
}

// Traced is a firing with the key of its step. Its transition is numbered as the Program does.
type Traced struct {
	Key
	Source int32
}

func (l *Ledger) fired(key *Key, source, class int32) {
	time := math.Float64bits(key.Time)
	l.Firings, l.Digest, l.Last = l.Firings+1, l.Digest+hash(time, source), max(l.Last, time)
	l.note(key.Time, class, 1)
	if l.Tracing {
		l.Trace = append(l.Trace, Traced{*key, source})
	}
}

// hash is what one firing adds to the digest.
func hash(time uint64, source int32) uint64 {
	return random.Mix(time*timeStride + uint64(source+1)*transitionStride)
}

// note takes a class as Program.class packs it. Class 0 is counted like any other, which spares a branch.
func (l *Ledger) note(time float64, class int32, amount int64) {
	if class < 0 {
		l.Records = append(l.Records, commit.Record{Time: time, Amount: amount, Class: ^class})
		return
	}
	if l.counts[class] == 0 {
		l.counted = append(l.counted, class)
	}
	l.counts[class] += amount
}

// CloseCounts turns what was counted into records, at a time between the same two marks as those firings.
func (l *Ledger) CloseCounts(time float64) {
	for _, class := range l.counted {
		if l.counts[class] != 0 {
			l.Records = append(l.Records, commit.Record{Time: time, Amount: l.counts[class], Class: class})
		}
		l.counts[class] = 0
	}
	l.counted = l.counted[:0]
}

// Rows appends traced firings to rows, in the net's own terms.
func (p *Program) Rows(rows []commit.Firing, trace []Traced) []commit.Firing {
	for i := range trace {
		rows = append(rows, commit.Firing{Time: trace[i].Time, Transition: p.transitions[trace[i].Source]})
	}
	return rows
}
