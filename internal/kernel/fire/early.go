package fire

import (
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// planEarly marks the moves that send to other LPs as soon as they are scheduled, and lowers the lookahead to theirs.
func (c *compiler) planEarly(sh *shape, region int32) {
	lookahead := make([]float64, len(sh.moves))
	switch {
	case !c.early:
	case sh.station:
		// An arrival leaves a lone busy server's clock alone.
		for i := range sh.moves {
			sh.moves[i].early = sh.servers == 1 && c.crosses(region, i)
			sh.early = sh.early || sh.moves[i].early
		}
	default:
		takers := takersOf(sh)
		for i := range sh.groups {
			g := &sh.groups[i]
			if move := &sh.moves[g.members[0]]; c.crosses(region, int(move.index)) && certain(g, move, takers) {
				move.early, lookahead[move.index] = true, g.timer.shortest()
			}
		}
	}
	for i := range sh.moves {
		if c.crosses(region, i) {
			c.Lookahead, c.Early = min(c.Lookahead, lookahead[i]), c.Early || sh.moves[i].early
		}
	}
}

// takersOf counts, for each place, the moves that may lower it.
func takersOf(sh *shape) []int32 {
	takers := make([]int32, sh.places)
	for i := range sh.moves {
		for _, ch := range sh.moves[i].changes {
			if ch.tokens < 0 {
				takers[ch.place]++
			}
		}
		for _, e := range sh.moves[i].effects {
			if e.kind != petri.Out {
				takers[e.place]++
			}
		}
	}
	return takers
}

// certain reports whether every timer of a group fires once it has started: more tokens never disable it,
// no other move takes its tokens, and its own firing idles at most the server that fired.
func certain(g *group, move *Move, takers []int32) bool {
	if g.timer == nil || g.guard != nil || g.variable != nil || g.capacities != nil || g.gate != none || move.effects != nil {
		return false
	}
	for _, b := range g.bounds {
		own := slices.ContainsFunc(move.changes, func(ch change) bool { return ch.place == b.place && ch.tokens < 0 })
		if b.most != petri.Infinite || takers[b.place] != int32(flag(own)) {
			return false
		}
		if own && g.servers > 1 && !slices.Contains(g.takes, change{b.place, b.least}) {
			return false
		}
	}
	return true
}

// shortest returns a time that no delay falls below.
func (t *timerRule) shortest() float64 {
	if t.args == nil {
		return 0
	}
	switch t.law {
	case petri.Deterministic, petri.Uniform, petri.Triangular:
		return t.args[0]
	case petri.Pareto:
		return t.args[1]
	case petri.Empirical:
		return slices.Min(t.args)
	}
	return 0
}

// promiseDeparture emits what a station's next departure will send to other LPs.
func (m *Machine) promiseDeparture(r int32) {
	if m.due(r) < never {
		var key Key
		m.KeyOf(r, &key)
		m.promise(&key, m.shapeOf(r).departure(key.ID))
	}
}

// promiseTimer emits what a timer's firing will send to other LPs.
func (m *Machine) promiseTimer(timer int32) {
	var key Key
	m.KeyOf(timer, &key)
	sh := m.shapeOf(key.Region)
	m.promise(&key, &sh.moves[sh.groups[m.groupOf(timer)].members[0]])
}

func (m *Machine) promise(key *Key, move *Move) {
	for i, to := range m.targets(key.Region, move) {
		if to < 0 {
			m.emit(key, move, i, 0, 0)
		}
	}
}
