package netgen

import (
	"fmt"
	"strings"

	"github.com/spnsim/spnsim/internal/dev/property"
)

// Feature is a set of things that a net may have. One net has some of those that are allowed.
type Feature uint32

// The features.
const (
	Immediates     Feature = 1 << iota // with weights, confusion and zero-time chains
	ZeroTimeLoops                      // loops of immediates that end with probability 1
	Priorities                         // of immediates and of timers
	Inhibitors                         // inhibitor arcs
	ReadArcs                           // read arcs
	Resets                             // reset arcs
	Capacities                         // places with a capacity
	Guards                             // guards
	MarkingArcs                        // arc weights that read the marking
	MarkingTimings                     // rates, delays and choice weights that read the marking
	Servers                            // several servers, or infinitely many
	Rates                              // rate transitions
	FixedDelays                        // deterministic delays, which often tie
	Distributions                      // delays of every other law
	AgeMemory                          // timers that pause
	Sources                            // a transition with no input, and a place that is bounded only in probability
	Leaks                              // in one net of eight, a slow loss of tokens that ends in a deadlock
	Measures                           // mean, prob, throughput, count, and arithmetic over them
	FinalMeasures                      // final and first
)

// Options says what a net may have. The zero value allows everything.
type Options struct {
	Without Feature
	// Markovian asks for a net that can be solved exactly: exponential and immediate transitions, and a few thousand states at most.
	Markovian bool
}

// Random returns the YAML of a [Ring] that depends on the seed and the options alone.
func Random(seed uint64, options Options) string {
	ring := property.FromSeed(seed, func(d *property.Dice) string { return Ring(d, options) })
	return fmt.Sprintf("name: random%d\n%s", seed, ring)
}

// Ring returns the YAML of a random net. Its run section has an `until` of 100, by which it has usually fired some hundreds of times.
func Ring(d *property.Dice, options Options) string {
	g := &generator{Dice: d, Options: options}
	if g.Markovian {
		g.Without |= FixedDelays | Distributions | AgeMemory | Sources
	}
	g.addRing()
	g.addSource()
	g.addLeak()

	var text strings.Builder
	text.WriteString("places:\n")
	for _, p := range g.places {
		if p.capacity > 0 {
			fmt.Fprintf(&text, "  %s: {tokens: %d, capacity: %d}\n", p.name, p.tokens, p.capacity)
		} else {
			fmt.Fprintf(&text, "  %s: %d\n", p.name, p.tokens)
		}
	}
	text.WriteString("transitions:\n")
	for i, t := range g.transitions {
		fmt.Fprintf(&text, "  t%d: %s\n", i, t)
	}
	if measures := g.measures(); len(measures) > 0 {
		text.WriteString("measures:\n  " + strings.Join(measures, "\n  ") + "\n")
	}
	text.WriteString("run:\n  until: 100\n")
	return text.String()
}

type generator struct {
	*property.Dice
	Options
	ring        []*place
	places      []*place // on the ring and off it
	groups      int
	transitions []*transition
}

type place struct {
	name             string
	tokens, capacity int
	leadsBack        bool // an immediate leads from here to an earlier place
}

func (g *generator) allows(f Feature) bool { return g.Without&f == 0 }

// maybe is true with the given chance if a feature is allowed.
func (g *generator) maybe(f Feature, chance float64) bool { return g.Chance(chance) && g.allows(f) }

func (g *generator) oneOf(choices ...string) string { return property.OneOf(g.Dice, choices...) }

// anyOf returns a number from 0 to n-1. It draws the same bits whatever n is, since n falls while a net shrinks.
func (g *generator) anyOf(n int) int { return int(g.Fraction() * float64(n)) }

func (g *generator) addPlace(name string) *place {
	p := &place{name: name}
	g.places = append(g.places, p)
	return p
}

// nearlyAlways is the chance of a part that every net should have, but for one that has shrunk.
const nearlyAlways = 63.0 / 64

func (g *generator) measures() (lines []string) {
	p := func() string { return g.ring[g.anyOf(len(g.ring))].name }
	t := func() int { return g.anyOf(len(g.transitions)) }
	if g.maybe(Measures, nearlyAlways) {
		lines = append(lines,
			fmt.Sprintf("tokens: mean(%s)", p()),
			fmt.Sprintf("product: mean(%s * %s + %s)", p(), p(), p()),
			fmt.Sprintf("either: prob(%s > 0 or %s > 1)", p(), p()),
			fmt.Sprintf("flow: throughput(t%d)", t()),
			fmt.Sprintf("ratio: mean(%s) / (1 + throughput(t%d))", p(), t()))
		if !g.Markovian {
			lines = append(lines, fmt.Sprintf("firings: count(t%d)", t()))
		}
	}
	if g.maybe(FinalMeasures, nearlyAlways) {
		lines = append(lines,
			fmt.Sprintf("last: final(%s + 2 * %s)", p(), p()),
			fmt.Sprintf("crowded: first(%s + %s >= 2)", p(), p()))
		if g.allows(Leaks) {
			lines = append(lines, "dead: first(deadlock)")
		}
	}
	return lines
}
