package netgen

import (
	"fmt"

	"github.com/spnsim/spnsim/internal/dev/property"
)

// group is the places first to last of the ring. A transition reads within one group.
type group struct {
	first, last int
	instant     float64 // the share of its transitions that are immediate
	plain       bool    // its transitions have only in and out arcs
}

// feed is an out arc to a place of the ring that may not have been drawn yet.
type feed struct {
	position  int    // on the ring, perhaps beyond its end
	immediate bool   // it goes at most round to the first place, which is timed
	weight    string // empty for one token
}

// addRing draws each group with all its transitions before the next, so that shrinking can take out a group whole.
func (g *generator) addRing() {
	mostGroups, fewestTokens, mostTokens := 8, 4, 12
	if g.Markovian {
		mostGroups, fewestTokens, mostTokens = 5, 3, 4
	}
	g.Several(4, mostGroups, g.addGroup)
	g.Several(fewestTokens, mostTokens, g.addToken)
	for _, t := range g.transitions {
		for _, f := range t.feeds {
			g.connect(t, f)
		}
	}
}

func (g *generator) addToken() {
	p := g.ring[g.anyOf(len(g.ring))]
	p.tokens++
	if p.capacity > 0 {
		p.capacity = max(p.capacity, p.tokens)
	}
}

func (g *generator) connect(t *transition, f feed) {
	if f.immediate {
		f.position = min(f.position, len(g.ring))
	}
	name := g.ring[f.position%len(g.ring)].name
	if f.weight == "" {
		t.out.add(name, 1)
	} else {
		t.out = arcs{{name, f.weight}}
	}
}

func (g *generator) addGroup() {
	in := group{first: len(g.ring)}
	in.plain = !g.Chance(0.75) || g.groups == 0
	in.instant = property.OneOf(g.Dice, 0, 0.5, 1, 1)
	// Timed groups at intervals keep immediates from fusing the whole ring.
	if g.groups%3 == 0 || !g.allows(Immediates) {
		in.instant = 0
	}
	fewest, most := 1, 3
	if g.Markovian {
		most = 2
	}
	if g.groups <= 1 {
		fewest, most = 2, 2+g.groups
	}
	g.groups++
	g.Several(fewest, most, func() {
		in.last = len(g.ring)
		g.addRingPlace(in)
		g.addWayOn(in, in.last)
	})
	if in.plain && in.instant > 0 {
		return // so that its immediates stay free of order, and pass messages in zero time
	}
	g.Several(0, 3, func() {
		t := g.addExtra(in)
		if !in.plain && g.maybe(Resets, 0.1) {
			g.addFlag(t)
		}
	})
}

func (g *generator) addRingPlace(in group) {
	p := g.addPlace(fmt.Sprintf("P%d", len(g.ring)))
	// The first place has no capacity, so the ring cannot jam. Nor has the place after a way back, which must never be the only way.
	mayFill := len(g.ring) > 0 && !g.ring[len(g.ring)-1].leadsBack
	if !in.plain && g.maybe(Capacities, 0.08) && mayFill {
		p.capacity = g.Between(1, 3)
	}
	g.ring = append(g.ring, p)
}

// addWayOn adds the transition that takes a token from p to the next place of the ring, and at times a rival.
func (g *generator) addWayOn(in group, p int) {
	from := g.ring[p]
	immediate := g.Chance(in.instant)
	t := g.newTransition(in, immediate, false)
	t.in.add(from.name, 1)
	t.feeds = []feed{{position: p + 1}}
	if !immediate || !g.Chance(0.5) {
		return
	}
	rival := g.newTransition(in, true, false)
	rival.in.add(from.name, 1)
	if !g.maybe(ZeroTimeLoops, 0.3) {
		rival.feeds = []feed{g.target(p, true, "")}
		return
	}
	// A way back has the lowest priority, so that the way on always has its chance.
	from.leadsBack = true
	rival.priority = 0
	rival.weight = "0.5"
	rival.out.add(g.placeOf(in), 1)
}

// target picks a place to feed: any, or for an immediate one that is a few places up the ring.
func (g *generator) target(from int, immediate bool, weight string) feed {
	reach := 32
	if immediate {
		reach = 4
	}
	return feed{position: from + 1 + g.anyOf(reach), immediate: immediate, weight: weight}
}

// addExtra adds a transition that moves one token or two, perhaps under conditions.
func (g *generator) addExtra(in group) *transition {
	immediate := g.Chance(in.instant)
	t := g.newTransition(in, immediate, true)
	from := g.positionIn(in)
	source := g.ring[from].name
	switch {
	case !in.plain && g.maybe(MarkingArcs, 0.12):
		batch := fmt.Sprintf("max(1, min(%s, 3))", source)
		t.in = arcs{{source, batch}}
		t.feeds = []feed{g.target(from, immediate, batch)}
	case !in.plain && g.allows(MarkingArcs) && g.maybe(Resets, 0.1):
		t.in.add(source, 1)
		t.reset = source
		t.feeds = []feed{g.target(from, immediate, source)}
	case g.Chance(0.4):
		second := g.positionIn(in)
		t.in.add(source, 1)
		t.in.add(g.ring[second].name, 1)
		from = max(from, second)
		t.feeds = []feed{g.target(from, immediate, ""), g.target(from, immediate, "")}
	default:
		t.in.add(source, 1)
		t.feeds = []feed{g.target(from, immediate, "")}
	}
	if !in.plain {
		g.addConditions(t, in)
	}
	return t
}

func (g *generator) addConditions(t *transition, in group) {
	if g.maybe(Inhibitors, 0.25) {
		p := g.placeOf(in)
		t.inhibit.add(p, t.in.count(p)+g.Between(1, 2))
	} else if g.maybe(ReadArcs, 0.3) {
		t.read.add(g.placeOf(in), g.Between(1, 2))
	}
	if g.maybe(Guards, 0.25) {
		a, b := g.placeOf(in), g.placeOf(in)
		t.guard = g.oneOf(a+" <= 2", a+" != 2", a+" % 2 == 1", a+" + "+b+" >= 2", a+" > 1 or not "+b+" > 0")
	}
}

func (g *generator) positionIn(in group) int { return in.first + g.anyOf(in.last-in.first+1) }

func (g *generator) placeOf(in group) string { return g.ring[g.positionIn(in)].name }

// addFlag adds a place off the ring that one transition sets, one drains, and the given one may reset.
func (g *generator) addFlag(clears *transition) {
	if g.Markovian && len(g.places) > len(g.ring) {
		return
	}
	flag := g.addPlace(fmt.Sprintf("Flag%d", len(g.places))).name
	set, drain := g.newTransition(group{plain: true}, false, false), g.newTransition(group{plain: true}, false, false)
	set.reset = flag
	set.out.add(flag, 2)
	drain.in.add(flag, 1)
	if clears.reset == "" {
		clears.reset = flag
	}
}

// addSource adds an open queue with infinitely many servers, which a source and the ring both feed.
func (g *generator) addSource() {
	if !g.maybe(Sources, 0.3) || !g.allows(Servers) {
		return
	}
	queue := g.addPlace("Open").name
	g.transitions[0].out.add(queue, 1)
	g.newTransition(group{plain: true}, false, false).out.add(queue, 1)
	drain := g.newTransition(group{plain: true}, false, false)
	drain.in.add(queue, 1)
	drain.servers = "infinite"
}

func (g *generator) addLeak() {
	if !g.maybe(Leaks, 0.125) || !g.allows(Rates) {
		return
	}
	leak := &transition{rate: "0.2"}
	leak.in.add(g.ring[0].name, 1)
	leak.out.add(g.addPlace("Lost").name, 1)
	g.transitions = append(g.transitions, leak)
}
