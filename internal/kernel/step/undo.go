package step

import (
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/state"
)

// Undo takes back a region's latest step, which must be live, and returns it. It appends to Out the messages that the step sent.
func (h *History) Undo(r int32) Step {
	s := h.stepper
	i := int(h.latest(r))
	undone := h.steps[i]
	saved, outcomes := h.stretch(i, i+1)
	s.Restore(saved)
	if mayHaveSent := len(outcomes) > 0 || s.program.Early; mayHaveSent {
		s.repeat(&undone, saved)
	}
	s.Region(r).Latest = undone.previous
	h.steps[i].Region = none
	h.fossils++
	h.dead += len(saved) + len(outcomes)
	return undone
}

// repeat takes an undone step once more, for the sake of its messages, and leaves no other trace.
// A step depends on its region and its cause alone, so it sends what it sent before. That spares every step a copy of its messages.
func (s *Stepper) repeat(st *Step, saved []state.Saved) {
	logged := len(s.Log)
	outcomes := len(s.History.outcomes)
	firings := s.Firings
	s.key = st.Key
	if st.IsTimed() {
		s.expire(alarmOf(st, saved))
	} else {
		msg := st.Message()
		s.deliver(&msg)
	}
	s.Restore(s.Log[logged:])
	s.Log = s.Log[:logged]
	s.History.outcomes = s.History.outcomes[:outcomes]
	s.Firings = firings
	s.Fault = nil
}

// alarmOf returns the alarm of a timed step. A timer is the first word that its step saves.
func alarmOf(st *Step, saved []state.Saved) int32 {
	if compile.IsClockTie(st.Tie) {
		return st.Region
	}
	return saved[0].Word
}
