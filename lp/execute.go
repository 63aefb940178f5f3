package lp

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// execute runs the next step, and more while they are fewer than steps and earlier than before. It returns how many ran.
// A message that is held ends it too, since the control must hear of that.
func (l *LP) execute(steps int, before calendar.Time) (done int) {
	start := l.work.Executed
	held := len(l.held)
	for done < steps && len(l.held) <= held {
		// Antimessages that are owed, and faults, must be looked at before each step.
		careful := len(l.retracted)+len(l.faults) > 0
		if careful {
			next, _ := l.peek()
			l.cancelRetracted(&next)
			if !l.runnable(&next) {
				break
			}
		}
		due, alarm := l.stepper.Next()
		switch {
		case done > 0 && min(due, l.inbox.due) >= before:
			return done
		case l.messageFirst(due, alarm):
			l.deliver()
		case careful || !l.sprint(due, alarm, before, steps-done):
			l.expire(due, alarm)
		}
		l.work.Executed = l.stepper.Steps
		l.work.Firings = l.stepper.Firings
		done = int(l.work.Executed - start)
	}
	return done
}

// messageFirst reports whether the inbox has a message that comes before an alarm.
func (l *LP) messageFirst(due calendar.Time, alarm int32) bool {
	if l.inbox.due != due {
		return l.inbox.due < due
	}
	var key wire.Key
	l.stepper.KeyOf(alarm, &key)
	return l.inbox.queue[0].Before(&key)
}

// reach notes that a step at this time is about to run. Within one instant, the LP stays on the side of the frontier that it is on.
func (l *LP) reach(time float64) {
	if time != l.history.High {
		l.frontier = time > l.history.High
	}
}

// sprint tries the fast loop from an alarm, which it may do where no region can be ahead. It reports whether any step ran.
func (l *LP) sprint(due calendar.Time, alarm int32, before calendar.Time, steps int) bool {
	s := l.stepper
	if s.CountsDepth || math.Float64frombits(due) <= l.history.High || !s.MaySprint(alarm) {
		return false
	}
	before = max(before, due+1) // it does not apply to the first step
	if !s.Sprint(min(before, l.inbox.due), steps) {
		return false
	}
	l.frontier = true
	l.route(wire.Key{}, 0) // what a sprint leaves is all local, and needs no step's key
	return true
}

func (l *LP) expire(due calendar.Time, alarm int32) {
	l.reach(math.Float64frombits(due))
	l.stepper.Expire(alarm)
	l.finish()
}

func (l *LP) deliver() {
	msg := &l.inbox.queue[0]
	l.reach(msg.Time)
	if msg.Time == l.gvt.Time && len(l.faults) == 0 && l.stepper.Flooded(len(l.inbox.queue)) {
		l.faults = append(l.faults, fault{l.gvt, l.stepper.Flood(msg)})
	}
	l.stepper.Deliver(msg)
	l.inbox.pop()
	l.finish()
}

// finish notes the fault of the step just taken, and passes on its messages.
func (l *LP) finish() {
	l.noteFault()
	if s := l.stepper; len(s.Out) > 0 {
		l.route(*s.Key(), s.Region(s.Key().Region).Depth)
	}
}

func (l *LP) noteFault() {
	if s := l.stepper; s.Fault != nil {
		l.faults = append(l.faults, fault{s.FaultKey, s.Fault})
		s.Fault = nil
	}
}

// route passes on the messages in the stepper's Out, which a step sent from a region of some depth.
func (l *LP) route(step wire.Key, depth uint32) {
	s := l.stepper
	for i := range s.Out {
		msg := &s.Out[i]
		msg.Depth = depth
		switch {
		case msg.Region < 0:
			msg.Depth++
			l.send(&step, msg)
		case l.frontier:
			l.inbox.push(msg)
		default:
			l.accept(*msg) // a copy, since a rollback may move Out
		}
	}
	s.Out = s.Out[:0]
}
