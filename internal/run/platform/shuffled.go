package platform

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/lp"
)

// Shuffled is a hostile platform for tests. It interleaves LPs, messages, reports and verdicts at random,
// starves some LPs and channels for long stretches, and keeps only the order within a channel.
type Shuffled struct {
	local
	rng      *rand.Rand
	channels [][]wire.Envelope // by from*count + to
	statuses []wire.Status
	owes     []duty
	slow     []bool // by LP, and then by channel
	turns    int
}

type duty uint8

const (
	owesNothing duty = iota
	owesReport
	owesApply
)

// NewShuffled makes count LPs, whose schedule the seed decides.
func NewShuffled(count int, seed uint64, newLP Maker) *Shuffled {
	s := &Shuffled{
		local: newLocal(count), rng: rand.New(rand.NewPCG(seed, 0)), channels: make([][]wire.Envelope, count*count),
		statuses: make([]wire.Status, count), owes: make([]duty, count), slow: make([]bool, count+count*count),
	}
	for index := range s.lps {
		s.lps[index] = newLP(index, s)
	}
	return s
}

// Now is part of wire.Meter.
func (s *Shuffled) Now() float64 { return float64(s.turns) }

// Switch is part of wire.Meter.
func (*Shuffled) Switch(wire.Activity) wire.Activity { return wire.Simulation }

// Elapsed returns the turns taken.
func (s *Shuffled) Elapsed() float64 { return s.Now() }

// A leg that takes this many rounds in a row without a step has stalled.
const stalled = 10_000

// Advance runs a leg. A stall is an error, so that a test fails in place of hanging.
func (s *Shuffled) Advance(ctx context.Context, coordinator *lp.Coordinator, leg commit.Leg) error {
	verdict, open := coordinator.Open(leg), false
	s.oblige(owesApply)
	for idleRounds, executed := 0, int64(-1); idleRounds < stalled; s.turns++ {
		s.takeTurn(verdict)
		switch {
		case slices.Max(s.owes) != owesNothing:
		case open:
			var done bool
			var err error
			verdict, done, err = coordinator.Round(s.reports, ctx.Err() != nil)
			if done {
				return err
			}
			idleRounds++
			if s.executed() != executed {
				idleRounds = 0
				executed = s.executed()
			}
			open = false
			s.oblige(owesApply)
		case s.roundWanted():
			open = true
			s.oblige(owesReport)
		}
	}
	return errors.New("the LPs have stalled")
}

func (s *Shuffled) executed() (steps int64) {
	for _, process := range s.lps {
		steps += process.Work().Executed
	}
	return steps
}

func (s *Shuffled) oblige(d duty) {
	for index := range s.owes {
		s.owes[index] = d
	}
}

func (s *Shuffled) roundWanted() bool {
	return s.rng.IntN(500) == 0 ||
		slices.ContainsFunc(s.statuses, func(status wire.Status) bool { return status.Urgent }) ||
		!slices.ContainsFunc(s.statuses, func(status wire.Status) bool { return !status.Ready })
}

func (s *Shuffled) takeTurn(verdict *wire.Verdict) {
	if s.rng.IntN(100) == 0 {
		s.slow[s.rng.IntN(len(s.slow))] = s.rng.IntN(2) == 0
	}
	count := len(s.lps)
	index := s.rng.IntN(count)
	if s.skip(index) {
		return
	}
	switch process, action := s.lps[index], s.rng.IntN(3); {
	case action == 0:
		s.deliver(index)
	case action == 1 && s.owes[index] == owesReport:
		s.report(index, wire.Seconds{}, 0)
		s.owes[index] = owesNothing
	case action == 1 && s.owes[index] == owesApply:
		process.Apply(verdict)
		s.statuses[index] = process.Run(1)
		s.owes[index] = owesNothing
	default:
		s.statuses[index] = process.Run(1 << s.rng.IntN(6))
	}
	for _, envelope := range s.lps[index].Outbox() {
		channel := &s.channels[index*count+int(envelope.To)]
		*channel = append(*channel, envelope)
	}
}

func (s *Shuffled) skip(what int) bool { return s.slow[what] && s.rng.IntN(10) != 0 }

func (s *Shuffled) deliver(to int) {
	count := len(s.lps)
	for from := range count {
		if channel := &s.channels[from*count+to]; len(*channel) > 0 && !s.skip(count+from*count+to) {
			n := 1 + s.rng.IntN(len(*channel))
			s.lps[to].Receive((*channel)[:n])
			*channel, s.statuses[to] = (*channel)[n:], wire.Status{}
		}
	}
}
