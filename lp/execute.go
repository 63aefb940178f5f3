package lp

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/fire"
)

// execute runs the next step, and more while they are fewer than steps and earlier than before. It returns how many ran.
func (l *LP) execute(steps int, before calendar.Time) int {
	m, start, held := l.machine, l.work.Executed, len(l.held)
	done := 0
	for ; done < steps && len(l.held) <= held; done = int(l.work.Executed - start) {
		due, alarm := m.Next()
		careful := len(l.retracted)+len(l.faults) > 0
		if careful {
			next, _ := l.peek()
			if l.cancelRetracted(&next); !l.runnable(&next) {
				break
			}
		}
		switch {
		case done > 0 && min(due, l.inbox.due) >= before:
			return done
		case l.inbox.due <= due && l.messageFirst(due, alarm):
			l.takeMessage()
		case !careful && m.MaySprint(alarm) && l.sprint(due, min(max(before, due+1), l.inbox.due), steps-done):
		case m.IsDeparture(alarm):
			l.depart(alarm)
		default:
			l.expire(alarm)
		}
	}
	return done
}

func (l *LP) messageFirst(due calendar.Time, alarm int32) bool {
	if l.inbox.due < due {
		return true
	}
	var key fire.Key
	l.machine.KeyOf(alarm, &key)
	return l.inbox.queue[0].Before(&key)
}

// reach notes that a step at this time is about to run.
func (l *LP) reach(time float64) {
	if time > l.high {
		l.high, l.frontier = time, true
	} else if time < l.high {
		l.frontier = false
	}
}

// sprint runs timed steps with their cascades, where no region can be ahead of them. It reports whether any ran.
func (l *LP) sprint(due, before calendar.Time, steps int) bool {
	if l.countsDepth || math.Float64frombits(due) <= l.high {
		return false
	}
	steps, firings, last := l.machine.Sprint(before, steps)
	if steps == 0 {
		return false
	}
	l.reach(last)
	l.history.live += steps
	l.work.Executed += int64(steps)
	l.work.Firings += int64(firings)
	l.noteFault()
	l.route(nil, 0) // what a sprint leaves is all local
	return true
}

func (l *LP) depart(r int32) {
	d := l.openTimed(r, departure)
	l.machine.Depart(&d.Key)
	l.finish(d, 1)
}

func (l *LP) expire(alarm int32) {
	d, first := l.openTimed(alarm, expiry), len(l.machine.Log)
	l.finishLogged(d, first, l.machine.Expire(alarm, &d.Key))
}

func (l *LP) openTimed(alarm int32, kind stepKind) *detail {
	var key fire.Key
	l.machine.KeyOf(alarm, &key)
	l.reach(key.Time)
	d := l.history.open(key.Region, key.Time, kind, key.Time < l.high)
	d.Time, d.Tie, d.ID, d.Hops, d.Region, d.Depth = key.Time, key.Tie, key.ID, key.Hops, key.Region, 0
	return d
}

func (l *LP) takeMessage() {
	m, top := l.machine, &l.inbox.queue[0]
	l.reach(top.Time)
	if top.Time == l.gvt.Time && len(l.faults) == 0 && m.Flooded(len(l.inbox.queue)) {
		l.faults = append(l.faults, fault{l.gvt, m.Flood(top)})
	}
	d := l.history.open(top.Region, top.Time, delivery, top.Time < l.high)
	d.Message = *top
	l.inbox.pop()
	region := m.Region(d.Region)
	if l.countsDepth {
		region.Depth = deeper(region.Depth, d.Depth)
	}
	if first := len(m.Log); !m.IsStation(d.Region) {
		l.finishLogged(d, first, m.Deliver(&d.Message))
		return
	}
	d.kind = arrival
	d.saveClock(region.Clock())
	m.Arrive(&d.Message)
	l.finish(d, 0)
}

// finishLogged ends a step whose undoing is in the machine's log, from the op first on.
func (l *LP) finishLogged(d *detail, first int, firings uint32) {
	l.history.saveOps(d, first, len(l.machine.Log))
	l.history.liveOps += int(d.extra)
	l.finish(d, firings)
}

// finish counts a step, notes its fault and passes on its messages.
func (l *LP) finish(d *detail, firings uint32) {
	l.work.Executed++
	l.work.Firings += int64(firings)
	l.noteFault()
	if m := l.machine; len(m.Out) > 0 {
		l.route(&d.Key, m.Region(d.Region).Depth)
	}
}

func (l *LP) noteFault() {
	if m := l.machine; m.Fault != nil {
		l.faults, m.Fault = append(l.faults, fault{m.FaultKey, m.Fault}), nil
	}
}

func (l *LP) route(step *fire.Key, depth uint32) {
	m := l.machine
	for i := range m.Out {
		switch msg := &m.Out[i]; {
		case msg.Region < 0:
			msg.Depth = depth + 1
			l.send(step, msg)
		case l.frontier:
			msg.Depth = depth
			l.inbox.push(msg)
		default:
			msg.Depth = depth
			l.accept(msg)
		}
	}
	m.Out = m.Out[:0]
}
