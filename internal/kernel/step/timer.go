package step

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/net/expr"
)

// adjustTimers starts, resumes, pauses or drops timers until each busy server has one.
func (s *Stepper) adjustTimers(g *compile.Group, index int32, busy int64) {
	count := s.list(g) + compile.ListRunning
	running := s.Words[count]
	switch {
	case busy == running:
		return
	case busy == badArc:
		s.failValue(s.key.Time, g)
		return
	case busy > s.program.Limits.Timers || busy-running > s.roomForTimers():
		s.failTimers(g, busy)
		return
	case !s.affordTimers(g, busy-running):
		return
	}
	for ; running < busy; running++ {
		s.startTimer(g, s.nextTimer(g, index))
	}
	for ; running > busy; running-- {
		s.stopNewestTimer(g)
	}
	s.Set(count, running)
}

// startTimer resumes a paused timer, or draws the delay of an unused one.
func (s *Stepper) startTimer(g *compile.Group, timer int32) {
	wait, paused := s.remaining(timer)
	if !paused {
		wait = s.drawDelay(g)
	}
	due, chain := s.later(wait)
	if due >= never {
		s.failDelay(g, wait)
		due = never - 1
	}
	s.runTimer(g, timer, due, s.drawTie(g), chain)
}

func (s *Stepper) drawDelay(g *compile.Group) float64 {
	if g.Timer.Args != nil {
		return s.sampler.Delay(g.Timer.Law, g.Timer.Args)
	}
	s.args = s.args[:0]
	for _, e := range g.Timer.Exprs {
		s.args = append(s.args, expr.Eval(e, s.marking()))
	}
	if err := g.Timer.Law.Check(s.args); err != nil {
		s.failLaw(g, err)
		return 1
	}
	return s.sampler.Delay(g.Timer.Law, s.args)
}

// drawTie enters a timer in a second race, which those that are due at once run at rates equal to their weights.
// The bits of a positive float sort as it does, and its sign bit is 0. They follow those of the priority's rank.
func (s *Stepper) drawTie(g *compile.Group) uint64 {
	race := s.sampler.Exp() / g.Timer.Weight
	return g.Timer.Rank | math.Float64bits(race)>>(s.program.RankBits-1)
}

func (s *Stepper) runTimer(g *compile.Group, timer int32, due calendar.Time, tie uint64, chain uint32) {
	if s.Words[timer+compile.TimerState] != int64(chain) {
		s.Set(timer+compile.TimerState, int64(chain))
	}
	s.ScheduleTimer(timer, due, tie)
	if s.shape.Moves[g.Members[0]].Early {
		s.sendEarly(timer)
	}
}

// stopNewestTimer pauses or drops the running timer that was created last.
func (s *Stepper) stopNewestTimer(g *compile.Group) {
	timer := s.newestRunning(g)
	if g.Timer.Age {
		s.pauseTimer(timer, calendar.Float(s.Due(timer))-s.key.Time)
		s.setOldestPaused(g, timer)
	} else {
		s.freeTimer(g, timer)
	}
	s.Schedule(timer, never)
}

// spendTimer removes the timer that fires.
func (s *Stepper) spendTimer(g *compile.Group, timer int32) {
	s.Schedule(timer, never) // first, since that is how alarmOf finds the timer
	s.freeTimer(g, timer)
	count := s.list(g) + compile.ListRunning
	s.Set(count, s.Words[count]-1)
}

// pauseTimer keeps what remains in the timer's state. Inverting its bits makes the word negative, unlike that of a running timer.
func (s *Stepper) pauseTimer(timer int32, remaining float64) {
	s.Set(timer+compile.TimerState, ^int64(math.Float64bits(remaining)))
}

func (s *Stepper) remaining(timer int32) (wait float64, paused bool) {
	word := s.Words[timer+compile.TimerState]
	return math.Float64frombits(uint64(^word)), word < 0
}
