package netgen

import "fmt"

// group is the places first to last of the ring. A transition reads within one group.
type group struct {
	first, last int
	instant     float64 // the share of its transitions that are immediate
	plain       bool    // its transitions have only in and out arcs
}

func (g *generator) layOut() {
	groups, tokens, largest := g.between(4, 8), g.between(4, 12), 3
	if g.Markovian {
		groups, tokens, largest = g.between(4, 5), g.between(3, 4), 2
	}
	for i := range groups {
		next := group{first: len(g.places), plain: g.IntN(4) == 0 || i == 0}
		// Timed groups at intervals keep immediates from fusing the whole ring.
		if g.allows(Immediates) && i%3 != 0 {
			next.instant = []float64{0, 0.5, 1, 1}[g.IntN(4)]
		}
		size := g.between(1, largest)
		if i <= 1 {
			size = 2 + i*g.IntN(2)
		}
		for range size {
			next.last = g.addPlace(fmt.Sprintf("P%d", len(g.places)))
		}
		g.groups = append(g.groups, next)
	}
	g.ring = len(g.places)
	for range tokens {
		g.places[g.IntN(g.ring)].tokens++
	}
	// The first place has no capacity, so the ring cannot jam.
	for _, group := range g.groups {
		if p := g.between(group.first, group.last); p > 0 && !group.plain && g.maybe(Capacities, 0.12) {
			g.places[p].capacity = max(g.places[p].tokens, g.between(1, 3))
		}
	}
}

func (g *generator) fillGroup(in group) {
	for p := in.first; p <= in.last; p++ {
		g.addWayOn(in, p)
	}
	extras := g.between(1, 3)
	if in.plain && in.instant > 0 {
		extras = 0 // so that its immediates stay free of order, and pass messages in zero time
	}
	var added []*transition
	for range extras {
		added = append(added, g.addExtra(in))
	}
	if !in.plain && g.maybe(Resets, 0.2) {
		g.addFlag(added[0])
	}
}

// addWayOn adds the transition that takes a token from p to the next place of the ring, and at times a rival.
func (g *generator) addWayOn(in group, p int) {
	immediate := g.Float64() < in.instant
	t := g.newTransition(in, immediate, false)
	t.in.add(g.places[p].name, 1)
	t.out.add(g.places[(p+1)%g.ring].name, 1)
	if !immediate || g.IntN(2) == 0 {
		return
	}
	rival := g.newTransition(in, true, false)
	rival.in.add(g.places[p].name, 1)
	// A way back must never be the only way, so it has the lowest priority and the way on cannot be blocked.
	if g.places[(p+1)%g.ring].capacity == 0 && g.maybe(ZeroTimeLoops, 0.3) {
		rival.priority, rival.weight = 0, "0.5"
		rival.out.add(g.places[g.between(in.first, p)].name, 1)
	} else {
		rival.out.add(g.target(p, true), 1)
	}
}

// target picks a place to feed. An immediate goes a few places up the ring, at most round to the first, which is timed.
func (g *generator) target(from int, immediate bool) string {
	if immediate {
		return g.places[g.between(from+1, min(from+4, g.ring))%g.ring].name
	}
	return g.places[g.IntN(g.ring)].name
}

// addExtra adds a transition that moves one token or two, perhaps under conditions.
func (g *generator) addExtra(in group) *transition {
	immediate := g.Float64() < in.instant
	t := g.newTransition(in, immediate, true)
	from := g.between(in.first, in.last)
	source := g.places[from].name
	switch {
	case !in.plain && g.maybe(MarkingArcs, 0.12):
		batch := fmt.Sprintf("max(1, min(%s, 3))", source)
		t.in, t.out = arcs{{source, batch}}, arcs{{g.target(from, immediate), batch}}
	case !in.plain && g.allows(MarkingArcs) && g.maybe(Resets, 0.1):
		t.in.add(source, 1)
		t.reset, t.out = source, arcs{{g.target(from, immediate), source}}
	case g.IntN(5) < 2:
		second := g.between(in.first, in.last)
		t.in.add(source, 1)
		t.in.add(g.places[second].name, 1)
		t.out.add(g.target(max(from, second), immediate), 1)
		t.out.add(g.target(max(from, second), immediate), 1)
	default:
		t.in.add(source, 1)
		t.out.add(g.target(from, immediate), 1)
	}
	if !in.plain {
		g.addConditions(t, in)
	}
	return t
}

func (g *generator) addConditions(t *transition, in group) {
	if g.maybe(Inhibitors, 0.25) {
		p := g.placeOf(in)
		t.inhibit.add(p, t.in.count(p)+g.between(1, 2))
	} else if g.maybe(ReadArcs, 0.3) {
		t.read.add(g.placeOf(in), g.between(1, 2))
	}
	if g.maybe(Guards, 0.25) {
		a, b := g.placeOf(in), g.placeOf(in)
		t.guard = g.oneOf(a+" <= 2", a+" != 2", a+" % 2 == 1", a+" + "+b+" >= 2", a+" > 1 or not "+b+" > 0")
	}
}

func (g *generator) placeOf(in group) string { return g.places[g.between(in.first, in.last)].name }

// addFlag adds a place off the ring that one transition sets, one drains, and the given one may reset.
func (g *generator) addFlag(clears *transition) {
	if g.Markovian && len(g.places) > g.ring {
		return
	}
	flag := g.places[g.addPlace(fmt.Sprintf("Flag%d", len(g.places)))].name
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
	queue := g.places[g.addPlace("Open")].name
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
	leak.in.add(g.places[0].name, 1)
	leak.out.add(g.places[g.addPlace("Lost")].name, 1)
	g.transitions = append(g.transitions, leak)
}
