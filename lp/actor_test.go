package lp_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/lp"
)

// actor is an LP on the stage, with a record of the calls that it has had.
//
// An LP tells nothing of the firings that it has not committed. But it is a state machine, so the same calls
// bring a twin to the same state, and the twin can be made to commit them all.
type actor struct {
	*lp.LP
	config     wire.Config
	newControl func(lp.Setup) lp.Control
	horizon    float64
	control    witness
	calls      []func(*lp.LP)
	ready      bool         // its vote on the next round
	reported   *wire.Report // its part in the round under way, if it has given it
}

// witness passes everything on to a control, and remembers its last decision.
type witness struct {
	lp.Control
	inputs   []int
	view     lp.View
	decision lp.Decision
}

func (w *witness) Admit(view *lp.View) lp.Decision {
	w.view = *view
	w.decision = w.Control.Admit(view)
	return w.decision
}

// stoppedClock is the meter of a platform on which nothing takes time.
type stoppedClock struct{}

func (stoppedClock) Now() float64                       { return 0 }
func (stoppedClock) Switch(wire.Activity) wire.Activity { return wire.Simulation }

func newActor(config wire.Config, newControl func(lp.Setup) lp.Control, horizon float64) *actor {
	a := &actor{config: config, newControl: newControl, horizon: horizon}
	a.LP = lp.New(config, func(setup lp.Setup) lp.Control {
		setup.Slice = 1
		a.control = witness{Control: newControl(setup), inputs: setup.Inputs}
		return &a.control
	})
	return a
}

func (a *actor) String() string { return lpName(a.config.LP) }

func lpName[Index int | int32](index Index) string { return fmt.Sprint("LP", index) }

func (a *actor) run(slice int) wire.Status {
	a.calls = append(a.calls, func(twin *lp.LP) { twin.Run(slice) })
	return a.Run(slice)
}

func (a *actor) receive(e wire.Envelope) {
	a.calls = append(a.calls, func(twin *lp.LP) { twin.Receive([]wire.Envelope{e}) })
	a.Receive([]wire.Envelope{e})
}

func (a *actor) report() {
	a.calls = append(a.calls, func(twin *lp.LP) { twin.Report() })
	a.reported = a.Report()
}

func (a *actor) apply(verdict wire.Verdict) {
	a.calls = append(a.calls, func(twin *lp.LP) { twin.Apply(&verdict) })
	a.Apply(&verdict)
	a.reported = nil
	a.ready = false
}

func (a *actor) twin() *actor {
	twin := newActor(a.config, a.newControl, a.horizon)
	for _, call := range a.calls {
		call(twin.LP)
	}
	return twin
}

// next returns the time of the step that the LP would take next, or +Inf.
func (a *actor) next() float64 {
	twin := a.twin()
	twin.Run(1)
	return twin.control.view.Next
}

// snapshot is what a story can tell of an LP. What happened in a call is the difference between two of them.
type snapshot struct {
	work        wire.Work
	marking     []int64 // 0 in the places of other LPs
	uncommitted []commit.Firing
	held        []wire.Envelope
	fault       string
}

func (a *actor) snapshot() snapshot {
	twin := a.twin()
	var state commit.State
	twin.Machine().Save(&state)
	now := snapshot{work: *a.Work(), marking: state.Marking}

	// A first report and outbox take away what is committed and sent already.
	now.fault = twin.Report().Fault.String()
	twin.Outbox()

	everything := wire.Verdict{Horizon: a.horizon}
	everything.Commit.Time = math.Inf(1)
	twin.Apply(&everything)
	now.held = slices.Clone(twin.Outbox())
	now.uncommitted = firingsOf(&a.config, twin.Report())
	slices.SortStableFunc(now.uncommitted, func(x, y commit.Firing) int { return cmp.Compare(x.Time, y.Time) })
	return now
}

// history returns the number of steps that the LP keeps, so that it can undo them.
func (s snapshot) history() int64 { return s.work.Executed - s.work.Undone - s.work.Committed }

// without returns what is left of a list when each of some items is taken out once.
func without[V comparable](list, items []V) []V {
	list = slices.Clone(list)
	for _, item := range items {
		if i := slices.Index(list, item); i >= 0 {
			list = slices.Delete(list, i, i+1)
		}
	}
	return list
}
