package lp

import (
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/fire"
	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// accept puts a message or an antimessage in the inbox, and reports whether that took a rollback.
func (l *LP) accept(msg *fire.Message) (rolledBack bool) {
	if rolledBack = msg.Time <= l.high && l.history.from(&msg.Key) != nil; rolledBack {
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

// rollBack undoes the steps of a key's region from the key on, and every step of this LP that they caused.
func (l *LP) rollBack(key *fire.Key) {
	defer l.config.Meter.Switch(l.config.Meter.Switch(wire.Rollback))
	l.undoFrom(key)
	for n := len(l.doomed); n > 0; n = len(l.doomed) {
		msg := l.doomed[n-1]
		l.doomed = l.doomed[:n-1]
		l.undoFrom(&msg.Key)
		l.inbox.cancel(msg)
	}
	l.fileUndone()
}

func (l *LP) undoFrom(key *fire.Key) {
	m, h := l.machine, &l.history
	for s := h.from(key); s != nil; s = h.from(key) {
		undone, pending := h.key(s), len(m.Out)
		l.undo(s)
		m.Region(s.Region).Head -= int64(s.Back)
		for i := pending; i < len(m.Out); i++ {
			if m.Out[i].Region < 0 {
				l.retract(&undone, &m.Out[i])
			} else {
				l.doomed = append(l.doomed, m.Out[i])
			}
		}
		m.Out = m.Out[:pending]
		if len(l.faults) > 0 {
			l.faults = slices.DeleteFunc(l.faults, func(f fault) bool { return f.key == undone })
		}
		h.retire(s)
		l.work.Undone++
	}
}

// undo restores a step's region, puts its message back in the inbox, and leaves what it sent in the machine's Out.
func (l *LP) undo(s *fire.Step) {
	m := l.machine
	if s.Kind != fire.Detailed {
		if msg, timed := m.UndoSprint(s); !timed {
			l.inbox.push(&msg)
		}
		return
	}
	d := l.history.detail(s)
	m.Region(s.Region).Depth = d.depth
	switch d.kind {
	case departure:
		m.UndoDepart(&d.Key)
	case arrival:
		m.UndoArrive(&d.Message, d.clock())
		l.inbox.push(&d.Message)
	case expiry:
		m.Undo(&d.Key, l.history.ops(d))
	case delivery:
		m.Undo(&d.Key, l.history.ops(d))
		l.inbox.push(&d.Message)
	}
}

// discardBeyond undoes all steps later than a time.
func (l *LP) discardBeyond(time float64) {
	for i := l.history.tail; i < len(l.history.Steps); i++ {
		if s := &l.history.Steps[i]; s.Kind != fire.Fossil && s.Time > time {
			key := l.history.key(s)
			l.rollBack(&key)
		}
	}
	l.inbox.tidy()
	l.high, l.frontier = min(l.high, time), false
}
