package lp

import (
	"cmp"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/fire"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// publisher hands what is committed to a sink, in order, with the marks in between. Both engines share it.
type publisher struct {
	program *fire.Program
	sink    wire.Sink
	marks   []float64 // those of the leg that are yet to pass
	totals  commit.Totals
	time    float64
	rows    []commit.Firing
}

func newPublisher(config *wire.Config, sink wire.Sink) publisher {
	p := publisher{program: config.Program, sink: sink, time: -1}
	if config.From != nil {
		p.totals, p.time = config.From.Totals, config.From.Time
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

// publish takes records in time order, and passes the marks up to and including a time.
func (p *publisher) publish(records []commit.Record, trace []fire.Traced, through float64) error {
	for len(p.marks) > 0 && p.marks[0] <= through && !math.IsInf(p.marks[0], 1) {
		n, _ := slices.BinarySearchFunc(records, p.marks[0], func(r commit.Record, mark float64) int {
			return cmp.Or(cmp.Compare(r.Time, mark), -1)
		})
		p.observe(records[:n])
		p.sink.Observer.Mark(p.marks[0])
		records, p.marks = records[n:], p.marks[1:]
	}
	p.observe(records)
	if len(trace) == 0 {
		return nil
	}
	p.rows = p.program.Rows(p.rows[:0], trace)
	return p.sink.Trace(p.rows)
}

func (p *publisher) observe(records []commit.Record) {
	if len(records) > 0 {
		p.sink.Observer.Observe(records)
	}
}

// end closes a leg whose firings are all published, and passes its remaining marks up to the horizon.
func (p *publisher) end(horizon float64) {
	_ = p.publish(nil, nil, horizon) // only a trace can fail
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
			left, right := records[start:middle], records[middle:end]
			for len(left) > 0 && len(right) > 0 {
				if right[0].Time < left[0].Time {
					spare, right = append(spare, right[0]), right[1:]
				} else {
					spare, left = append(spare, left[0]), left[1:]
				}
			}
			spare, start = append(append(spare, left...), right...), end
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
