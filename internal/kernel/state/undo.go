package state

import (
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
)

// Saved is the one record of the undo log: what a word held before it changed.
type Saved struct {
	Value   int64
	Word    int32
	IsAlarm bool // the word is a due time, so the calendar must hear of it
}

// Set changes a word that is no due time.
func (s *State) Set(word int32, value int64) {
	if s.Logging {
		s.Log = append(s.Log, Saved{Value: s.Words[word], Word: word})
	}
	s.Words[word] = value
}

// Schedule changes an alarm's due time.
func (s *State) Schedule(alarm int32, due calendar.Time) {
	s.saveAlarm(alarm)
	s.setDue(alarm, due)
}

// ScheduleTimer changes a timer's due time and its tie.
func (s *State) ScheduleTimer(timer int32, due calendar.Time, tie uint64) {
	// In this order Restore has the old tie in place when it tells the calendar.
	s.saveAlarm(timer)
	s.Set(timer+compile.TimerTie, int64(tie))
	s.setDue(timer, due)
}

func (s *State) saveAlarm(alarm int32) {
	if s.Logging {
		s.Log = append(s.Log, Saved{Value: s.Words[alarm], Word: alarm, IsAlarm: true})
	}
}

// EditHead returns the head of a region whose Depth or Chain is about to change.
func (s *State) EditHead(r int32) *compile.Region {
	s.Set(r+compile.ChainWord, s.Words[r+compile.ChainWord])
	return s.Region(r)
}

// Restore puts back a stretch of the log, the last record first. Later changes to the same words must have been restored already.
func (s *State) Restore(log []Saved) {
	for _, saved := range slices.Backward(log) {
		if saved.IsAlarm {
			s.setDue(saved.Word, calendar.Time(saved.Value))
		} else {
			s.Words[saved.Word] = saved.Value
		}
	}
}
