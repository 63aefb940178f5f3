package netgen

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/dev/property"
)

// node is a region of a few places, and moves that each take a token from all of them.
type node struct {
	tokens    []int // of each place
	moves     []move
	immediate bool
}

type move struct {
	timing  string // YAML
	outputs []output
}

// output is an arc to one of the next few nodes. The place is taken modulo the number that this node has.
type output struct {
	ahead, place int
	weight       string
}

// overflowing is an arc weight that soon takes a place past the most tokens that it can hold.
const overflowing = "2^52"

// Stations returns the YAML of a net of stations with one or two places, which fork, join, batch and drain.
// One in five has an extreme rate or weight, which can end in a fault.
func Stations(d *property.Dice) string {
	var nodes []node
	d.Several(4, property.OneOf(d, 11, 93), func() { nodes = append(nodes, drawStation(d)) })
	if d.Chance(0.2) {
		extreme := &nodes[d.IntN(len(nodes))].moves[0]
		extreme.timing = property.OneOf(d, "rate: 1", "rate: 1e100")
		extreme.setWeights(property.OneOf(d, "1", overflowing))
	}
	return writeNodes("stations", "rate: 2", nodes)
}

func drawStation(d *property.Dice) node {
	station := node{tokens: []int{d.IntN(3)}}
	if d.Chance(1.0 / 3) {
		station.tokens = append(station.tokens, 5)
	}
	servers := property.OneOf(d, 1, 1, 3)
	d.Several(1, 3, func() {
		m := move{timing: fmt.Sprintf("rate: %.4g, servers: %d", 0.1+d.Fraction()/2, servers)}
		for place := range property.OneOf(d, 0, 1, 1, 1, 2) {
			m.outputs = append(m.outputs, output{ahead: d.Between(1, 3), place: place})
		}
		m.setWeights(property.OneOf(d, "1", "1", "2"))
		station.moves = append(station.moves, m)
	})
	return station
}

// The kinds of node that Idioms has.
const (
	queue    = iota // rates
	server          // one timer
	junction        // immediates
)

// Idioms returns the YAML of a net of queues, servers and junctions, with a general region here and there. Their sends fork and
// meet again within an instant, and their delays tie. One in four has queues alone, and a few end in a fault.
func Idioms(d *property.Dice) string {
	source := property.OneOf(d, "rate: 2", "delay: 0.5")
	mixed := []int{queue, server, junction, junction}
	kinds := property.OneOf(d, mixed[:1], mixed[:2], mixed, mixed)
	var nodes []node
	d.Several(3, property.OneOf(d, 8, 42), func() { nodes = append(nodes, drawIdiom(d, kinds[d.IntN(4)%len(kinds)])) })
	if d.Chance(0.2) {
		// Only a queue or the sink can take that many tokens without firing as often.
		extreme := d.IntN(len(nodes))
		for _, m := range nodes[extreme].moves {
			for i, out := range m.outputs {
				if len(kinds) == 1 || extreme+out.ahead == len(nodes) {
					m.outputs[i].weight = overflowing
				}
			}
		}
	}
	sink := node{tokens: []int{0, 0}}
	return writeNodes("idioms", source, append(nodes, sink))
}

func drawIdiom(d *property.Dice, kind int) node {
	n := node{immediate: kind == junction}
	for range property.OneOf(d, 1, 1, 1, 2, 3) {
		n.tokens = append(n.tokens, d.IntN(3))
	}
	servers := property.OneOf(d, 1, 1, 2, 8)
	mostMoves := property.OneOf(d, 2, 5)
	if kind == server {
		mostMoves = 1
	}
	d.Several(1, mostMoves, func() {
		var m move
		switch kind {
		case queue:
			m.timing = fmt.Sprintf("rate: %.4g, servers: %d", 0.1+d.Fraction(), servers)
		case server:
			m.timing = property.OneOf(d, "delay: 1", "delay: 0.5, priority: 2", "delay: 'uniform(0, 2)', memory: age",
				"delay: 'empirical(1e-300, 1)'", "delay: 'gamma(0.5, 2)', weight: 3", "delay: 1, servers: 2")
		case junction:
			m.timing = fmt.Sprintf("delay: immediate, weight: %d", d.Between(1, 3))
		}
		for range property.OneOf(d, 0, 1, 1, 1, 1, 2, 3) {
			m.outputs = append(m.outputs, output{ahead: d.Between(1, 3), place: d.IntN(6)})
		}
		m.setWeights(property.OneOf(d, "1", "1", "1", "1", "2"))
		n.moves = append(n.moves, m)
	})
	return n
}

func (m *move) setWeights(weight string) {
	for i := range m.outputs {
		m.outputs[i].weight = weight
	}
}

func placeName(node, place int) string { return fmt.Sprintf("%c%d", 'A'+place, node) }

// writeNodes returns the YAML of a ring of nodes, with a source of the given timing that feeds the first.
func writeNodes(name, source string, nodes []node) string {
	var text strings.Builder
	fmt.Fprintf(&text, "name: %s\nplaces:\n", name)
	for i, n := range nodes {
		for place, tokens := range n.tokens {
			fmt.Fprintf(&text, "  %s: %d\n", placeName(i, place), tokens)
		}
	}
	fmt.Fprintf(&text, "transitions:\n  source: {%s, out: A0}\n", source)
	for i, n := range nodes {
		var inputs []string
		for place := range n.tokens {
			inputs = append(inputs, placeName(i, place))
		}
		for k, m := range n.moves {
			fmt.Fprintf(&text, "  t%d_%d: {%s, in: [%s], out: {%s}}\n", i, k, m.timing, strings.Join(inputs, ", "), outArcs(nodes, i, m))
		}
	}
	return text.String()
}

func outArcs(nodes []node, from int, m move) string {
	arcs := map[string]string{}
	for _, out := range m.outputs {
		to := from + out.ahead
		if nodes[from].immediate {
			to = min(to, len(nodes)-1) // never past the sink, so that cascades end
		}
		to %= len(nodes)
		name := placeName(to, out.place%len(nodes[to].tokens))
		arcs[name] = name + ": " + out.weight
	}
	return strings.Join(slices.Sorted(maps.Values(arcs)), ", ")
}
