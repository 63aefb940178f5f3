package lp

import (
	"context"
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/fire"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// Sequential is the engine of one LP that owns all regions: the same steps in the same order, with no history.
type Sequential struct {
	publisher
	machine *fire.Machine
	cascade fire.Queue
	slice   int
	steps   int64
	before  uint64 // the firings of the state that it started from
	now     float64
}

// NewSequential returns the engine in its first state. It reports progress every config.Interval timed firings.
func NewSequential(config wire.Config, sink wire.Sink) *Sequential {
	s := &Sequential{publisher: newPublisher(&config, sink), machine: fire.NewMachine(config.Program, 0, config.Seed), slice: config.Interval}
	s.machine.Ledger.Tracing, s.now, s.before = config.Tracing, max(s.time, 0), s.totals.Firings
	s.machine.Begin(config.From)
	return s
}

// Advance commits a leg.
func (s *Sequential) Advance(ctx context.Context, leg commit.Leg) (commit.Stop, error) {
	m, stop, horizon := s.machine, commit.Reached, leg.Marks[len(leg.Marks)-1]
	s.marks, s.now = leg.Marks, max(s.now, s.time)
	if err := s.drain(); err != nil {
		return stop, err
	}
	if err := s.flush(-1); err != nil {
		return stop, err
	}
	for {
		budget := uint64(s.slice)
		switch {
		case leg.Firings > 0 && s.totals.Firings >= leg.Firings:
			stop, horizon = commit.Counted, s.now
		case leg.Firings > 0:
			budget = min(budget, leg.Firings-s.totals.Firings)
		}
		due, _ := m.Next()
		next := calendar.Float(due)
		if next > horizon || due >= calendar.Never {
			if due >= calendar.Never && stop == commit.Reached {
				stop = commit.Deadlocked
			}
			s.end(horizon)
			return stop, nil
		}
		if stop == commit.Reached && s.now < horizon && ctx.Err() != nil {
			stop, horizon = commit.Interrupted, s.now
			continue
		}
		if err := s.flush(math.Nextafter(next, -1)); err != nil {
			return stop, err
		}
		if err := s.run(min(math.Float64bits(min(s.marks[0], horizon)), calendar.Never-1), budget); err != nil {
			return stop, err
		}
	}
}

// run takes timed steps, each with its cascade, up to a time and until the ledger holds a number of firings.
func (s *Sequential) run(until calendar.Time, firings uint64) error {
	m, target := s.machine, s.totals.Firings+firings
	var key fire.Key
	for m.Ledger.Firings < firings {
		due, alarm := m.Next()
		if due > until {
			break
		}
		if !m.MaySprint(alarm) || !s.sprint(until, firings-m.Ledger.Firings) {
			if m.KeyOf(alarm, &key); m.IsDeparture(alarm) {
				m.Depart(&key)
				m.RecordDeparture(&key)
			} else {
				m.Expire(alarm, &key)
			}
			s.steps, s.now = s.steps+1, key.Time
		}
		if len(m.Out) > 0 || m.Fault != nil {
			if err := s.drain(); err != nil {
				return err
			}
			firings = target - min(target, s.totals.Firings) // a long cascade empties the ledger
		}
	}
	err := s.flush(-1)
	s.sink.Progress(s.now)
	return err
}

func (s *Sequential) sprint(until calendar.Time, firings uint64) bool {
	steps, _, last := s.machine.Sprint(until+1, int(firings))
	if steps > 0 {
		s.steps, s.now = s.steps+int64(steps), last
	}
	return steps > 0
}

// drain takes the messages of the instant in hand in the order of their keys. They never pass through the calendar.
func (s *Sequential) drain() error {
	m := s.machine
	var first fire.Message
	for m.Fault == nil {
		msg := &first
		if len(m.Out) == 1 && len(s.cascade) == 0 {
			msg = &m.Out[0] // a step has read its message before it sends any
		} else {
			if s.cascade == nil && len(m.Out) > 0 {
				s.cascade = fire.NewQueue()
			}
			for i := range m.Out {
				s.cascade.Push(&m.Out[i])
			}
			if len(s.cascade) == 0 {
				return nil
			}
			if first = s.cascade[0]; m.Flooded(len(s.cascade)) {
				return m.Flood(msg)
			}
			s.cascade.Pop()
		}
		m.Out = m.Out[:0]
		s.steps++
		if m.IsStation(msg.Region) {
			m.Arrive(msg)
		} else {
			m.Deliver(msg)
		}
		if m.Ledger.Firings > 1<<16 {
			if err := s.flush(-1); err != nil {
				return err
			}
		}
	}
	return m.Fault
}

// flush publishes the ledger, and the marks up to a time.
func (s *Sequential) flush(through float64) error {
	ledger := &s.machine.Ledger
	ledger.CloseCounts(s.now)
	s.add(commit.Totals{Firings: ledger.Firings, Digest: ledger.Digest, LastFiring: math.Float64frombits(ledger.Last)})
	err := s.publish(ledger.Records, ledger.Trace, through)
	ledger.Firings, ledger.Digest, ledger.Records, ledger.Trace = 0, 0, ledger.Records[:0], ledger.Trace[:0]
	return err
}

// Work returns the engine's counters.
func (s *Sequential) Work() wire.Work {
	return wire.Work{VirtualTime: s.now, Executed: s.steps, Committed: s.steps, Firings: int64(s.totals.Firings - s.before)}
}

// Close gives up the engine's regions.
func (s *Sequential) Close() {
	if s.machine != nil {
		s.machine.Release()
		s.machine = nil
	}
}

// Machine returns the engine's regions.
func (s *Sequential) Machine() *fire.Machine { return s.machine }
