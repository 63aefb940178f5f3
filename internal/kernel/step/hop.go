package step

import (
	"math"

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
// not needed. Hence it computes all that may be needed first, and tests once whether it holds.
func (s *Stepper) hops(now calendar.Time, r int32) (calendar.Time, int32) {
	for s.sprintGoesOn(now) {
		from := s.head(r)
		if !compile.IsClockTie(uint64(from.First)) {
			break
		}
		queue := s.queues[from.Shape]
		id := s.alarmID(now, uint64(from.First))
		var move int64
		if s.program.Choices {
			bits := winnerBits(id)
			move = oneIf(bits > queue.Above[0]) + oneIf(bits > queue.Above[1]) + oneIf(bits > queue.Above[2])
		}
		hop := queue.Hops[move]
		if hop == nil {
			break
		}

		x, quick := random.QuickExp(waitBits(id))
		y, alsoQuick := random.QuickExp(waitBits(messageID(id, hop.Code)))
		if !quick || !alsoQuick {
			x, y = exponentials(id, hop)
		}
		left := *word(from, compile.HeadWords) - 1
		fromDue := after(now, stationWait(x, hop.From.Wait, fewer(hop.From.Servers, left)))

		target := halfWord(from, compile.HopTargets+int32(move))
		to := s.head(target)
		had := *word(to, hop.Place)
		servers := hop.To.Servers // as many as the target's other places allow
		if s.program.Joins {
			servers = fewer(servers, fewer(*word(to, hop.Others[0])|hop.Absent[0], *word(to, hop.Others[1])|hop.Absent[1]))
		}
		toDue := after(now, stationWait(y, hop.To.Wait, fewer(servers, had+hop.Tokens)))
		if !timePasses(now, fromDue) || !timePasses(now, toDue) || from.Chain|to.Chain != 0 || had+hop.Tokens > petri.MaxTokens {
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
		s.Steps += hop.Steps
		s.key.Time = math.Float64frombits(now)
		if !s.plain {
			s.noteHop(id, r, target, from, to, hop, toWasDue)
			now, r = s.scheduleHop(r, target, had < servers, left > 0)
			continue
		}

		// What noteHop and scheduleHop would do, without their calls.
		s.Firings++
		s.Ledger.classifyHop(math.Float64frombits(now), hop)
		s.Ledger.addUp(now, int32(from.First)+hop.Move)
		next, leaf, ok := s.Tree.TrySetTwo(state.Leaf(target, to.Slot), toDue, state.Leaf(r, from.Slot), fromDue)
		if ok {
			now, r = next, state.AlarmOf(leaf)
		} else {
			now, r = s.scheduleHop(r, target, true, true)
		}
	}
	return now, r
}

// noteHop enters a hop in the ledger or, with the words that it has changed, in the history.
func (s *Stepper) noteHop(id uint64, r, target int32, from, to *compile.Region, hop *compile.Hop, toWasDue calendar.Time) {
	h := &s.History
	now := math.Float64bits(s.key.Time)
	transition := int32(from.First) + hop.Move
	if !s.Logging {
		s.noteFiring(transition, hop.Class)
		return
	}
	s.Firings++
	logged, outcomes := len(s.Log), len(h.outcomes)
	h.outcomes = h.outcomes[:outcomes+1]
	h.outcomes[outcomes] = Outcome{Time: s.key.Time, Amount: 1, Transition: transition, Class: s.classOf(transition, hop.Class)}

	saved := (*[4]state.Saved)(s.Log[logged : logged+4 : logged+4])
	saved[0] = state.Saved{Word: r, Value: int64(now), IsAlarm: true}
	saved[1] = state.Saved{Word: r + compile.HeadWords, Value: *word(from, compile.HeadWords) + 1}
	saved[2] = state.Saved{Word: target, Value: int64(toWasDue), IsAlarm: true}
	saved[3] = state.Saved{Word: target + hop.Place, Value: *word(to, hop.Place) - hop.Tokens}
	s.Log = s.Log[:logged+2*int(hop.Steps)]

	h.push(from, logged, outcomes).set(now, uint64(from.First), id, 0, r, none, none)
	if hop.Steps == 2 {
		h.push(to, logged+2, outcomes+1).set(now, uint64(from.First), messageID(id, hop.Code), 1, target, hop.Inlet, transition)
	}
}

// scheduleHop tells the calendar of a hop's two clocks, and returns the next alarm. The wheel wants only those that were drawn.
// The counts tell which long before the times are known, so a wrong guess at these branches is put right early.
func (s *Stepper) scheduleHop(r, target int32, toDrawn, fromDrawn bool) (calendar.Time, int32) {
	from, to := s.head(r), s.head(target)
	if s.Wheel == nil {
		s.Tree.Set(state.Leaf(target, to.Slot), to.Due)
		s.Tree.Set(state.Leaf(r, from.Slot), from.Due)
		return s.Next()
	}
	if toDrawn {
		s.Wheel.Add(to.Due, uint64(to.First), target)
	}
	if fromDrawn {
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
