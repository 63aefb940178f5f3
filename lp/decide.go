package lp

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// wordsPerStep is how many saved words and outcomes count as one step against the size of the history.
const wordsPerStep = 32

// decide asks the control, and then applies the rules that hold under every control.
func (l *LP) decide(next *wire.Key, timed bool) (Decision, wire.Status) {
	runnable := l.runnable(next)
	decision := l.control.Admit(l.viewAt(next, timed, runnable))
	if decision.Release > 0 && len(l.held) > 0 {
		l.release(wire.After(math.Nextafter(decision.Release, -1)))
	}
	status := wire.Status{Next: next.Time, Ready: decision.Sync == SyncReady, Urgent: decision.Sync == SyncNow}
	if decision.Sync == SyncLazy {
		piledUp := min(l.work.Executed-l.lastReport, int64(l.history.Live()))
		status.Urgent = piledUp >= int64(l.config.Interval)
	}
	room := l.room(next, &decision)
	switch {
	case !runnable:
		status.State = wire.Idle
		status.Ready = true
	case decision.Steps > 0 && room > 0:
		decision.Steps = min(decision.Steps, room)
	case !l.gvt.Before(next):
		decision.Steps = 1 // the step at GVT always runs, so no control can stall a run
	case decision.Pause > 0 && room > 0:
		status.State = wire.Paused
		status.Pause = int32(min(decision.Pause, math.MaxInt32))
		// A control that pauses until GVT moves would otherwise wait for a round that nobody calls.
		l.pauses++
		status.Urgent = status.Urgent || l.pauses >= l.config.Interval
	default:
		status.State = wire.Waiting
		status.Ready = true
	}
	return decision, status
}

func (l *LP) viewAt(next *wire.Key, timed, runnable bool) *View {
	v, work := &l.view, &l.work
	v.Next = wire.End.Time
	if runnable {
		v.Next = next.Time
	}
	v.Now = min(max(l.history.High, 0), next.Time)
	v.Timed = timed
	v.Safe = next.Before(&l.safe)
	v.Held = l.earliestHeld.Time
	v.PastHeld = l.earliestHeld.Before(next)
	v.Ahead = l.history.Live()
	v.Executed, v.Undone, v.Firings = work.Executed, work.Undone, work.Firings
	v.Rollbacks, v.Messages, v.Antimessages = work.Rollbacks, work.Messages, work.Antimessages
	return v
}

// room returns how many more steps fit in the history, and settles decision.Before. Steps behind the LP's
// farthest get a reserve, or a history full of the far future would let them through only one GVT round at a time.
func (l *LP) room(next *wire.Key, decision *Decision) int {
	if !(decision.Before > 0) {
		decision.Before = wire.End.Time
	}
	decision.Before = min(decision.Before, l.beyond)
	room := l.config.History - max(l.history.Live(), l.history.Size()/wordsPerStep)
	if room <= 0 && next.Time < l.history.High {
		decision.Before = min(decision.Before, l.history.High)
		room += l.config.History
	}
	return room
}
