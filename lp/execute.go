package lp

import (
	"math"

	"github.com/spnsim/spnsim/internal/calendar"
	"github.com/spnsim/spnsim/internal/fire"
)

// execute runs the next step, and more while they are fewer than steps and earlier than before. It returns how many ran.
func (l *LP) execute(steps int, before calendar.Time) int {
	m, start, held := l.machine, l.work.Executed, len(l.held)
	for limit := calendar.Never; l.work.Executed-start < int64(steps) && len(l.held) <= held; limit = before {
		due, slot := m.Calendar.Min()
		if len(l.retracted)+len(l.faults) > 0 {
			next, _ := l.peek()
			if l.cancelRetracted(&next); !l.runnable(&next) {
				break
			}
		}
		switch {
		case l.inbox.due <= due && l.messageFirst(due, slot):
			if l.inbox.due >= limit {
				return int(l.work.Executed - start)
			}
			l.takeMessage()
		case due >= limit:
			return int(l.work.Executed - start)
		case m.IsDeparture(slot):
			l.depart(slot, math.Float64frombits(due))
		default:
			l.expire(slot)
		}
	}
	return int(l.work.Executed - start)
}

func (l *LP) messageFirst(due calendar.Time, slot int32) bool {
	if l.inbox.due < due || due >= calendar.Never {
		return true
	}
	key := l.machine.KeyOf(slot)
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

// depart runs a station's clock. Where nothing can come between, the arrivals that it causes
// in this LP run at once, without a trip through the inbox.
func (l *LP) depart(r int32, time float64) {
	m := l.machine
	l.reach(time)
	key := m.ClockKey(r, time)
	s := l.history.open(&m.Regions[r], departure)
	s.Key, s.Depth = key, 0
	s.saveClock(m.Clock(r))
	move := m.Depart(&key)
	s.Inlet = move.Index()
	l.work.Executed++
	l.work.Firings++
	depth := m.Regions[r].Depth
	if !move.Direct || !l.frontier || l.inbox.due <= math.Float64bits(time) {
		m.EmitDeparture(&key, move)
		l.finish(&key, depth)
		return
	}
	for i, to := range m.Targets(r, move) {
		if to < 0 {
			m.EmitSend(&key, move, i)
		}
	}
	if len(m.Out) > 0 || m.Fault != nil {
		l.finish(&key, depth)
	}
	for i, to := range m.Targets(r, move) {
		if to >= 0 {
			s = l.history.open(&m.Regions[to], arrival)
			m.Address(&s.Message, &key, move, i)
			s.Depth = depth
			l.arrive(s)
		}
	}
}

func (l *LP) arrive(s *step) {
	m := l.machine
	region := &m.Regions[s.Region]
	region.Depth = deeper(region.Depth, s.Depth)
	s.saveClock(m.Clock(s.Region))
	m.Arrive(&s.Message)
	l.work.Executed++
	if len(m.Out) > 0 || m.Fault != nil {
		l.finish(&s.Key, region.Depth)
	}
}

func (l *LP) takeMessage() {
	m, top := l.machine, &l.inbox.queue[0]
	l.reach(top.Time)
	if len(l.inbox.queue) > fire.MaxPending+len(m.Regions) && top.Time == l.gvt.Time && len(l.faults) == 0 {
		l.faults = append(l.faults, fault{l.gvt, m.Flood(top)})
	}
	region, kind := &m.Regions[top.Region], delivery
	if m.IsStation(top.Region) {
		kind = arrival
	}
	s := l.history.open(region, kind)
	s.Message = *top
	l.inbox.pop()
	if kind == arrival {
		l.arrive(s)
		return
	}
	region.Depth = deeper(region.Depth, s.Depth)
	first := len(m.Log)
	l.close(s, first, m.Deliver(&s.Message))
}

func (l *LP) expire(slot int32) {
	m := l.machine
	key := m.KeyOf(slot)
	l.reach(key.Time)
	s := l.history.open(&m.Regions[key.Region], expiry)
	s.Key, s.Depth = key, 0
	first := len(m.Log)
	l.close(s, first, m.Expire(slot, &s.Key))
}

// close ends a step whose undoing is in the machine's log, from the op first on.
func (l *LP) close(s *step, first int, firings uint32) {
	m := l.machine
	s.saveOps(first, len(m.Log))
	l.history.liveOps += len(m.Log) - first
	l.work.Executed++
	l.work.Firings += int64(firings)
	if len(m.Out) > 0 || m.Fault != nil {
		l.finish(&s.Key, m.Regions[s.Region].Depth)
	}
}

// finish notes a step's fault and passes on its messages.
func (l *LP) finish(key *fire.Key, depth uint32) {
	if m := l.machine; m.Fault != nil {
		l.faults, m.Fault = append(l.faults, fault{*key, m.Fault}), nil
	}
	l.route(key, depth)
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

// deeper returns the later of two counts that may have wrapped.
func deeper(a, b uint32) uint32 { return a + uint32(max(int32(b-a), 0)) }
