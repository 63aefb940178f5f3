package lp

import (
	"math"
	"sort"

	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// publisher hands what is committed to a sink, in order, with the marks in between. Both engines share it.
type publisher struct {
	program *compile.Program
	sink    wire.Sink
	marks   []float64 // those of the leg that are yet to pass
	totals  commit.Totals
	time    float64
	rows    []commit.Firing
}

func newPublisher(config *wire.Config, sink wire.Sink) publisher {
	p := publisher{program: config.Program, sink: sink, time: -1}
	if config.From != nil {
		p.totals = config.From.Totals
		p.time = config.From.Time
	}
	return p
}

// Totals sums up the firings that are committed.
func (p *publisher) Totals() commit.Totals { return p.totals }

// Time returns where the last leg ended; it is negative before the first instant.
func (p *publisher) Time() float64 { return p.time }

func (p *publisher) add(totals commit.Totals) {
	p.totals.Firings += totals.Firings
	p.totals.Digest += totals.Digest
	p.totals.LastFiring = max(p.totals.LastFiring, totals.LastFiring)
}

// passMarks takes records in time order, and puts between them the finite marks up to and including a time.
func (p *publisher) passMarks(records []commit.Record, through float64) {
	for len(p.marks) > 0 && p.marks[0] <= min(through, math.MaxFloat64) {
		n := sort.Search(len(records), func(i int) bool { return records[i].Time > p.marks[0] })
		p.observe(records[:n])
		p.sink.Observer.Mark(p.marks[0])
		records = records[n:]
		p.marks = p.marks[1:]
	}
	p.observe(records)
}

func (p *publisher) publishTrace(trace []wire.Traced) error {
	if len(trace) == 0 {
		return nil
	}
	p.rows = p.rows[:0]
	for i := range trace {
		p.rows = append(p.rows, trace[i].Firing(p.program))
	}
	return p.sink.Trace(p.rows)
}

func (p *publisher) observe(records []commit.Record) {
	if len(records) > 0 {
		p.sink.Observer.Observe(records)
	}
}

// end closes a leg whose firings are all published, and passes its remaining marks up to the horizon.
func (p *publisher) end(horizon float64) {
	p.passMarks(nil, horizon)
	if math.IsInf(horizon, 1) {
		horizon = max(p.totals.LastFiring, 0)
	}
	p.time = max(p.time, horizon)
}

// sortRuns sorts records by time by merging their ascending runs, of which there are few: one for each LP and straggler.
func sortRuns(records, spare []commit.Record) (sorted, other []commit.Record) {
	for runEnd(records, 0) < len(records) {
		spare = spare[:0]
		for start := 0; start < len(records); {
			middle := runEnd(records, start)
			end := runEnd(records, middle)
			spare = appendMerged(spare, records[start:middle], records[middle:end])
			start = end
		}
		records, spare = spare, records
	}
	return records, spare
}

func runEnd(records []commit.Record, start int) int {
	end := min(start+1, len(records))
	for end < len(records) && records[end].Time >= records[end-1].Time {
		end++
	}
	return end
}

func appendMerged(to, left, right []commit.Record) []commit.Record {
	for len(left) > 0 && len(right) > 0 {
		if right[0].Time < left[0].Time {
			to = append(to, right[0])
			right = right[1:]
		} else {
			to = append(to, left[0])
			left = left[1:]
		}
	}
	return append(append(to, left...), right...)
}
