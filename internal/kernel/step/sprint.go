package step

import (
	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/support/slice"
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
// It starts no timed step at the time before or later, or once it has taken so many steps.
// It also stops at an alarm that it cannot take, and when it leaves the rest of a cascade in Out.
// The caller must know that no message comes earlier, and that no region is ahead of the first alarm.
func (s *Stepper) Sprint(before calendar.Time, steps int) (ran bool) {
	first := s.Steps
	s.limit = sprintLimit{before: before, steps: first + int64(steps)}
	s.plain = !s.Logging && s.Wheel == nil && !s.Ledger.many
	if s.plain {
		slice.Reserve(&s.Ledger.records, steps)
	}
	now, alarm := s.Next()
	for len(s.Out) == 0 {
		if s.Logging {
			room := int(s.limit.steps-s.Steps) + mostInCascade + 1 // the last cascade may overshoot
			s.History.reserve(room, 2*room)
		}
		if compile.IsClockTie(s.Tie(alarm)) {
			now, alarm = s.hops(now, alarm)
		}
		if !s.sprintGoesOn(now) {
			break
		}
		taken := s.takeCascade(now, alarm)
		if !taken {
			break
		}
		now, alarm = s.Next()
	}
	if s.Steps == first {
		return false
	}
	s.History.High = s.key.Time
	return true
}

// sprintLimit is where the sprint in hand ends.
type sprintLimit struct {
	before calendar.Time
	steps  int64
}

func (s *Stepper) sprintGoesOn(now calendar.Time) bool {
	return now < s.limit.before && s.Steps < s.limit.steps
}
