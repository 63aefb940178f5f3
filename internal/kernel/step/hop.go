package step

import (
	"unsafe"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/kernel/state"
	"github.com/spnsim/spnsim/petri"
)

// hops takes the shortest of cascades, in which a queue gives tokens to a station, for as long as the next alarm starts one.
// It returns the alarm at which it stopped.
//
// In a small net each firing waits for the one before, so a mispredicted branch costs more than drawing a clock that is
// not needed. Hence it computes all that may be needed first, and tests once whether it holds. It makes its calls last,
// when no value but s has to outlive them.
func (s *Stepper) hops(now calendar.Time, r int32) (calendar.Time, int32) {
	for s.sprintGoesOn(now) {
		from := s.head(r)
		if !compile.IsClockTie(uint64(from.First)) {
			break
		}
		queue, id := &s.queues[from.Shape], s.alarmID(now, uint64(from.First))
		hop := &queue.Hops[0]
		if s.program.Choices {
			bits := winnerBits(id)
			hop = &queue.Hops[oneIf(bits > queue.Above[0])+oneIf(bits > queue.Above[1])+oneIf(bits > queue.Above[2])]
		}
		if hop.Steps == 0 {
			break
		}

		x, quick := random.QuickExp(waitBits(id))
		y, alsoQuick := random.QuickExp(waitBits(messageID(id, hop.Code)))
		if !quick || !alsoQuick {
			x, y = exponentials(id, hop)
		}
		left := *word(from, compile.HeadWords) - 1
		fromDue := after(now, stationWait(x, queue.Wait, fewer(queue.Servers, left)))

		target := s.target(r, hop)
		to := s.head(target)
		had := *word(to, hop.Place)
		servers := hop.Servers // as many as the target's other places allow
		if s.program.Joins {
			servers = fewer(servers, fewer(*word(to, hop.Others[0])|hop.Absent[0], *word(to, hop.Others[1])|hop.Absent[1]))
		}
		toDue := after(now, stationWait(y, hop.Wait, fewer(servers, had+hop.Tokens)))
		if !timePasses(now, min(fromDue, toDue)) || from.Chain|to.Chain != 0 || had+hop.Tokens > petri.MaxTokens {
			break
		}

		// The target first, since it may be the queue itself. Its clock stands unless it had an idle server.
		toWasDue := to.Due
		if had >= servers {
			toDue = toWasDue
		}
		*word(to, hop.Place) = had + hop.Tokens
		to.Due = toDue
		*word(from, compile.HeadWords) = left
		from.Due = fromDue
		s.noteFiring(now, int32(from.First)+hop.Move)
		s.Steps += hop.Steps

		if s.Logging || s.Wheel != nil {
			now, r = s.endHop(now, r, hop, toWasDue, had < servers)
			continue
		}
		var leaf uint64
		now, leaf = s.Tree.SetTwo(state.Leaf(target, to.Slot), toDue, state.Leaf(r, from.Slot), fromDue)
		r = state.AlarmOf(leaf)
	}
	return now, r
}

// endHop tells the history and the calendar what a hop has changed, and returns the next alarm.
func (s *Stepper) endHop(now calendar.Time, r int32, hop *compile.Hop, toWasDue calendar.Time, redrawn bool) (calendar.Time, int32) {
	target := s.target(r, hop)
	from, to := s.head(r), s.head(target)
	if s.Logging {
		h, tie := &s.History, uint64(from.First)
		id, logged, outcomes := s.alarmID(now, tie), len(s.Log), len(h.outcomes)
		s.Log = s.Log[:logged+4]
		saved := (*[4]state.Saved)(s.Log[logged:])
		saved[0] = state.Saved{Word: r, Value: int64(now), IsAlarm: true}
		saved[1] = state.Saved{Word: r + compile.HeadWords, Value: *word(from, compile.HeadWords) + 1}
		saved[2] = state.Saved{Word: target, Value: int64(toWasDue), IsAlarm: true}
		saved[3] = state.Saved{Word: target + hop.Place, Value: *word(to, hop.Place) - hop.Tokens}
		h.push(from, logged, outcomes-1).set(now, tie, id, 0, r, none, none)
		if hop.Steps == 2 {
			h.push(to, logged+2, outcomes).set(now, tie, messageID(id, hop.Code), 1, target, hop.Inlet, int32(tie)+hop.Move)
		} else {
			s.Log = s.Log[:logged+2]
		}
	}
	if s.Wheel == nil {
		next, leaf := s.Tree.SetTwo(state.Leaf(target, to.Slot), to.Due, state.Leaf(r, from.Slot), from.Due)
		return next, state.AlarmOf(leaf)
	}
	if redrawn {
		s.Wheel.Add(to.Due, uint64(to.First), target)
	}
	if *word(from, compile.HeadWords) > 0 && from.Due < never { // the count is known long before the time
		s.Wheel.Add(from.Due, uint64(from.First), r)
	}
	if entry := s.Wheel.Quick(s.Words); entry != nil {
		return entry.Time, entry.At
	}
	return s.Next()
}

// exponentials stays out of line, to leave the registers to hops.
//
//go:noinline
func exponentials(id uint64, hop *compile.Hop) (departure, arrival float64) {
	return random.Exp(waitBits(id)), random.Exp(waitBits(messageID(id, hop.Code)))
}

// The next three skip the bounds check: their indices come from the calendar, or were compiled.

func (s *Stepper) head(r int32) *compile.Region {
	return (*compile.Region)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s.Words)), 8*int(r)))
}

func word(head *compile.Region, index int32) *int64 {
	return (*int64)(unsafe.Add(unsafe.Pointer(head), 8*int(index)))
}

func (s *Stepper) target(r int32, hop *compile.Hop) int32 {
	return *(*int32)(unsafe.Add(unsafe.Pointer(s.head(r)), 4*int(hop.Target)))
}
