package netgen

import (
	"fmt"
	"strconv"
	"strings"
)

// transition holds YAML values; those that are empty or 0 are left out.
type transition struct {
	rate, delay, weight, servers, memory, guard, reset string
	priority                                           int
	in, out, read, inhibit                             arcs
	feeds                                              []feed // become out arcs when the ring is complete
}

type arcs []struct{ place, weight string }

func (a arcs) count(place string) int {
	for _, arc := range a {
		if arc.place == place {
			if n, err := strconv.Atoi(arc.weight); err == nil {
				return n
			}
			return 1
		}
	}
	return 0
}

func (a *arcs) add(place string, tokens int) {
	for i, arc := range *a {
		if arc.place == place {
			(*a)[i].weight = strconv.Itoa(a.count(place) + tokens)
			return
		}
	}
	*a = append(*a, arcs{{place, strconv.Itoa(tokens)}}...)
}

// String returns the transition as YAML on one line.
func (t *transition) String() string {
	var entries []string
	for _, entry := range [][2]string{
		{"rate", t.rate}, {"delay", t.delay}, {"weight", t.weight}, {"servers", t.servers},
		{"memory", t.memory}, {"guard", t.guard}, {"reset", t.reset},
	} {
		if entry[1] != "" {
			entries = append(entries, entry[0]+": "+quoted(entry[1]))
		}
	}
	if t.priority != 0 {
		entries = append(entries, fmt.Sprint("priority: ", t.priority))
	}
	keys := []string{"in", "read", "inhibit", "out"}
	for i, list := range []arcs{t.in, t.read, t.inhibit, t.out} {
		if len(list) > 0 {
			entries = append(entries, keys[i]+": "+list.String())
		}
	}
	return "{" + strings.Join(entries, ", ") + "}"
}

func (a arcs) String() string {
	var entries []string
	for _, arc := range a {
		entries = append(entries, arc.place+": "+quoted(arc.weight))
	}
	return "{" + strings.Join(entries, ", ") + "}"
}

// quoted protects a value whose comma would end it within braces.
func quoted(value string) string {
	if strings.Contains(value, ",") {
		return "'" + value + "'"
	}
	return value
}

// newTransition adds a transition with a timing and no arcs. Only one that may stall can have a rate or weight of 0.
func (g *generator) newTransition(in group, immediate, mayStall bool) *transition {
	t := &transition{}
	g.transitions = append(g.transitions, t)
	amount := g.oneOf("1", "1", "2", "3")
	varies := !in.plain && g.maybe(MarkingTimings, 0.15)
	if varies {
		p := g.placeOf(in)
		amount = g.oneOf("1 + "+p, "0.5 + 2 / (1 + "+p+")")
		if mayStall && g.Chance(0.5) {
			amount = p + " % 3"
		}
	}
	hasDelays := g.allows(FixedDelays) || g.allows(Distributions)
	switch {
	case immediate:
		t.delay, t.weight = "immediate", amount
		if g.maybe(Priorities, 0.3) {
			t.priority = g.Between(1, 3)
		}
		return t
	case g.Markovian && !varies && g.Chance(0.25):
		t.delay = "exponential(rate=" + amount + ")"
	case !hasDelays || !g.Chance(0.6) && g.allows(Rates):
		t.rate = amount
	default:
		g.setTimer(t, in, varies)
	}
	if g.maybe(Servers, 0.35) {
		t.servers = g.oneOf("2", "3", "infinite", "infinite")
	}
	return t
}

var laws = []string{
	"exponential(mean=%s)", "exponential(rate=2 / (%s))", "uniform(0.25, 0.5 + %s)", "triangular(0, 0.25, 1 + %s)",
	"erlang(3, %s)", "gamma(0.5, %s)", "weibull(1.5, %s)", "lognormal(-1, 0.5 * (%s))", "normal(0.5, %s)",
	"pareto(3, 0.5 * (%s))", "empirical(0.5, 1, %s)",
}

func (g *generator) setTimer(t *transition, in group, varies bool) {
	t.delay = g.oneOf("1", "1", "0.5", "0.5", "1.5")
	if varies {
		t.delay = "0.5 + " + g.placeOf(in) + " % 2"
	}
	if g.allows(Distributions) && (g.Chance(0.45) || !g.allows(FixedDelays)) {
		t.delay = fmt.Sprintf(g.oneOf(laws...), t.delay)
	}
	if g.maybe(AgeMemory, 0.3) {
		t.memory = "age"
	}
	if g.maybe(Priorities, 0.2) {
		t.priority = 2
	}
	if g.Chance(0.25) {
		t.weight = g.oneOf("2", "3")
	}
}
