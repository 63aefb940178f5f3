package measure

import (
	"errors"
	"maps"
	"slices"

	"github.com/spnsim/spnsim/internal/support/lossless"
)

// State is what an observer knows beyond the marking. It goes by probe, place and transition, so classes may be numbered anew.
type State struct {
	// Integrals holds the area and the time of the last step: for each part of each probe, and then for each place.
	Integrals lossless.Floats `json:"integrals"`
	Counts    []int64         `json:"counts"`
	Latched   []bool          `json:"latched,omitempty"` // for each first, whether it has happened
	// Details leaves out the time since each place's last step, which Since gives for the histograms.
	Details Details   `json:"details"`
	Since   []float64 `json:"since,omitempty"`
}

// integrals visits those that a State holds, in its order.
func (o *Observer) integrals(visit func(*integral)) {
	for _, p := range o.layout.probes {
		for _, g := range p.gauges {
			visit(&o.areas[g.index])
		}
		for _, t := range p.terms {
			visit(&o.terms[t.index].integral)
		}
	}
	for p := range o.peaks {
		visit(&o.areas[p])
	}
}

// State returns a copy of the state.
func (o *Observer) State() State {
	s := State{Details: o.Details(0), Counts: make([]int64, len(o.layout.probes))}
	o.integrals(func(i *integral) { s.Integrals = append(s.Integrals, i.area, i.since) })
	for i := range s.Counts {
		s.Counts[i] = o.count(i)
	}
	for i, t := range o.layout.terms {
		if t.latch {
			s.Latched = append(s.Latched, o.terms[i].value != 0)
		}
	}
	for _, h := range o.histograms {
		s.Since = append(s.Since, h.since)
	}
	return s
}

// Restore returns an observer that goes on from a state and the marking that goes with it.
func (l *Layout) Restore(s State, marking []int64) (*Observer, error) {
	o := l.NewObserver()
	for i, g := range l.gauges {
		o.values[i] = 0
		for _, p := range g.places {
			o.values[i] += marking[p]
		}
	}
	shape := o.State() // which also evaluates the terms
	if len(s.Integrals) != len(shape.Integrals) || len(s.Counts) != len(shape.Counts) ||
		len(s.Latched) != len(shape.Latched) || len(s.Since) != len(shape.Since) || !l.Fits(s.Details) {
		return nil, errors.New("its measures are not those of its net")
	}
	o.integrals(func(i *integral) {
		*i = integral{s.Integrals[0], s.Integrals[1]}
		s.Integrals = s.Integrals[2:]
	})
	for i, t := range l.terms {
		if t.latch {
			if s.Latched[0] {
				o.terms[i].value = 1
			}
			s.Latched = s.Latched[1:]
		}
	}
	copy(o.peaks, s.Details.Peaks)
	copy(o.counts[1:], s.Details.Firings)
	earlier := slices.Clone(s.Counts)
	for i := range earlier {
		earlier[i] -= o.count(i)
	}
	o.earlier = earlier
	for i, h := range s.Details.Histograms {
		o.histograms[i] = histogram{maps.Clone(h.Times), h.Tokens, s.Since[i]}
	}
	return o, nil
}
