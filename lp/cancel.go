package lp

import (
	"slices"
	"sort"

	"github.com/spnsim/spnsim/internal/kernel/fire"
)

// sending is a message to another LP, with the step that sends it.
type sending struct {
	step fire.Key
	msg  fire.Message
}

func (s *sending) compare(o *sending) int {
	if order := s.step.Compare(&o.step); order != 0 {
		return order
	}
	return s.msg.Compare(&o.msg)
}

// send passes on a step's message to another LP, unless the receiver still has it from before a rollback.
func (l *LP) send(step *fire.Key, msg *fire.Message) {
	if len(l.retracted) > 0 {
		again := sending{*step, *msg}
		if i := sort.Search(len(l.retracted), func(i int) bool { return l.retracted[i].compare(&again) <= 0 }); i < len(l.retracted) &&
			l.retracted[i].compare(&again) == 0 {
			l.retracted = slices.Delete(l.retracted, i, i+1)
			return
		}
	}
	if l.holding {
		l.held = append(l.held, sending{*step, *msg})
		l.earliest.Lower(&msg.Key)
		return
	}
	l.post(msg)
}

// retract takes back the message of a step that was undone.
func (l *LP) retract(step *fire.Key, msg *fire.Message) {
	undone := sending{*step, *msg}
	for i := len(l.held) - 1; i >= 0; i-- {
		if l.held[i].msg.ID == msg.ID && l.held[i].compare(&undone) == 0 {
			l.held = slices.Delete(l.held, i, i+1)
			if !l.earliest.Before(&msg.Key) {
				l.findEarliestHeld()
			}
			return
		}
	}
	if l.config.Aggressive {
		l.postAnti(*msg)
	} else {
		l.undone = append(l.undone, undone)
	}
}

// fileUndone merges the messages of a rollback into retracted. They mostly belong at its end, which is where the merge starts.
func (l *LP) fileUndone() {
	slices.SortFunc(l.undone, func(a, b sending) int { return b.compare(&a) })
	old := len(l.retracted) - 1
	l.retracted = append(l.retracted, l.undone...)
	for fresh := len(l.undone) - 1; fresh >= 0; {
		if to := &l.retracted[old+fresh+1]; old >= 0 && l.retracted[old].compare(&l.undone[fresh]) < 0 {
			*to, old = l.retracted[old], old-1
		} else {
			*to, fresh = l.undone[fresh], fresh-1
		}
	}
	l.undone = l.undone[:0]
}

// cancelRetracted sends the antimessages of steps below the next one: they have not run again, or sent something else.
func (l *LP) cancelRetracted(next *fire.Key) {
	for n := len(l.retracted) - 1; n >= 0 && l.retracted[n].step.Before(next); n-- {
		l.postAnti(l.retracted[n].msg)
		l.retracted = l.retracted[:n]
	}
}

// release sends the held messages of the steps below a key.
func (l *LP) release(below fire.Key) {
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
	l.earliest = fire.End
	for i := range l.held {
		l.earliest.Lower(&l.held[i].msg.Key)
	}
}

func (l *LP) postAnti(msg fire.Message) {
	msg.Source = fire.Anti
	l.post(&msg)
}

func (l *LP) post(msg *fire.Message) {
	if msg.Source == fire.Anti {
		l.work.Antimessages++
	} else {
		l.work.Messages++
	}
	// The receiver may answer, so nothing above this message is safe.
	l.safe.Lower(&msg.Key)
	l.channels.post(msg, l.machine.Remote(msg.Region))
}
