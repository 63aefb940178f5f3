package lp

import (
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// accept puts a message or an antimessage in the inbox, and reports whether that took a rollback.
func (l *LP) accept(msg wire.Message) (straggler bool) {
	straggler = l.history.Overtaken(&msg.Key)
	if straggler {
		l.work.Rollbacks++
		l.rollBack(msg.Key)
	}
	if msg.Source == wire.Anti {
		l.inbox.cancel(msg)
	} else {
		l.inbox.push(&msg)
	}
	l.inbox.tidy()
	return straggler
}

// rollBack undoes the steps of a key's region from the key on, and every step of this LP that they caused.
// Within an LP, cancellation is thus aggressive.
func (l *LP) rollBack(key wire.Key) {
	activity := l.config.Meter.Switch(wire.Rollback)
	l.undoFrom(&key)
	for len(l.doomed) > 0 {
		msg := l.doomed[len(l.doomed)-1]
		l.doomed = l.doomed[:len(l.doomed)-1]
		l.undoFrom(&msg.Key) // which puts it back in the inbox, if it has run
		l.inbox.cancel(msg)
	}
	l.fileUndone()
	l.config.Meter.Switch(activity)
}

// undoFrom undoes the steps of a key's region from the key on, the latest first, and takes back what they sent.
func (l *LP) undoFrom(key *wire.Key) {
	s := l.stepper
	routing := len(s.Out) // messages of the step whose routing caused this rollback
	for l.history.Overtaken(key) {
		undone := l.history.Undo(key.Region)
		l.work.Undone++
		if !undone.IsTimed() {
			msg := undone.Message()
			l.inbox.push(&msg)
		}
		for i := routing; i < len(s.Out); i++ {
			if sent := &s.Out[i]; sent.Region < 0 {
				l.retract(&undone.Key, sent)
			} else {
				l.doomed = append(l.doomed, *sent)
			}
		}
		s.Out = s.Out[:routing]
		if len(l.faults) > 0 {
			l.faults = slices.DeleteFunc(l.faults, func(f fault) bool { return f.key == undone.Key })
		}
	}
}

// discardBeyond undoes all steps later than a time.
func (l *LP) discardBeyond(time float64) {
	for step := range l.history.All {
		if step.Time > time {
			l.rollBack(step.Key)
		}
	}
	l.inbox.tidy()
	l.history.High = time
	l.frontier = false
}
