package step

import (
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/memory"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

const (
	// CalendarBytesPerTimer is what the calendar takes anew for each timer when it is resized.
	CalendarBytesPerTimer = 72
	// BytesPerTimer adds the timer's words, and as many spare.
	BytesPerTimer = CalendarBytesPerTimer + 2*8*compile.TimerWords
)

// affordTimers makes room for so many more timers, or notes a fault.
// The engine stops a run that grows by degrees well before this; here is where one that takes too much at once ends.
func (s *Stepper) affordTimers(g *compile.Group, timers int64) bool {
	// The only timer of a single server is part of its region.
	return g.Servers == 1 || int64(cap(s.Words)-len(s.Words)) >= timers*compile.TimerWords || s.reserveTimers(g, timers)
}

func (s *Stepper) reserveTimers(g *compile.Group, timers int64) bool {
	if !s.faultComesFirst() && memory.IsShortage(s.Fault) {
		return false // asking again would collect the garbage for each transition
	}
	words := timers * compile.TimerWords
	bytes := s.CostOfGrowing(words) + CalendarBytesPerTimer*(s.Grown()/compile.TimerWords+timers)
	release, err := memory.Claim(bytes)
	if err == nil {
		s.Reserve(int(words))
		release()
	} else if s.faultComesFirst() {
		what := s.faultOf(s.key.Time, s.firstMember(g), "with a timer for each busy server, the run").Error()
		s.Fault = source.TooLarge(err, petri.Position{}, what, option.Plain("use `rate`, which needs no timers, or fewer servers"))
		s.FaultKey = s.key
	}
	return err == nil
}
