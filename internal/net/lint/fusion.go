package lint

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/internal/support/slice"
)

const (
	// A region is large if it has more than half of the transitions and at least fewest, or a tenth of them and at least many.
	fewest, many  = 4, 1000
	shownCulprits = 5
)

// culprit is the bonds of one kind between two families that join large pieces of a region.
type culprit struct {
	example       bond.Bond
	bonds, joined int // joined counts the transitions that they brought in
}

// fusion names what holds a large region together.
func (c *checker) fusion() []string {
	if c.transitions() == 0 {
		return nil
	}
	sizes := make([]int, c.regions.Count)
	for _, r := range c.regions.OfTransition {
		sizes[r]++
	}
	size := slices.Max(sizes)
	all := len(c.net.Transitions)
	if (size < fewest || 2*size <= all) && (size < many || 10*size < all) {
		return nil
	}
	culprits := c.culprits(c.bondsByReach(int32(slices.Index(sizes, size))), size)
	slices.SortStableFunc(culprits, func(a, b *culprit) int { return b.joined - a.joined })
	lines := []string{fmt.Sprintf("one region holds %d of the %d transitions, and a region runs on one LP", size, all)}
	for _, culprit := range culprits[:min(len(culprits), shownCulprits)] {
		line := c.bonds.Explain(culprit.example)
		if culprit.bonds > 1 {
			line += fmt.Sprintf(", and %d more like it", culprit.bonds-1)
		}
		lines = append(lines, line)
	}
	if more := len(culprits) - shownCulprits; more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more arcs or expressions", more))
	}
	return lines
}

// bondsByReach returns the bonds of a region, the most local and ordinary first:
// by how many bonds meet at their place or transition, roughly, and then by kind.
func (c *checker) bondsByReach(region int32) []bond.Bond {
	var bonds []bond.Bond
	atPlace, atTransition := make([]uint32, len(c.net.Places)), make([]uint32, len(c.net.Transitions))
	for t := range c.transitions() {
		if c.regions.OfTransition[t] == region {
			bonds = c.bonds.Of(bonds, t)
		}
	}
	for _, b := range bonds {
		atPlace[b.Place]++
		atTransition[b.Transition]++
	}
	const kinds, reaches = int32(bond.Feed) + 1, 32
	_, sorted := slice.Group(int(kinds*reaches), func(add func(rank int32, b bond.Bond)) {
		for _, b := range bonds {
			reach := bits.Len32(max(atPlace[b.Place], atTransition[b.Transition]) / 8) // 0 below 8 bonds, and 1 more for each doubling
			add(int32(reach)*kinds+int32(b.Kind), b)
		}
	})
	return sorted
}

// culprits builds a region up bond by bond, and blames those that add transitions to a piece that is a good part of it.
func (c *checker) culprits(bonds []bond.Bond, size int) (culprits []*culprit) {
	type key struct {
		transitions, places string
		kind                bond.Kind
	}
	byKey := map[key]*culprit{}
	places := int32(len(c.net.Places))
	pieces := bond.NewForest(len(c.net.Places) + len(c.net.Transitions))
	sizes := slices.Concat(make([]int32, places), slices.Repeat([]int32{1}, len(c.net.Transitions)))
	for _, b := range bonds {
		x, y := pieces.Root(b.Place), pieces.Root(places+b.Transition)
		if x == y {
			continue
		}
		pieces.Join(x, y)
		smaller := int(min(sizes[x], sizes[y]))
		total := sizes[x] + sizes[y]
		sizes[pieces.Root(x)] = total
		if smaller == 0 || int(total) <= size/4 {
			continue
		}
		k := key{familyOf(c.net.TransitionName(b.Transition)), familyOf(c.net.PlaceName(b.Place)), b.Kind}
		if byKey[k] == nil {
			byKey[k] = &culprit{example: b}
			culprits = append(culprits, byKey[k])
		}
		byKey[k].bonds++
		byKey[k].joined += smaller
	}
	return culprits
}
