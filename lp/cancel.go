package lp

import (
	"slices"
	"sort"

	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// sending is a message to another LP, with the step that sends it.
type sending struct {
	step wire.Key
	msg  wire.Message
}

func (s *sending) compare(o *sending) int {
	if order := s.step.Compare(&o.step); order != 0 {
		return order
	}
	return s.msg.Compare(&o.msg)
}

// send passes on a step's message to another LP, unless the receiver still has it from before a rollback.
func (l *LP) send(step *wire.Key, msg *wire.Message) {
	switch {
	case len(l.retracted) > 0 && l.confirm(sending{*step, *msg}):
	case l.holding:
		l.held = append(l.held, sending{*step, *msg})
		l.earliestHeld.Lower(&msg.Key)
	default:
		l.post(msg)
	}
}

// confirm lets a retracted message stand if it is sent again, and reports whether it was. That is the gain of lazy cancellation.
func (l *LP) confirm(again sending) bool {
	i, found := sort.Find(len(l.retracted), func(i int) int { return l.retracted[i].compare(&again) })
	if found {
		l.retracted = slices.Delete(l.retracted, i, i+1)
	}
	return found
}

// retract takes back the message of a step that was undone.
func (l *LP) retract(step *wire.Key, msg *wire.Message) {
	undone := sending{*step, *msg}
	switch {
	case l.dropHeld(&undone): // nobody has seen it
	case l.config.Aggressive:
		l.postAnti(*msg)
	default:
		l.undone = append(l.undone, undone)
	}
}

func (l *LP) dropHeld(undone *sending) (found bool) {
	for i := len(l.held) - 1; i >= 0; i-- {
		if l.held[i].msg.ID == undone.msg.ID && l.held[i].compare(undone) == 0 {
			l.held = slices.Delete(l.held, i, i+1)
			if !l.earliestHeld.Before(&undone.msg.Key) {
				l.findEarliestHeld()
			}
			return true
		}
	}
	return false
}

// fileUndone merges the messages of a rollback into retracted. They mostly belong at its end, which is where the merge starts.
func (l *LP) fileUndone() {
	slices.SortFunc(l.undone, func(a, b sending) int { return b.compare(&a) })
	old := len(l.retracted) - 1
	l.retracted = append(l.retracted, l.undone...)
	for fresh := len(l.undone) - 1; fresh >= 0; {
		to := &l.retracted[old+fresh+1]
		if old >= 0 && l.retracted[old].compare(&l.undone[fresh]) < 0 {
			*to = l.retracted[old]
			old--
		} else {
			*to = l.undone[fresh]
			fresh--
		}
	}
	l.undone = l.undone[:0]
}

// cancelRetracted sends the antimessages of steps below the next one: they have not run again, or sent something else.
func (l *LP) cancelRetracted(next *wire.Key) {
	for n := len(l.retracted) - 1; n >= 0 && l.retracted[n].step.Before(next); n-- {
		l.postAnti(l.retracted[n].msg)
		l.retracted = l.retracted[:n]
	}
}

// release sends the held messages of the steps below a key.
func (l *LP) release(below wire.Key) {
	kept := l.held[:0]
	for i := range l.held {
		if l.held[i].step.Before(&below) {
			l.post(&l.held[i].msg)
		} else {
			kept = append(kept, l.held[i])
		}
	}
	l.held = kept
	l.findEarliestHeld()
}

func (l *LP) findEarliestHeld() {
	l.earliestHeld = wire.End
	for i := range l.held {
		l.earliestHeld.Lower(&l.held[i].msg.Key)
	}
}

func (l *LP) postAnti(msg wire.Message) {
	msg.Source = wire.Anti
	l.post(&msg)
}

func (l *LP) post(msg *wire.Message) {
	if msg.Source == wire.Anti {
		l.work.Antimessages++
	} else {
		l.work.Messages++
	}
	// The receiver may answer, so nothing above this message is safe.
	l.safe.Lower(&msg.Key)
	l.channels.post(msg)
}
