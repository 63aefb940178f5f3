package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
)

const never = calendar.Never

// mostInTree is the usual Limits.Tree: measured on the torus, a wheel is the faster from about here on.
const mostInTree = 1024

// An alarm is a region's rate clock, or a timer. Both begin with their due time and their tie, and are known by the index of that word.

// Next returns the earliest alarm and its time, which is calendar.Never if there is none.
func (m *Machine) Next() (calendar.Time, int32) {
	if m.wheel != nil {
		e := m.wheel.Quick(m.words)
		if e == nil {
			e = m.wheel.Min(m.words)
		}
		return e.Time, e.At
	}
	due, id := m.tree.Min()
	return min(due, never), int32(id >> 32)
}

// isClock tells by the tie: a timer's holds the rank of its priority in its high bits.
func (m *Machine) isClock(alarm int32) bool { return uint64(m.words[alarm+timerTie]) <= math.MaxInt32 }

// IsDeparture reports whether an alarm is the clock of a station.
func (m *Machine) IsDeparture(alarm int32) bool { return m.isClock(alarm) && m.IsStation(alarm) }

// MaySprint reports whether Sprint is worth trying from an alarm.
func (m *Machine) MaySprint(alarm int32) bool {
	if !m.isClock(alarm) {
		alarm = m.regionOf(alarm)
	}
	return m.shapeOf(alarm).role != general
}

// KeyOf sets key to that of an alarm's step.
func (m *Machine) KeyOf(alarm int32, key *Key) {
	due, tie := uint64(m.words[alarm]), uint64(m.words[alarm+timerTie])
	key.Time, key.Tie, key.ID = math.Float64frombits(due), tie, m.identity(due, tie)
	if tie <= math.MaxInt32 {
		key.Hops, key.Region = m.Region(alarm).chain, alarm
	} else {
		key.Hops, key.Region = uint32(m.words[alarm+timerState]), m.regionOf(alarm)
	}
}

// setDue changes an alarm's time.
func (m *Machine) setDue(alarm int32, due calendar.Time) {
	m.words[alarm] = int64(due)
	tie := uint64(m.words[alarm+timerTie])
	if m.wheel != nil {
		if due < never {
			m.wheel.Add(due, tie, alarm)
		}
		return
	}
	var slot int32
	if tie <= math.MaxInt32 {
		slot = m.Region(alarm).slot
	} else {
		slot = int32(m.words[alarm+timerSlot])
	}
	m.tree.Ties[slot] = tie
	m.tree.Set(leafOf(alarm, slot), due)
}

// leafOf is an alarm's ID in the tree.
func leafOf(alarm, slot int32) uint64 { return uint64(alarm)<<32 | uint64(uint32(slot)) }

func (m *Machine) due(alarm int32) calendar.Time { return calendar.Time(m.words[alarm]) }

// newSlot makes room for one more alarm, and returns its slot in the tree.
func (m *Machine) newSlot() int32 {
	if m.slots++; m.wheel == nil && m.slots > m.program.limits.Tree {
		m.useWheel()
	}
	if m.wheel != nil {
		return 0
	}
	m.tree.Grow(int(m.slots))
	return m.slots - 1
}

func (m *Machine) useWheel() {
	m.wheel = calendar.NewWheel()
	m.wheel.Upcoming = m.prefetch
	for slot, leaf := range m.tree.Leaves() {
		if leaf.Time < never {
			m.wheel.Add(leaf.Time, m.tree.Ties[slot], int32(leaf.ID>>32))
		}
	}
}

// Pending counts the alarms that are due.
func (m *Machine) Pending() (count int) {
	if m.wheel != nil {
		return m.wheel.Pending(m.words)
	}
	for _, leaf := range m.tree.Leaves() {
		count += int(flag(leaf.Time < never))
	}
	return count
}

// later returns the time at which a wait ends, and the Hops of the step there.
// The conversion keeps a product in wait from being fused with the sum on some processors, and not in Sprint.
// A wait always ends after it starts; if only by the smallest step, the causal chain goes on.
func later(now, wait float64, hops uint32) (calendar.Time, uint32) {
	due, least := math.Float64bits(now+float64(wait)), math.Float64bits(now)+1
	if due <= least {
		return least, hops
	}
	return due, 0
}

// setChain notes the Hops of a region's clock.
func (m *Machine) setChain(region *Region, chain uint32) {
	m.chained += int(flag(chain != 0) - flag(region.chain != 0))
	region.chain = chain
}
