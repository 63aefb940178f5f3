package fire

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/petri"
)

// Begin puts the machine in a saved state or, given nil, in the initial marking.
// It leaves in Out the nudges of regions with an enabled immediate, and what is sent early.
// Fault is the one with the lowest key.
func (m *Machine) Begin(from *commit.State) {
	now := 0.0
	if from != nil {
		now = from.Time
	}
	for range m.part.clocks {
		m.newSlot()
	}
	for i, r := range m.part.regions {
		key := Key{Time: now, ID: random.Derive(m.seed+math.Float64bits(now), uint64(m.part.origin[i])), Region: r}
		m.enter(&key)
		tokens := m.tokens(r, m.shape)
		for place, p := range m.program.placesOf(m.part.origin[i]) {
			if tokens[place] = m.program.Net.Places[p].Tokens; from != nil {
				tokens[place] = from.Marking[p]
			}
		}
		if m.shape.hasClock() {
			m.setDue(r, never)
		}
		m.beginGroups(from)
		m.beginClock(from)
		if m.immediateEnabled() {
			m.emitNudge(&key, 0)
		}
	}
}

func (m *Machine) beginGroups(from *commit.State) {
	for i := range int32(len(m.shape.groups)) {
		if g := &m.shape.groups[i]; g.timer != nil {
			m.initTimers(g, i)
			if from != nil {
				m.restoreTimers(g, i, from.Timers)
			}
		}
	}
	for i := range int32(len(m.shape.groups)) {
		m.examine(i)
	}
	for i := range m.shape.nodes {
		if n := &m.shape.nodes[i]; n.timed {
			m.examineGate(int32(i))
		} else if n.kind == supplyNode {
			m.examineSupply(int32(i))
		}
	}
}

func (m *Machine) restoreTimers(g *group, index int32, timers []commit.Timer) {
	t, list := m.program.transitions[m.sourceOf(g)], m.list(g)
	first, _ := slices.BinarySearchFunc(timers, t, func(timer commit.Timer, t int32) int { return cmp.Compare(timer.Transition, t) })
	oldestPaused := int32(0)
	for _, saved := range timers[first:] {
		if saved.Transition != t {
			break
		}
		timer := m.nextTimer(g, index, list)
		if saved.Paused {
			m.pauseTimer(timer, saved.Time)
			oldestPaused = cmp.Or(oldestPaused, timer)
		} else {
			m.runTimer(g, timer, math.Float64bits(saved.Time), saved.Tie, saved.Chain)
			m.words[list+listRunning]++
		}
	}
	if oldestPaused != 0 && g.servers != 1 {
		m.words[list+listPaused] = int64(oldestPaused)
	}
}

// beginClock restores the rate clock of the region in hand. Without a saved one it draws one, as rates have no memory.
func (m *Machine) beginClock(from *commit.State) {
	r, sh := m.key.Region, m.shape
	busy := sh.busy(m.tokens(r, sh))
	if sh.station && busy == 0 || !sh.station && m.rate() == 0 {
		return
	}
	if from != nil {
		t := m.firstRate(r)
		if i, found := slices.BinarySearchFunc(from.Clocks, t, func(c commit.Clock, t int32) int { return cmp.Compare(c.Transition, t) }); found {
			m.setChain(m.Region(r), from.Clocks[i].Chain)
			m.setDue(r, math.Float64bits(from.Clocks[i].Time))
			if sh.early {
				m.promiseDeparture(r)
			}
			return
		}
	}
	if sh.station {
		m.wind(&m.key, sh, busy, 0)
	} else {
		m.windClock(m.rate())
	}
}

func (m *Machine) firstRate(r int32) int32 {
	transitions := m.program.transitions[m.Region(r).first:]
	return transitions[slices.IndexFunc(transitions, func(t int32) bool { return m.program.Net.RuleOf(t).Timing == petri.Rate })]
}

// Save adds the machine's places, timers and clocks to a state. Sort it when all machines have.
func (m *Machine) Save(state *commit.State) {
	if state.Marking == nil {
		state.Marking = make([]int64, len(m.program.Net.Places))
	}
	for i, r := range m.part.regions {
		m.enter(&Key{Region: r})
		for place, p := range m.program.placesOf(m.part.origin[i]) {
			state.Marking[p] = m.tokens(r, m.shape)[place]
		}
		if clock := m.Region(r).Clock(); clock.Due < never {
			state.Clocks = append(state.Clocks, commit.Clock{Transition: m.firstRate(r), Time: calendar.Float(clock.Due), Chain: clock.Chain})
		}
		for i := range m.shape.groups {
			if g := &m.shape.groups[i]; g.timer != nil {
				m.saveTimers(g, state)
			}
		}
	}
}

func (m *Machine) saveTimers(g *group, state *commit.State) {
	t, list := m.program.transitions[m.sourceOf(g)], m.list(g)
	save := func(timer int32) {
		word := m.words[timer+timerState]
		if word < 0 {
			state.Timers = append(state.Timers, commit.Timer{Transition: t, Paused: true, Time: math.Float64frombits(uint64(^word))})
		} else if due := m.due(timer); due < never {
			state.Timers = append(state.Timers,
				commit.Timer{Transition: t, Time: calendar.Float(due), Tie: uint64(m.words[timer+timerTie]), Chain: uint32(word)})
		}
	}
	if g.servers == 1 {
		save(list + onlyTimer)
		return
	}
	for head, timer := list+listHead, m.link(list+listFirst); timer != head; timer = m.link(timer + timerNext) {
		save(timer)
	}
}

// SortState puts timers and clocks in the order that Begin needs.
func SortState(state *commit.State) {
	slices.SortStableFunc(state.Timers, func(a, b commit.Timer) int { return cmp.Compare(a.Transition, b.Transition) })
	slices.SortFunc(state.Clocks, func(a, b commit.Clock) int { return cmp.Compare(a.Transition, b.Transition) })
}

// CheckState refuses a sorted state that no run of the net can have left.
func (p *Program) CheckState(state *commit.State) error {
	future := func(time float64) bool { return time > state.Time && !math.IsInf(time, 1) }
	if !(state.Time >= 0) || math.Signbit(state.Time) || len(state.Marking) != len(p.Net.Places) ||
		slices.ContainsFunc(state.Marking, func(tokens int64) bool { return tokens < 0 || tokens > petri.MaxTokens }) {
		return errors.New("the saved marking does not fit the net")
	}
	if slices.ContainsFunc(state.Clocks, func(c commit.Clock) bool { return !future(c.Time) || c.Chain > math.MaxInt32 }) {
		return errors.New("a saved clock is not due after the saved time")
	}
	for i, timer := range state.Timers {
		if timer.Transition < 0 || int(timer.Transition) >= len(p.Net.Transitions) || p.Net.RuleOf(timer.Transition).Timing != petri.Delay {
			return errors.New("a saved timer belongs to no delay transition of the net")
		}
		rule, follows := p.Net.RuleOf(timer.Transition), i > 0 && state.Timers[i-1].Transition == timer.Transition
		if timer.Paused && (!rule.Age || !(timer.Time >= 0) || math.Signbit(timer.Time)) ||
			!timer.Paused && (!future(timer.Time) || timer.Tie <= math.MaxInt32) || timer.Chain > math.MaxInt32 ||
			follows && (servers(p.Net, timer.Transition) == 1 || state.Timers[i-1].Paused && !timer.Paused) {
			return errors.New("the saved timers of " + p.Net.TransitionName(timer.Transition) + " do not fit it")
		}
	}
	return nil
}
