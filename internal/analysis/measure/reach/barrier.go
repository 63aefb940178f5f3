package reach

import (
	"fmt"
	"math"
	"slices"
)

// A net may seldom pass between two sets of markings although no transition is slow, as when a queue that is long
// serves more slowly. This file looks for such a barrier between the low and the high counts of each place.
//
// The mean stay on one side is its share of the time, divided by the flow across. The shares come from a few sweeps
// of Gauss-Seidel, which soon settle within a side. Between sides they would never settle, so those are balanced directly.

const (
	sweeps = 4
	// A place needs this many tokens for a barrier, and the cost of balancing limits it too.
	fewestLevels, mostLevels = 3, 1 << 16
)

// chain is a graph whose edges all have a known flow, with a share for each marking.
type chain struct {
	*graph
	shares []float64
}

// findBarriers lengthens the survey's waits by the longest stay behind a barrier. The survey must have one end.
func (s *Survey) findBarriers(w walker) {
	if slices.ContainsFunc(s.edges, func(edges []edge) bool {
		return slices.ContainsFunc(edges, func(e edge) bool { return math.IsNaN(e.flow) })
	}) {
		return
	}
	c := chain{s.graph, make([]float64, w.size)}
	highest := make([]int64, len(s.free))
	for m, marking := range s.markings {
		if s.lasting[m] {
			c.shares[m] = 1
			for p, tokens := range marking {
				highest[p] = max(highest[p], tokens)
			}
		}
	}
	var places []int
	for p, tokens := range highest {
		if !s.free[p] && tokens >= fewestLevels && tokens < mostLevels {
			places = append(places, p)
		}
	}
	if places == nil {
		return
	}
	for range sweeps {
		c.sweep(w)
		for _, p := range places {
			c.balance(p, highest[p])
		}
	}
	for _, p := range places {
		s.noteStays(p, c.levels(p, highest[p]))
	}
}

// sweep makes the flow out of each marking that which comes in.
func (c chain) sweep(w walker) {
	for m := range int32(w.size) {
		var in, out float64
		for _, e := range w.backward(m) {
			if e.to != m {
				in += float64(c.shares[e.to] * e.flow)
			}
		}
		for _, e := range w.forward(m) {
			if e.to != m {
				out += e.flow
			}
		}
		if out > 0 {
			c.shares[m] = in / out
		}
	}
}

// level is one count of a place: its share of the time, and the flows between it or less and the counts above.
type level struct {
	share, up, down float64
}

func (c chain) levels(place int, highest int64) []level {
	levels := make([]level, highest+1)
	for m, share := range c.shares {
		if share == 0 {
			continue
		}
		from := c.markings[m][place]
		if c.tangible[m] {
			levels[from].share += share
		}
		for _, e := range c.edges[m] {
			to := c.markings[e.to][place]
			for k := from; k < to; k++ {
				levels[k].up += float64(share * e.flow)
			}
			for k := to; k < from; k++ {
				levels[k].down += float64(share * e.flow)
			}
		}
	}
	return levels
}

// balance scales the shares of a place's counts so that as much flows up as down between any two.
func (c chain) balance(place int, highest int64) {
	// The factors may span more than a float can, so each is kept as a fraction and a power of two.
	fractions := make([]float64, highest+1)
	powers := make([]int, highest+1)
	fractions[0] = 1
	for k, l := range c.levels(place, highest)[:highest] {
		ratio := 1.0
		if l.up > 0 && l.down > 0 {
			ratio = min(max(l.up/l.down, 0x1p-200), 0x1p200)
		}
		fraction, power := math.Frexp(fractions[k] * ratio)
		fractions[k+1] = fraction
		powers[k+1] = powers[k] + power
	}
	top := slices.Max(powers)
	for m, share := range c.shares {
		if share > 0 {
			k := c.markings[m][place]
			c.shares[m] = share * math.Ldexp(fractions[k], powers[k]-top)
		}
	}
	// Scaling keeps the largest share at 1, and the least where a product with a rate cannot vanish.
	largest := slices.Max(c.shares)
	for m, share := range c.shares {
		if share > 0 {
			c.shares[m] = max(share/largest, 0x1p-400)
		}
	}
}

// noteStays takes the stay on the lesser side of each cut between two counts of a place.
func (s *Survey) noteStays(place int, levels []level) {
	above := make([]float64, len(levels))
	for k := len(levels) - 1; k > 0; k-- {
		above[k-1] = above[k] + levels[k].share
	}
	below := 0.0
	for k, l := range levels {
		below += l.share
		if l.up == 0 || l.down == 0 {
			continue
		}
		// The flow out of the lesser side is the one that goes with its share.
		lesser, out := above[k], l.down
		startsThere := s.markings[0][place] > int64(k)
		if below < lesser {
			lesser, out = below, l.up
			startsThere = !startsThere
		}
		wait := Wait{lesser / out, fmt.Sprintf("the rare passage of %s between %d and %d tokens", s.net.PlaceName(int32(place)), k, k+1)}
		if wait.Time > s.Stay.Time {
			s.Stay = wait
		}
		if wait.Time > s.Settling.Time && (startsThere || lesser > negligible*(below+above[k])) {
			s.Settling = wait
		}
	}
}
