package netgen

import (
	"fmt"
	"math/rand/v2"
	"strings"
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

// Random returns the YAML of a net that depends on the seed and the options alone. Its run section has an `until` of 100,
// by which it has usually fired some hundreds of times.
func Random(seed uint64, options Options) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0x9e3779b97f4a7c15)), Options: options}
	if g.Markovian {
		g.Without |= FixedDelays | Distributions | AgeMemory | Sources
	}
	g.layOut()
	for _, group := range g.groups {
		g.fillGroup(group)
	}
	g.addSource()
	g.addLeak()

	var text strings.Builder
	fmt.Fprintf(&text, "name: random%d\nplaces:\n", seed)
	for _, p := range g.places {
		if p.capacity > 0 {
			fmt.Fprintf(&text, "  %s: {tokens: %d, capacity: %d}\n", p.name, p.tokens, p.capacity)
		} else {
			fmt.Fprintf(&text, "  %s: %d\n", p.name, p.tokens)
		}
	}
	text.WriteString("transitions:\n")
	for i, t := range g.transitions {
		fmt.Fprintf(&text, "  t%d:\n%s", i, t)
	}
	if measures := g.measures(); len(measures) > 0 {
		text.WriteString("measures:\n  " + strings.Join(measures, "\n  ") + "\n")
	}
	text.WriteString("run:\n  until: 100\n")
	return text.String()
}

type generator struct {
	*rand.Rand
	Options
	places      []place // the ring comes first
	ring        int
	groups      []group
	transitions []*transition
}

type place struct {
	name             string
	tokens, capacity int
}

func (g *generator) allows(f Feature) bool { return g.Without&f == 0 }

// maybe is true with the given chance if a feature is allowed.
func (g *generator) maybe(f Feature, chance float64) bool { return g.Float64() < chance && g.allows(f) }

// between returns a number from low to high, both included.
func (g *generator) between(low, high int) int { return low + g.IntN(high-low+1) }

func (g *generator) oneOf(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) addPlace(name string) int {
	g.places = append(g.places, place{name: name})
	return len(g.places) - 1
}

func (g *generator) measures() (lines []string) {
	p := func() string { return g.places[g.IntN(g.ring)].name }
	t := func() int { return g.IntN(len(g.transitions)) }
	if g.allows(Measures) {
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
	if g.allows(FinalMeasures) {
		lines = append(lines,
			fmt.Sprintf("last: final(%s + 2 * %s)", p(), p()),
			fmt.Sprintf("crowded: first(%s + %s >= 2)", p(), p()))
		if g.allows(Leaks) {
			lines = append(lines, "dead: first(deadlock)")
		}
	}
	return lines
}
