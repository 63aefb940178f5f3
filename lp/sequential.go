package lp

import (
	"context"
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/step"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// Sequential is the engine of one LP that owns all regions: the same steps in the same order, with no history.
type Sequential struct {
	publisher
	stepper *step.Stepper
	cascade wire.Queue // the messages of the instant in hand
	slice   int64      // firings between two reports of progress
	work    wire.Work
}

// mostUnpublished is how many firings one long cascade may pile up before they are published.
const mostUnpublished = 1 << 16

// NewSequential returns the engine in its first state. It reports progress about every config.Interval firings.
func NewSequential(config wire.Config, sink wire.Sink) *Sequential {
	s := &Sequential{
		publisher: newPublisher(&config, sink),
		stepper:   step.New(config.Program, 0, config.Seed),
		slice:     int64(config.Interval),
	}
	s.stepper.Ledger.Tracing = config.Tracing
	s.work.VirtualTime = max(s.time, 0)
	s.stepper.Begin(config.From)
	return s
}

// Advance commits a leg.
func (s *Sequential) Advance(ctx context.Context, leg commit.Leg) (commit.Stop, error) {
	stop := commit.Reached
	horizon := leg.Marks[len(leg.Marks)-1]
	s.marks = leg.Marks
	s.work.VirtualTime = max(s.work.VirtualTime, s.time)
	// The first state may have immediates enabled.
	if err := s.finishInstant(); err != nil {
		return stop, err
	}
	if err := s.flush(); err != nil {
		return stop, err
	}
	for {
		now, firings := s.work.VirtualTime, s.slice
		switch {
		case leg.Firings > 0 && s.totals.Firings >= leg.Firings:
			stop, horizon = commit.Counted, now
		case leg.Firings > 0:
			firings = int64(min(uint64(firings), leg.Firings-s.totals.Firings))
		}
		due, _ := s.stepper.Next()
		next := calendar.Float(due)
		if due == calendar.Never && stop == commit.Reached {
			stop = commit.Deadlocked
		}
		if due == calendar.Never || next > horizon {
			s.end(horizon)
			return stop, nil
		}
		if stop == commit.Reached && now < horizon && ctx.Err() != nil {
			stop, horizon = commit.Interrupted, now // timers that tie with the last step must still fire
			continue
		}
		s.passMarks(nil, math.Nextafter(next, -1))
		if err := s.run(min(s.marks[0], horizon, math.MaxFloat64), firings); err != nil {
			return stop, err
		}
	}
}

// run takes timed steps, each with its cascade, up to a time and until so many more firings have happened.
func (s *Sequential) run(until float64, firings int64) error {
	stepper := s.stepper
	before := math.Float64bits(until) + 1
	for limit := stepper.Firings + firings; stepper.Firings < limit; {
		due, alarm := stepper.Next()
		if due >= before {
			break
		}
		// A sprint takes the regions of a cascade in any order, which a trace would show.
		// It starts no step beyond the limit, since it has at most one firing in each.
		if stepper.Ledger.Tracing || !stepper.MaySprint(alarm) || !stepper.Sprint(before, int(limit-stepper.Firings)) {
			stepper.Expire(alarm)
		}
		s.work.VirtualTime = stepper.Key().Time
		if len(stepper.Out) == 0 && stepper.Fault == nil {
			continue
		}
		if err := s.finishInstant(); err != nil {
			return err
		}
	}
	err := s.flush()
	s.sink.Progress(s.work.VirtualTime)
	return err
}

// finishInstant takes the messages that are out, and those that they cause, in the order of their keys.
// They never pass through the calendar.
func (s *Sequential) finishInstant() error {
	stepper := s.stepper
	var first wire.Message
	for stepper.Fault == nil && len(stepper.Out)+len(s.cascade) > 0 {
		msg := &first
		if len(stepper.Out) == 1 && len(s.cascade) == 0 {
			msg = &stepper.Out[0] // the usual case needs no queue
		} else {
			s.queueOut()
			first = s.cascade[0]
			if stepper.Flooded(len(s.cascade)) {
				return stepper.Flood(msg)
			}
			s.cascade.Pop()
		}
		stepper.Out = stepper.Out[:0]
		stepper.Deliver(msg)
		if stepper.Ledger.Firings() > mostUnpublished {
			if err := s.flush(); err != nil {
				return err
			}
		}
	}
	return stepper.Fault
}

func (s *Sequential) queueOut() {
	if s.cascade == nil {
		s.cascade = wire.NewQueue()
	}
	for i := range s.stepper.Out {
		s.cascade.Push(&s.stepper.Out[i])
	}
}

// flush publishes all that has happened.
func (s *Sequential) flush() error {
	stepper := s.stepper
	s.work.Executed = stepper.Steps
	s.work.Committed = stepper.Steps
	s.work.Firings = stepper.Firings

	stepper.Ledger.CloseCounts(s.work.VirtualTime)
	totals, records, trace := stepper.Ledger.Take()
	s.add(totals)
	s.observe(records)
	return s.publishTrace(trace)
}

// Work returns the engine's counters.
func (s *Sequential) Work() wire.Work { return s.work }

// Close gives up the engine's regions.
func (s *Sequential) Close() {
	if s.stepper != nil {
		s.stepper.Release()
		s.stepper = nil
	}
}

// Machine returns the engine's regions.
func (s *Sequential) Machine() *step.Stepper { return s.stepper }
