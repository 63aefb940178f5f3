package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/calendar"
	"github.com/spnsim/spnsim/internal/random"
)

// The words of a timer. Links are the addresses of words, so the log undoes them like any other.
const (
	timerPrev = iota
	timerNext
	timerOwner // region<<32 | group
	timerState // its Hops while it runs; while it is paused, the bits of what remains, inverted
	timerWords
)

// The words of a delay transition. With one server it has the first two, and listFree is its only timer.
// With more, its timers form a ring in the order of their creation, the running ones before the paused ones.
const (
	listRunning = iota
	listFree    // a stack of its unused timers through timerNext, or 0
	listPaused  // its oldest paused timer, or the ring's head
	listHead    // timerPrev and timerNext of the ring's head
	listWords   = listHead + 2
)

func timerWordsFor(servers int64) int32 {
	if servers == 1 {
		return listPaused
	}
	return listWords
}

func (m *Machine) timerAt(slot int32) int32 { return m.timerBase + (slot-m.clocks)*timerWords }
func (m *Machine) slotAt(timer int32) int32 { return m.clocks + (timer-m.timerBase)/timerWords }
func (m *Machine) groupOf(slot int32) int32 { return int32(m.words[m.timerAt(slot)+timerOwner]) }
func (m *Machine) link(at int32) int32      { return int32(m.words[at]) }

// initTimers gives a delay transition of the region in hand its empty list, or its only timer.
func (m *Machine) initTimers(g *group, index int32) {
	list := m.base + g.timer.words
	if g.servers == 1 {
		timer := m.claimTimer(index)
		m.words[list+listFree] = int64(timer)
		return
	}
	head := int64(list + listHead)
	m.words[list+listPaused], m.words[head+timerPrev], m.words[head+timerNext] = head, head, head
}

// claimTimer gives a group a timer for good. Only a rollback of this very step takes it back,
// so that no other region's history can ever refer to it.
func (m *Machine) claimTimer(group int32) (timer int32) {
	if n := len(m.spare); n > 0 {
		timer, m.spare = m.spare[n-1], m.spare[:n-1]
	} else {
		timer = int32(len(m.words))
		m.words = append(m.words, make([]int64, timerWords)...)
		m.Calendar.Grow(int(m.slotAt(timer)) + 1)
	}
	m.words[timer+timerOwner] = int64(m.key.Region)<<32 | int64(group)
	m.log(Op{kind: claimedOp, at: timer})
	return timer
}

// adjustTimers starts, resumes, pauses or drops timers until each busy server has one.
func (m *Machine) adjustTimers(g *group, index int32, busy int64) {
	list := m.base + g.timer.words
	running := m.words[list+listRunning]
	switch {
	case busy == running:
		return
	case busy == badArc:
		m.failValue(m.key.Time, g)
		return
	case busy > m.program.limits.Timers || busy-running > int64(math.MaxInt32-len(m.words))/timerWords:
		m.failTimers(g, busy)
		return
	}
	for ; running < busy; running++ {
		m.startTimer(g, m.nextTimer(g, index, list))
	}
	for ; running > busy; running-- {
		m.stopLastTimer(g, list)
	}
	m.set(list+listRunning, running)
}

// nextTimer returns the oldest paused timer, or else a new one.
func (m *Machine) nextTimer(g *group, index, list int32) int32 {
	timer := m.link(list + listFree)
	if g.servers == 1 {
		return timer
	}
	head := list + listHead
	if paused := m.link(list + listPaused); paused != head {
		m.set(list+listPaused, m.words[paused+timerNext])
		return paused
	}
	if timer == 0 {
		timer = m.claimTimer(index)
	} else {
		m.set(list+listFree, m.words[timer+timerNext])
	}
	last := m.link(head + timerPrev)
	m.set(timer+timerPrev, int64(last))
	m.set(timer+timerNext, int64(head))
	m.set(last+timerNext, int64(timer))
	m.set(head+timerPrev, int64(timer))
	return timer
}

func (m *Machine) startTimer(g *group, timer int32) {
	var wait float64
	if state := m.words[timer+timerState]; state < 0 {
		wait = math.Float64frombits(uint64(^state))
	} else {
		wait = m.drawDelay(g)
	}
	due, chain := later(m.key.Time, wait, m.key.Hops+m.fired)
	if due >= never {
		m.failDelay(g, wait)
		due = never - 1
	}
	// Timers that tie run a second race, at rates equal to their weights.
	race := random.Exp(m.draws.Uint64()) / g.timer.weight
	m.runTimer(g, timer, due, g.timer.rank|math.Float64bits(race)>>(m.program.rankBits-1), chain)
}

func (m *Machine) runTimer(g *group, timer int32, due calendar.Time, tie uint64, chain uint32) {
	if m.words[timer+timerState] != int64(chain) {
		m.set(timer+timerState, int64(chain))
	}
	slot := m.slotAt(timer)
	m.log(Op{kind: startedOp, at: slot, value: int64(m.Calendar.Ties[slot])})
	m.Calendar.Ties[slot] = tie
	m.Calendar.Set(slot, due)
	if m.shape.moves[g.members[0]].early {
		m.promiseTimer(slot)
		m.log(Op{kind: promisedOp, at: slot})
	}
}

// stopLastTimer pauses or drops the running timer that was created last.
func (m *Machine) stopLastTimer(g *group, list int32) {
	timer := m.link(list + listFree)
	if g.servers != 1 {
		timer = m.link(m.link(list+listPaused) + timerPrev)
	}
	slot := m.slotAt(timer)
	if g.timer.age {
		m.pauseTimer(timer, calendar.Float(m.Calendar.Due(slot))-m.key.Time)
		if g.servers != 1 {
			m.set(list+listPaused, int64(timer))
		}
	} else {
		m.releaseTimer(g, list, timer)
	}
	m.schedule(slot, calendar.Idle(slot))
}

func (m *Machine) pauseTimer(timer int32, remaining float64) {
	m.set(timer+timerState, ^int64(math.Float64bits(remaining)))
}

// spendTimer removes the timer that fires.
func (m *Machine) spendTimer(g *group, slot int32) {
	list := m.base + g.timer.words
	m.releaseTimer(g, list, m.timerAt(slot))
	m.set(list+listRunning, m.words[list+listRunning]-1)
	m.schedule(slot, calendar.Idle(slot))
}

func (m *Machine) releaseTimer(g *group, list, timer int32) {
	if g.servers == 1 {
		return
	}
	prev, next := m.link(timer+timerPrev), m.link(timer+timerNext)
	m.set(prev+timerNext, int64(next))
	m.set(next+timerPrev, int64(prev))
	m.set(timer+timerNext, m.words[list+listFree])
	m.set(list+listFree, int64(timer))
}
