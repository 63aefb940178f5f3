package measure

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/petri"
)

// classifier gives one class to all transitions and places that look the same to the gauges and counters.
type classifier struct {
	*Layout
	gaugesOf     bond.Index // by place
	known        map[string]int32
	changes      []effect
	key, lastKey []byte
	last         int32
}

func (l *Layout) classify() {
	net := l.net
	c := &classifier{Layout: l, known: map[string]int32{}}
	c.gaugesOf = bond.NewIndex(len(net.Places), func(add func(p, g int32)) {
		for i, g := range l.gauges {
			for _, p := range g.places {
				add(p, int32(i))
			}
		}
	})
	l.spans = []span{{}}
	l.Classes.Timed = []bool{false}
	l.Classes.Place = make([]int32, len(net.Places))
	l.Classes.Transition = counterSets(net)   // each is replaced by the class in turn
	variable := make([]bool, len(net.Places)) // changed by a transition without a fixed effect
	for t, counters := range l.Classes.Transition {
		fixed := net.FixedEffect(int32(t))
		for _, arc := range net.ArcsOf(int32(t)) {
			switch {
			case arc.Kind == petri.Read || arc.Kind == petri.Inhibit:
			case !fixed:
				variable[arc.Place] = true
			case arc.Kind == petri.In:
				c.change(arc.Place, -arc.Weight)
			default:
				c.change(arc.Place, arc.Weight)
			}
		}
		l.Classes.Transition[t] = c.class(counters, l.all)
	}
	for p, changed := range variable {
		if changed {
			c.change(int32(p), 1)
			l.Classes.Place[p] = c.class(0, false)
		}
	}
	listed := make([]int32, len(l.spans))
	for i, p := range net.Probes {
		for _, t := range p.Transitions {
			if class := l.Classes.Transition[t]; listed[class] != int32(i+1) {
				listed[class] = int32(i + 1)
				l.probes[i].classes = append(l.probes[i].classes, class)
			}
		}
	}
}

// counterSets numbers the transitions alike if the same probes count them, and 0 if none does.
func counterSets(net *petri.Net) []int32 {
	sets := make([]int32, len(net.Transitions))
	type successor struct{ probe, set int32 }
	next := []successor{{probe: none}}
	for i, p := range net.Probes {
		for _, t := range p.Transitions {
			old := sets[t]
			if next[old].probe != int32(i) {
				fresh := successor{int32(i), int32(len(next))}
				next = append(next, fresh)
				next[old] = fresh
			}
			sets[t] = next[old].set
		}
	}
	return sets
}

func (c *classifier) change(place int32, delta int64) {
	for _, g := range c.gaugesOf.At(place) {
		c.changes = append(c.changes, effect{delta, g})
	}
}

// takeEffects returns the sum of the changes since the last call, by gauge and without zeros.
func (c *classifier) takeEffects() []effect {
	slices.SortFunc(c.changes, func(a, b effect) int { return cmp.Compare(a.gauge, b.gauge) })
	effects := c.changes[:0]
	for _, e := range c.changes {
		last := len(effects) - 1
		if last < 0 || effects[last].gauge != e.gauge {
			effects = append(effects, e)
			continue
		}
		effects[last].delta += e.delta
		if effects[last].delta == 0 {
			effects = effects[:last]
		}
	}
	c.changes = c.changes[:0]
	return effects
}

// class returns the class of the changes since the last call. With own, it is a new one.
func (c *classifier) class(counters int32, own bool) int32 {
	effects := c.takeEffects()
	if own {
		return c.addClass(effects)
	}
	if len(effects) == 0 && counters == 0 {
		return 0
	}
	c.key = binary.AppendVarint(c.key[:0], int64(counters))
	for _, e := range effects {
		c.key = binary.AppendVarint(binary.AppendVarint(c.key, int64(e.gauge)), e.delta)
	}
	if !bytes.Equal(c.key, c.lastKey) { // the members of a family mostly agree
		c.last = c.known[string(c.key)]
		if c.last == 0 {
			c.last = c.addClass(effects)
			c.known[string(c.key)] = c.last
		}
		c.key, c.lastKey = c.lastKey, c.key
	}
	return c.last
}

func (c *classifier) addClass(effects []effect) int32 {
	timed := false
	for _, e := range effects {
		c.gauges[e.gauge].moves = true
		timed = timed || c.gauges[e.gauge].timed
	}
	c.spans = append(c.spans, span{int32(len(c.effects)), int32(len(c.effects) + len(effects))})
	c.effects = append(c.effects, effects...)
	c.Classes.Timed = append(c.Classes.Timed, timed)
	return int32(len(c.spans) - 1)
}
