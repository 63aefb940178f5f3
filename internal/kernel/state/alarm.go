package state

import (
	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
)

// An alarm is a region's clock, or a timer. Both begin with their due time and their tie, and are known by the index of that word.

// Next returns the earliest alarm and its time, which is calendar.Never if there is none.
func (s *State) Next() (calendar.Time, int32) {
	if s.Wheel == nil {
		due, leaf := s.Tree.Min()
		return min(due, calendar.Never), AlarmOf(leaf)
	}
	entry := s.Wheel.Quick(s.Words)
	if entry == nil {
		entry = s.Wheel.Min(s.Words)
	}
	return entry.Time, entry.At
}

// Due returns an alarm's time.
func (s *State) Due(alarm int32) calendar.Time { return calendar.Time(s.Words[alarm]) }

// Tie returns what orders an alarm among those that are due at once.
func (s *State) Tie(alarm int32) uint64 { return uint64(s.Words[alarm+compile.TimerTie]) }

// setDue changes an alarm's time, and tells the calendar.
func (s *State) setDue(alarm int32, due calendar.Time) {
	s.Words[alarm] = int64(due)
	tie := s.Tie(alarm)
	if s.Wheel != nil {
		if due < calendar.Never {
			s.Wheel.Add(due, tie, alarm) // the old entry lapses by itself
		}
		return
	}
	var slot int32
	if compile.IsClockTie(tie) {
		slot = s.Region(alarm).Slot
	} else {
		slot = int32(s.Words[alarm+compile.TimerSlot])
	}
	s.Tree.Ties[slot] = tie
	s.Tree.Set(Leaf(alarm, slot), due)
}

// Leaf returns an alarm's ID in the tree, which wants the slot in the low half.
func Leaf(alarm, slot int32) uint64 { return uint64(alarm)<<32 | uint64(uint32(slot)) }

// AlarmOf is the inverse of Leaf.
func AlarmOf(leaf uint64) int32 { return int32(leaf >> 32) }

// NewSlot makes room in the calendar for one more alarm, and returns its slot in the tree.
func (s *State) NewSlot() int32 {
	s.slots++
	if s.Wheel == nil && s.slots > s.treeLimit {
		s.useWheel(s.pending())
	}
	if s.Wheel != nil {
		return 0
	}
	s.Tree.Grow(int(s.slots))
	return s.slots - 1
}

func (s *State) useWheel(entries []calendar.Entry) {
	s.Wheel = calendar.NewWheel()
	s.Wheel.Upcoming = s.Upcoming
	for _, e := range entries {
		s.Wheel.Add(e.Time, e.Tie, e.At)
	}
}

// Pending counts the alarms that are due.
func (s *State) Pending() int { return len(s.pending()) }

// pending lists them. The list is good until the next call.
func (s *State) pending() []calendar.Entry {
	if s.Wheel != nil {
		return s.Wheel.Pending(s.Words)
	}
	s.entries = s.entries[:0]
	for slot, leaf := range s.Tree.Leaves() {
		if leaf.Time < calendar.Never {
			s.entries = append(s.entries, calendar.Entry{Time: leaf.Time, Tie: s.Tree.Ties[slot], At: AlarmOf(leaf.ID)})
		}
	}
	return s.entries
}
