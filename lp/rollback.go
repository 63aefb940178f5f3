package lp

import (
	"slices"

	"github.com/spnsim/spnsim/internal/fire"
	"github.com/spnsim/spnsim/internal/wire"
)

// accept puts a message or an antimessage in the inbox, and reports whether that took a rollback.
func (l *LP) accept(msg *fire.Message) (rolledBack bool) {
	if rolledBack = msg.Time <= l.high && l.passed(&msg.Key); rolledBack {
		l.work.Rollbacks++
		l.rollBack(&msg.Key)
	}
	if msg.Source == fire.Anti {
		l.inbox.cancel(*msg)
	} else {
		l.inbox.push(msg)
	}
	l.inbox.tidy()
	return rolledBack
}

// passed reports whether a key's region has executed a step at or above it.
func (l *LP) passed(key *fire.Key) bool {
	s := l.history.last(&l.machine.Regions[key.Region])
	return s != nil && !s.Before(key)
}

// rollBack undoes the steps of a key's region from the key on, and every step of this LP that they caused.
func (l *LP) rollBack(key *fire.Key) {
	defer l.config.Meter.Switch(l.config.Meter.Switch(wire.Rollback))
	retracted := len(l.retracted)
	l.undoFrom(key)
	for n := len(l.doomed); n > 0; n = len(l.doomed) {
		msg := l.doomed[n-1]
		l.doomed = l.doomed[:n-1]
		l.undoFrom(&msg.Key)
		l.inbox.cancel(msg)
	}
	if len(l.retracted) > retracted {
		slices.SortFunc(l.retracted, func(a, b sending) int { return b.compare(&a) })
	}
}

func (l *LP) undoFrom(key *fire.Key) {
	m, region := l.machine, &l.machine.Regions[key.Region]
	for l.passed(key) {
		s, pending := l.history.last(region), len(m.Out)
		l.undo(s)
		region.Head, region.Depth = l.history.base+int64(s.previous), s.depth
		for i := pending; i < len(m.Out); i++ {
			if m.Out[i].Region < 0 {
				l.retract(&s.Key, &m.Out[i])
			} else {
				l.doomed = append(l.doomed, m.Out[i])
			}
		}
		m.Out = m.Out[:pending]
		if len(l.faults) > 0 {
			l.faults = slices.DeleteFunc(l.faults, func(f fault) bool { return f.key == s.Key })
		}
		l.history.retire(s)
		l.work.Undone++
	}
}

// undo restores a step's region, puts its message back in the inbox, and leaves what it sent in the machine's Out.
func (l *LP) undo(s *step) {
	switch m := l.machine; s.kind {
	case departure:
		m.UndoDepart(&s.Key, m.Move(s.Region, s.Inlet), s.clock())
	case arrival:
		m.UndoArrive(&s.Message, s.clock())
		l.inbox.push(&s.Message)
	case expiry:
		m.Undo(&s.Key, s.ops(m))
	case delivery:
		m.Undo(&s.Key, s.ops(m))
		l.inbox.push(&s.Message)
	}
}

// discardBeyond undoes all steps later than a time.
func (l *LP) discardBeyond(time float64) {
	for i := l.history.tail; i < len(l.history.steps); i++ {
		if s := &l.history.steps[i]; s.kind != fossil && s.Time > time {
			l.rollBack(&s.Key)
		}
	}
	l.inbox.tidy()
	l.high, l.frontier = min(l.high, time), false
}
