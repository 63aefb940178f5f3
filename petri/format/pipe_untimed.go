package format

import (
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// isUntimed reports whether a PIPE net was drawn with no thought of time: its transitions are immediates that differ
// in nothing, as PIPE makes them, and can loop, so that time need never pass. At rate 1 they fire in orders of the same law.
func (d *document) isUntimed() bool {
	return !slices.ContainsFunc(d.transitions, func(t *transition) bool {
		return t.delay != immediate || t.priority != d.transitions[0].priority || t.weight != "" && t.weight != "1"
	}) && d.mayLoop()
}

// mayLoop strikes out each transition that takes from a place which only struck ones feed, and reports whether any is left.
func (d *document) mayLoop() bool {
	feeders, takers := map[*place]int{}, map[*place][]*transition{}
	for _, t := range d.transitions {
		for _, a := range t.arcs {
			switch a.kind {
			case petri.Out:
				feeders[a.place]++
			case petri.In:
				takers[a.place] = append(takers[a.place], t)
			}
		}
	}
	finite := slices.DeleteFunc(slices.Clone(d.places), func(p *place) bool { return feeders[p] > 0 })
	struck := map[*transition]bool{}
	for i := 0; i < len(finite); i++ {
		for _, t := range takers[finite[i]] {
			if struck[t] {
				continue
			}
			struck[t] = true
			for _, a := range t.arcs {
				if a.kind != petri.Out {
					continue
				}
				if feeders[a.place]--; feeders[a.place] == 0 {
					finite = append(finite, a.place)
				}
			}
		}
	}
	return len(struck) < len(d.transitions)
}
