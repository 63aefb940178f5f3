package step

import (
	"cmp"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/petri"
)

// Begin and Save pass between the stepper's words and a state in the net's own terms, which holds for any LPs.

// Begin puts the regions in a sorted state or, given nil, in the initial marking.
// It leaves in Out a message for each region with an enabled immediate, and what is sent early.
func (s *Stepper) Begin(from *commit.State) {
	if from == nil {
		from = &commit.State{}
	}
	for i, r := range s.part.Regions {
		origin := s.part.Origins[i]
		s.key = wire.Key{Time: from.Time, ID: random.Derive(s.Seed+math.Float64bits(from.Time), uint64(origin)), Region: r}
		s.enter()
		for place, p := range s.program.PlacesOf(origin) {
			if from.Marking == nil {
				s.marking()[place] = s.program.Net.Places[p].Tokens
			} else {
				s.marking()[place] = from.Marking[p]
			}
		}
		s.beginGroups(from.Timers)
		s.beginClock(from.Clocks)
		if s.immediateEnabled() {
			s.sendToSelf()
		}
	}
}

func (s *Stepper) beginGroups(timers []commit.Timer) {
	for i := range int32(len(s.shape.Groups)) {
		if g := &s.shape.Groups[i]; g.Timer != nil {
			s.initList(g, i)
			s.restoreTimers(g, i, timers)
		}
	}
	for i := range int32(len(s.shape.Groups)) {
		s.examine(i)
	}
	// Any other node has heard from its children.
	for i := range s.shape.Nodes {
		if n := &s.shape.Nodes[i]; n.OverTimers || n.Kind == compile.SupplyNode {
			s.examineCrowd(int32(i))
		}
	}
}

func (s *Stepper) restoreTimers(g *compile.Group, index int32, timers []commit.Timer) {
	t := s.program.Transitions[s.firstMember(g)]
	first, _ := slices.BinarySearchFunc(timers, t, func(timer commit.Timer, t int32) int { return cmp.Compare(timer.Transition, t) })
	var oldestPaused int32
	for _, saved := range timers[first:] {
		if saved.Transition != t {
			break
		}
		timer := s.nextTimer(g, index)
		if saved.Paused {
			s.pauseTimer(timer, saved.Time)
			oldestPaused = cmp.Or(oldestPaused, timer)
		} else {
			s.runTimer(g, timer, math.Float64bits(saved.Time), saved.Tie, saved.Chain)
			s.Words[s.list(g)+compile.ListRunning]++
		}
	}
	// Only now, or nextTimer would have handed it out again.
	if oldestPaused != 0 {
		s.setOldestPaused(g, oldestPaused)
	}
}

// beginClock restores the clock of the region in hand. Without a saved one it draws one, as rates have no memory.
func (s *Stepper) beginClock(clocks []commit.Clock) {
	if s.rate() == 0 {
		if s.shape.HasClock() {
			s.setClock(never, 0) // which tells the calendar its tie, as the fast loop never does
		}
		return
	}
	i, found := slices.BinarySearchFunc(clocks, s.firstRate(), func(c commit.Clock, t int32) int { return cmp.Compare(c.Transition, t) })
	if found {
		s.setClock(math.Float64bits(clocks[i].Time), clocks[i].Chain)
	} else {
		s.redrawClock(s.rate())
	}
}

// firstRate returns the net's transition that names the clock of the region in hand.
func (s *Stepper) firstRate() int32 {
	transitions := s.program.Transitions[s.Region(s.key.Region).First:]
	isRate := func(t int32) bool { return s.program.Net.RuleOf(t).Timing == petri.Rate }
	return transitions[slices.IndexFunc(transitions, isRate)]
}

// Save adds the regions' places, timers and clocks to a state. Sort it when all LPs have.
func (s *Stepper) Save(to *commit.State) {
	if to.Marking == nil {
		to.Marking = make([]int64, len(s.program.Net.Places))
	}
	for i, r := range s.part.Regions {
		s.key = wire.Key{Region: r}
		s.enter()
		for place, p := range s.program.PlacesOf(s.part.Origins[i]) {
			to.Marking[p] = s.marking()[place]
		}
		if head := s.Region(r); head.Due < never {
			to.Clocks = append(to.Clocks, commit.Clock{Transition: s.firstRate(), Time: calendar.Float(head.Due), Chain: head.Chain})
		}
		for i := range s.shape.Groups {
			if g := &s.shape.Groups[i]; g.Timer != nil {
				s.saveTimers(g, to)
			}
		}
	}
}

func (s *Stepper) saveTimers(g *compile.Group, to *commit.State) {
	t := s.program.Transitions[s.firstMember(g)]
	for timer := range s.timersOf(g) {
		if wait, paused := s.remaining(timer); paused {
			to.Timers = append(to.Timers, commit.Timer{Transition: t, Paused: true, Time: wait})
		} else if due := s.Due(timer); due < never {
			chain := uint32(s.Words[timer+compile.TimerState])
			to.Timers = append(to.Timers, commit.Timer{Transition: t, Time: calendar.Float(due), Tie: s.Tie(timer), Chain: chain})
		}
	}
}
