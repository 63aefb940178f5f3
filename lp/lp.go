package lp

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/step"
	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// LP is one logical process under Time Warp. Platforms drive it; after each call they pass on its Outbox.
type LP struct {
	config  wire.Config
	stepper *step.Stepper
	history *step.History // the stepper's
	inbox   inbox
	faults  []fault
	// frontier says that the step in hand is above all executed ones, so that its local messages are no stragglers.
	frontier bool
	doomed   []wire.Message // local messages whose senders the rollback in hand has undone

	control     Control
	forecasting Forecasting // the control, if it forecasts
	view        View
	pauses      int // since the last step or report

	// Messages to other LPs.
	channels     channels
	retracted    []sending // undone and not yet cancelled, the earliest last
	undone       []sending // by the rollback in hand, on their way to retracted
	held         []sending // not yet sent
	earliestHeld wire.Key
	holding      bool // the decision in hand holds messages

	// Messages from other LPs.
	fresh    []Arrival      // of the envelopes in hand
	arrivals []wire.Arrival // traced since the last report
	unheard  bool           // see wire.Verdict

	// From the last verdict.
	horizon float64
	beyond  float64 // the first time past the horizon
	gvt     wire.Key
	safe    wire.Key // no message can arrive below this
	census  bool

	span       span
	depth      uint32 // see Round.Depth
	work       wire.Work
	report     wire.Report
	lastReport int64 // work.Executed at the time
}

// fault is the error of a step that may yet be rolled back.
type fault struct {
	key wire.Key
	err error
}

// New returns an LP in its first state. newControl makes its Control.
func New(config wire.Config, newControl func(Setup) Control) *LP {
	part := &config.Program.Parts[config.LP]
	stepper := step.New(config.Program, config.LP, config.Seed)
	l := &LP{
		config:       config,
		stepper:      stepper,
		history:      &stepper.History,
		inbox:        newInbox(),
		channels:     newChannels(config.LP, part),
		earliestHeld: wire.End,
		horizon:      -1,
		gvt:          wire.Start,
		safe:         wire.Start,
	}
	l.control = newControl(Setup{
		LP:         config.LP,
		LPs:        len(config.Program.Parts),
		Inputs:     slices.Clone(part.Inputs),
		Regions:    len(part.Regions),
		Seed:       config.ControlSeed(),
		Lookahead:  config.Program.Lookahead,
		Aggressive: config.Aggressive,
		TimeAfter:  l.history.TimeAfter,
		Pending:    stepper.Pending,
		CountDepth: func() { stepper.CountsDepth = true },
	})
	l.forecasting, _ = l.control.(Forecasting)

	stepper.Begin(config.From)
	stepper.FaultKey.Time = -1 // nothing can take back a fault of the first state
	stepper.Logging = true
	stepper.Ledger.Tracing = config.Tracing
	l.noteFault()
	l.route(wire.Start, 0)
	return l
}

// Run executes about slice steps, as far as the control admits them.
func (l *LP) Run(slice int) wire.Status {
	for done := 0; ; {
		next, timed := l.peek()
		l.cancelRetracted(&next)
		decision, status := l.decide(&next, timed)
		if status.State != wire.Running {
			return status
		}
		if !decision.Burst {
			decision.Steps = min(decision.Steps, slice-done)
		}
		l.holding = decision.Hold
		l.pauses = 0
		done += l.execute(decision.Steps, math.Float64bits(decision.Before))
		if decision.Burst || done >= slice {
			next, _ = l.peek()
			l.cancelRetracted(&next)
			status.Next = next.Time
			return status
		}
	}
}

// peek returns the key of the next step, and whether it is a timed one.
func (l *LP) peek() (key wire.Key, timed bool) {
	key = wire.End
	if due, alarm := l.stepper.Next(); due < calendar.Never {
		l.stepper.KeyOf(alarm, &key)
		timed = true
	}
	if len(l.inbox.queue) > 0 && l.inbox.queue[0].Before(&key) {
		return l.inbox.queue[0].Key, false
	}
	return key, timed
}

// runnable reports whether a step lies within the horizon, and before any fault.
func (l *LP) runnable(key *wire.Key) bool {
	for i := range l.faults {
		if !key.Before(&l.faults[i].key) {
			return false
		}
	}
	return key.Time <= l.horizon && key.Time < wire.End.Time
}

// virtualTime returns how far the LP has come, given the time of its next step.
func (l *LP) virtualTime(next float64) float64 {
	if next <= l.horizon {
		return min(max(l.history.High, 0), next)
	}
	return max(l.history.High, 0)
}

// Outbox returns the messages to pass on, and forgets them. They are good until the LP's next call.
func (l *LP) Outbox() []wire.Envelope {
	out := l.channels.outbox
	l.channels.outbox = out[:0]
	return out
}

// Work returns the LP's counters.
func (l *LP) Work() *wire.Work { return &l.work }

// Machine returns the LP's regions. Between two legs they are all committed.
func (l *LP) Machine() *step.Stepper { return l.stepper }
