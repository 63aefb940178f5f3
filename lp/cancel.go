package lp

import (
	"cmp"
	"slices"

	"github.com/spnsim/spnsim/internal/fire"
)

// sending is a message to another LP, with the step that sends it.
type sending struct {
	step fire.Key
	msg  fire.Message
}

func (s *sending) compare(o *sending) int {
	return cmp.Or(s.step.Compare(&o.step), s.msg.Compare(&o.msg))
}

// send passes on a step's message to another LP, unless the receiver still has it from before a rollback.
func (l *LP) send(step *fire.Key, msg *fire.Message) {
	if len(l.retracted) > 0 {
		again := sending{*step, *msg}
		if i, found := slices.BinarySearchFunc(l.retracted, &again, func(s sending, again *sending) int { return again.compare(&s) }); found {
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
		l.retracted = append(l.retracted, undone)
	}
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
