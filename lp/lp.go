package lp

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/fire"
	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// LP is one logical process under Time Warp. Platforms drive it; after each call they pass on its Outbox.
type LP struct {
	machine *fire.Machine
	config  wire.Config
	control Control
	view    View

	countsDepth bool
	forecasting Forecasting // the control, if it forecasts
	fresh       []Arrival   // of the envelopes in hand
	arrivals    []wire.Arrival
	unheard     bool // see wire.Verdict

	inbox      inbox
	history    history
	channels   channels
	retracted  []sending      // undone and not yet cancelled, the earliest last
	undone     []sending      // by the rollback in hand, on their way to retracted
	held       []sending      // not yet sent
	earliest   fire.Key       // of the held messages
	holding    bool           // the decision in hand holds messages
	doomed     []fire.Message // local messages whose senders a rollback has undone
	faults     []fault
	lastReport int64 // work.Executed at the last report
	pauses     int   // since the last step or report

	high     float64 // the latest time of any step executed
	frontier bool    // the step in hand is above all executed ones, so that its local messages are no stragglers

	horizon float64
	beyond  float64 // the first time past the horizon
	gvt     fire.Key
	safe    fire.Key // no message can arrive below this
	marks   marks
	census  bool
	depth   uint32 // see Round.Depth

	work   wire.Work
	report wire.Report
}

// fault is the error of a step that may yet be rolled back.
type fault struct {
	key fire.Key
	err error
}

// New returns an LP in its first state. newControl makes its Control.
func New(config wire.Config, newControl func(Setup) Control) *LP {
	part := &config.Program.Parts[config.LP]
	l := &LP{
		machine: fire.NewMachine(config.Program, config.LP, config.Seed), config: config,
		channels: newChannels(config.LP, part),
		inbox:    inbox{queue: fire.NewQueue(), due: math.MaxUint64}, earliest: fire.End, high: -1, horizon: -1, gvt: fire.Key{Time: -1}, safe: fire.Key{Time: -1},
	}
	l.history = history{History: &l.machine.History, machine: l.machine}
	l.control = newControl(Setup{
		LP: config.LP, LPs: len(config.Program.Parts), Inputs: slices.Clone(part.Inputs), Regions: part.Regions(), Seed: config.ControlSeed(),
		Lookahead: config.Program.Lookahead, Aggressive: config.Aggressive, TimeAfter: l.history.timeAfter, Pending: l.machine.Pending,
		CountDepth: func() { l.countsDepth = true },
	})
	l.forecasting, _ = l.control.(Forecasting)
	l.machine.Begin(config.From)
	l.machine.FaultKey.Time = -1 // nothing can take back a fault of the first state
	l.noteFault()
	l.machine.Logging, l.machine.Ledger.Tracing = true, config.Tracing
	l.route(&l.gvt, 0)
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
		l.holding, l.pauses = decision.Hold, 0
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
func (l *LP) peek() (key fire.Key, timed bool) {
	key = fire.End
	if due, alarm := l.machine.Next(); due < calendar.Never {
		l.machine.KeyOf(alarm, &key)
		timed = true
	}
	if len(l.inbox.queue) > 0 && l.inbox.queue[0].Before(&key) {
		return l.inbox.queue[0].Key, false
	}
	return key, timed
}

// runnable reports whether a step lies within the horizon, and before any fault.
func (l *LP) runnable(key *fire.Key) bool {
	for i := range l.faults {
		if !key.Before(&l.faults[i].key) {
			return false
		}
	}
	return key.Time <= l.horizon && key.Time < fire.End.Time
}

// decide asks the control, and then applies the rules that hold under every control.
func (l *LP) decide(next *fire.Key, timed bool) (Decision, wire.Status) {
	runnable, view, work := l.runnable(next), &l.view, &l.work
	view.Next, view.Timed, view.Safe, view.PastHeld = next.Time, timed, next.Before(&l.safe), l.earliest.Before(next)
	view.Now, view.Held = min(max(l.high, 0), next.Time), l.earliest.Time
	if !runnable {
		view.Next = fire.End.Time
	}
	view.Ahead, view.Executed, view.Undone, view.Firings = l.history.live, work.Executed, work.Undone, work.Firings
	view.Rollbacks, view.Messages, view.Antimessages = work.Rollbacks, work.Messages, work.Antimessages
	decision := l.control.Admit(view)
	if decision.Release > 0 && len(l.held) > 0 {
		l.release(fire.After(math.Nextafter(decision.Release, -1)))
	}
	status := wire.Status{Next: next.Time, Ready: decision.Sync == SyncReady, Urgent: decision.Sync == SyncNow}
	if decision.Sync == SyncLazy {
		status.Urgent = min(work.Executed-l.lastReport, int64(l.history.live)) >= int64(l.config.Interval)
	}
	room := l.room(next, &decision)
	switch {
	case !runnable:
		status.State, status.Ready = wire.Idle, true
	case decision.Steps > 0 && room > 0:
		decision.Steps = min(decision.Steps, room)
	case !l.gvt.Before(next):
		decision.Steps = 1
	case decision.Pause > 0 && room > 0:
		status.State, status.Pause = wire.Paused, int32(min(decision.Pause, math.MaxInt32))
		// A control that pauses until GVT moves would otherwise wait for a round that nobody calls.
		l.pauses++
		status.Urgent = status.Urgent || l.pauses >= l.config.Interval
	default:
		status.State, status.Ready = wire.Waiting, true
	}
	return decision, status
}

// room returns how many more steps fit in the history, and settles decision.Before. Steps behind the LP's
// farthest get a reserve, or a history full of the far future would let them through only one GVT round at a time.
func (l *LP) room(next *fire.Key, decision *Decision) int {
	if !(decision.Before > 0) {
		decision.Before = fire.End.Time
	}
	decision.Before = min(decision.Before, l.beyond)
	room := l.config.History - max(l.history.live, l.history.liveOps/opsPerStep)
	if room <= 0 && next.Time < l.high {
		decision.Before, room = min(decision.Before, l.high), room+l.config.History
	}
	return room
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
func (l *LP) Machine() *fire.Machine { return l.machine }
