package step

import (
	"iter"
	"math"

	"github.com/spnsim/spnsim/internal/kernel/compile"
)

// Where a delay transition keeps its timers: package compile has the layout. Links are words, so the log undoes them like any other.
//
// A timer stays with its transition for good, so no other region's history can refer to it. The stack of unused timers always
// ends in one that has never run. Taking that one first makes another and links it below, outside the log: a rollback then
// leaves both on the stack, and loses neither.

// unusedTie makes a timer that has never run look like one, and not like a clock.
const unusedTie = -1

func (s *Stepper) list(g *compile.Group) int32 { return s.key.Region + g.Timer.List }
func (s *Stepper) link(word int32) int32       { return int32(s.Words[word]) }
func (s *Stepper) setLink(word, timer int32)   { s.Set(word, int64(timer)) }

// A timer's owner has its region in the high half, and its group in the low.
func (s *Stepper) regionOf(timer int32) int32 { return int32(s.Words[timer+compile.TimerOwner] >> 32) }
func (s *Stepper) groupOf(timer int32) int32  { return int32(s.Words[timer+compile.TimerOwner]) }

// initList gives a delay transition of the region in hand its only timer, or an empty ring.
func (s *Stepper) initList(g *compile.Group, index int32) {
	list := s.list(g)
	if g.Servers == 1 {
		s.initTimer(list+compile.OnlyTimer, index)
		return
	}
	head := list + compile.ListHead
	s.setLink(list+compile.ListPaused, head)
	s.setLink(list+compile.ListLast, head)
	s.setLink(list+compile.ListFirst, head)
	s.setLink(list+compile.ListFree, s.makeTimer(index))
}

func (s *Stepper) initTimer(timer, group int32) {
	s.Words[timer+compile.TimerDue] = int64(never)
	s.Words[timer+compile.TimerTie] = unusedTie
	s.Words[timer+compile.TimerOwner] = int64(s.key.Region)<<32 | int64(group)
	s.Words[timer+compile.TimerSlot] = int64(s.NewSlot())
}

func (s *Stepper) makeTimer(group int32) int32 {
	timer := s.Grow(compile.TimerWords)
	s.initTimer(timer, group)
	return timer
}

// roomForTimers returns how many more can be made before the index of a word overflows.
func (s *Stepper) roomForTimers() int64 {
	return int64(math.MaxInt32-len(s.Words)) / compile.TimerWords
}

// nextTimer returns the oldest paused timer, or else an unused one at the end of the ring.
func (s *Stepper) nextTimer(g *compile.Group, index int32) int32 {
	list := s.list(g)
	if g.Servers == 1 {
		return list + compile.OnlyTimer
	}
	head := list + compile.ListHead
	if paused := s.link(list + compile.ListPaused); paused != head {
		s.setOldestPaused(g, s.link(paused+compile.TimerNext))
		return paused
	}

	timer := s.link(list + compile.ListFree)
	if s.link(timer+compile.TimerNext) == 0 {
		below := s.makeTimer(index)
		s.Words[timer+compile.TimerNext] = int64(below)
	}
	s.setLink(list+compile.ListFree, s.link(timer+compile.TimerNext))

	s.join(s.link(list+compile.ListLast), timer)
	s.join(timer, head)
	return timer
}

// freeTimer moves a timer from the ring to the stack.
func (s *Stepper) freeTimer(g *compile.Group, timer int32) {
	if g.Servers == 1 {
		return
	}
	free := s.list(g) + compile.ListFree
	s.join(s.link(timer+compile.TimerPrev), s.link(timer+compile.TimerNext))
	s.setLink(timer+compile.TimerNext, s.link(free))
	s.setLink(free, timer)
}

// join makes two timers neighbours in the ring.
func (s *Stepper) join(prev, next int32) {
	s.setLink(prev+compile.TimerNext, next)
	s.setLink(next+compile.TimerPrev, prev)
}

func (s *Stepper) newestRunning(g *compile.Group) int32 {
	if g.Servers == 1 {
		return s.list(g) + compile.OnlyTimer
	}
	return s.link(s.link(s.list(g)+compile.ListPaused) + compile.TimerPrev)
}

func (s *Stepper) setOldestPaused(g *compile.Group, timer int32) {
	if g.Servers != 1 {
		s.setLink(s.list(g)+compile.ListPaused, timer)
	}
}

// timersOf yields a transition's ring, oldest first. With one server it yields the only timer, which may be unused.
func (s *Stepper) timersOf(g *compile.Group) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		list := s.list(g)
		if g.Servers == 1 {
			yield(list + compile.OnlyTimer)
			return
		}
		timer := s.link(list + compile.ListFirst)
		for timer != list+compile.ListHead && yield(timer) {
			timer = s.link(timer + compile.TimerNext)
		}
	}
}
