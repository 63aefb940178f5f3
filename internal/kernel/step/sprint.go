package step

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
)

// MaySprint reports whether Sprint is worth trying from an alarm.
func (s *Stepper) MaySprint(alarm int32) bool {
	if !compile.IsClockTie(s.Tie(alarm)) {
		alarm = s.regionOf(alarm)
	}
	return s.shapeOf(alarm).Role != compile.General
}

// Sprint is the fast loop. It takes timed steps, each with its cascade, as far as they stay in this LP and in regions
// that have a compile.Role. Whatever is rare, such as a fault or a wait in which no time passes, it leaves to Expire and Deliver.
//
// It starts no timed step at the time before or later, or once it has taken so many steps or so many firings.
// It also stops at an alarm that it cannot take, and when it leaves the rest of a cascade in Out.
// The caller must know that no message comes earlier, and that no region is ahead of the first alarm.
func (s *Stepper) Sprint(before calendar.Time, steps, firings int) (ran bool) {
	first := s.Firings
	s.limit = sprintLimit{before: before, steps: s.Steps + int64(steps), firings: first + int64(firings)}
	s.Ledger.reserve(firings + mostInCascade) // the last cascade may overshoot
	now, alarm := s.Next()
	for len(s.Out) == 0 {
		if s.Logging {
			room := int(s.limit.steps-s.Steps) + mostInCascade + 1
			s.History.reserve(room, 2*room)
		}
		if compile.IsClockTie(s.Tie(alarm)) {
			now, alarm = s.hops(now, alarm)
		}
		if !s.sprintGoesOn(now) || !s.takeCascade(now, alarm) {
			break
		}
		now, alarm = s.Next()
	}
	if s.Firings == first {
		return false
	}
	s.History.High = s.key.Time
	return true
}

// sprintLimit is where the sprint in hand ends.
type sprintLimit struct {
	before         calendar.Time
	steps, firings int64
}

func (s *Stepper) sprintGoesOn(now calendar.Time) bool {
	return now < s.limit.before && s.Steps < s.limit.steps && s.Firings < s.limit.firings
}

// noteFiring is note for the fast loop, which has made room.
func (s *Stepper) noteFiring(now calendar.Time, transition int32) {
	s.Firings++
	s.key.Time = math.Float64frombits(now)
	if s.Logging {
		s.History.outcomes = append(s.History.outcomes, Outcome{Time: s.key.Time, Transition: transition})
		return
	}
	s.Ledger.addUp(now, transition)
	s.Ledger.classify(s.key.Time, s.Ledger.transitionClass[transition], 1)
}
