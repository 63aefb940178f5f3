package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// The words of a timer. Links are the indices of words, so the log undoes them like any other.
const (
	timerDue = iota
	timerTie
	timerOwner // region<<32 | group
	timerState // its Hops while it runs; while it is paused, the bits of what remains, inverted
	timerSlot  // in the tree
	timerPrev
	timerNext
	timerWords
)

// The words of a delay transition. With one server, its only timer follows listRunning, without links.
// With more, its timers form a ring in the order of their creation, the running ones before the paused ones.
const (
	listRunning = iota
	listFree    // a stack of its unused timers through timerNext, or 0
	listPaused  // its oldest paused timer, or the ring's head
	listLast
	listFirst
	listWords

	onlyTimer = listRunning + 1
	listHead  = listLast - timerPrev // where a timer would start that had listLast and listFirst for links
)

// unsetTie makes a timer that has never run look like one, and not like a clock.
const unsetTie = -1

func timerWordsFor(servers int64) int32 {
	if servers == 1 {
		return onlyTimer + timerPrev
	}
	return listWords
}

func (m *Machine) list(g *group) int32        { return m.key.Region + g.timer.words }
func (m *Machine) groupOf(timer int32) int32  { return int32(m.words[timer+timerOwner]) }
func (m *Machine) regionOf(timer int32) int32 { return int32(m.words[timer+timerOwner] >> 32) }
func (m *Machine) link(at int32) int32        { return int32(m.words[at]) }

// initTimers gives a delay transition of the region in hand its empty list, or its only timer.
func (m *Machine) initTimers(g *group, index int32) {
	list := m.list(g)
	if g.servers == 1 {
		m.initTimer(list + onlyTimer)
		m.own(list+onlyTimer, index)
		return
	}
	head := int64(list + listHead)
	m.words[list+listPaused], m.words[list+listLast], m.words[list+listFirst] = head, head, head
}

func (m *Machine) initTimer(timer int32) {
	m.words[timer+timerDue], m.words[timer+timerTie], m.words[timer+timerSlot] = int64(never), unsetTie, int64(m.newSlot())
}

func (m *Machine) own(timer, group int32) {
	m.words[timer+timerOwner] = int64(m.key.Region)<<32 | int64(group)
}

// claimTimer gives a group a timer for good. Only a rollback of this very step takes it back,
// so that no other region's history can ever refer to it.
func (m *Machine) claimTimer(group int32) (timer int32) {
	if n := len(m.spare); n > 0 {
		timer, m.spare = m.spare[n-1], m.spare[:n-1]
	} else {
		timer = int32(len(m.words) - 1)
		m.setWords(slice.Extend(m.words, timerWords))
		clear(m.words[timer:])
		m.initTimer(timer)
	}
	m.own(timer, group)
	m.log(Op{kind: claimedOp, at: timer})
	return timer
}

// adjustTimers starts, resumes, pauses or drops timers until each busy server has one.
func (m *Machine) adjustTimers(g *group, index int32, busy int64) {
	list := m.list(g)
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
	if g.servers == 1 {
		return list + onlyTimer
	}
	timer, head := m.link(list+listFree), list+listHead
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
	m.runTimer(g, timer, due, m.drawTie(g), chain)
}

// drawTie enters a timer in a second race, which those that tie run at rates equal to their weights.
func (m *Machine) drawTie(g *group) uint64 {
	race := random.Exp(m.draws.Uint64()) / g.timer.weight
	return g.timer.rank | math.Float64bits(race)>>(m.program.rankBits-1)
}

func (m *Machine) runTimer(g *group, timer int32, due calendar.Time, tie uint64, chain uint32) {
	if m.words[timer+timerState] != int64(chain) {
		m.set(timer+timerState, int64(chain))
	}
	m.log(Op{kind: startedOp, at: timer, value: m.words[timer+timerTie]})
	m.words[timer+timerTie] = int64(tie)
	m.setDue(timer, due)
	if m.shape.moves[g.members[0]].early {
		m.promiseTimer(timer)
		m.log(Op{kind: promisedOp, at: timer})
	}
}

// stopLastTimer pauses or drops the running timer that was created last.
func (m *Machine) stopLastTimer(g *group, list int32) {
	timer := list + onlyTimer
	if g.servers != 1 {
		timer = m.link(m.link(list+listPaused) + timerPrev)
	}
	if g.timer.age {
		m.pauseTimer(timer, calendar.Float(m.due(timer))-m.key.Time)
		if g.servers != 1 {
			m.set(list+listPaused, int64(timer))
		}
	} else {
		m.releaseTimer(g, list, timer)
	}
	m.schedule(timer, never)
}

func (m *Machine) pauseTimer(timer int32, remaining float64) {
	m.set(timer+timerState, ^int64(math.Float64bits(remaining)))
}

// spendTimer removes the timer that fires.
func (m *Machine) spendTimer(g *group, timer int32) {
	list := m.list(g)
	m.releaseTimer(g, list, timer)
	m.set(list+listRunning, m.words[list+listRunning]-1)
	m.schedule(timer, never)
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
