package pipe

import (
	"slices"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
)

// isUntimed reports whether a PIPE net was drawn with no thought of time: its transitions are immediates that differ
// in nothing, as PIPE makes them, and can loop, so that time need never pass. At rate 1 they fire in orders of the same law.
func isUntimed(d *draft.Draft) bool {
	return !slices.ContainsFunc(d.Transitions, func(t *source.Transition) bool {
		return t.Delay.Text != source.Immediate || t.Priority.Text != d.Transitions[0].Priority.Text || t.Weight.Text != "" && t.Weight.Text != "1"
	}) && mayLoop(d)
}

// mayLoop strikes out each transition that takes from a place which only struck ones feed, and reports whether any is left.
func mayLoop(d *draft.Draft) bool {
	feeders := map[*source.Place]int{}
	takers := map[*source.Place][]*source.Transition{}
	for _, t := range d.Transitions {
		for _, a := range t.Arcs {
			switch a.Kind {
			case source.Out:
				feeders[a.Place]++
			case source.In:
				takers[a.Place] = append(takers[a.Place], t)
			}
		}
	}
	finite := slices.DeleteFunc(slices.Clone(d.Places), func(p *source.Place) bool { return feeders[p] > 0 })
	struck := map[*source.Transition]bool{}
	for i := 0; i < len(finite); i++ {
		for _, t := range takers[finite[i]] {
			if struck[t] {
				continue
			}
			struck[t] = true
			for _, a := range t.Arcs {
				if a.Kind != source.Out {
					continue
				}
				feeders[a.Place]--
				if feeders[a.Place] == 0 {
					finite = append(finite, a.Place)
				}
			}
		}
	}
	return len(struck) < len(d.Transitions)
}
