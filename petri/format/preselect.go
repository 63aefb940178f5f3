package format

import (
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// pm4py's simulators choose among enabled transitions by weight, and only then draw a delay. Its files do not say so,
// and the format's default is a race. The two differ wherever a timed transition shares an input place.

// contested returns the timed transitions that share an input place, and for each the immediate that would always beat it, or nil.
func (d *document) contested() (timed, beatenBy []*transition) {
	takers, immediates := map[*place]int{}, map[*place]*transition{}
	for _, t := range d.transitions {
		for _, a := range mergeArcs(t.arcs, petri.In) {
			if takers[a.place]++; t.delay == immediate {
				immediates[a.place] = t
			}
		}
	}
	for _, t := range d.transitions {
		shares, rival := false, (*transition)(nil)
		for _, a := range mergeArcs(t.arcs, petri.In) {
			if shares = shares || takers[a.place] > 1; rival == nil {
				rival = immediates[a.place]
			}
		}
		if shares && t.delay != immediate {
			timed, beatenBy = append(timed, t), append(beatenBy, rival)
		}
	}
	return timed, beatenBy
}

// checkRace refuses a race in which pm4py's timed transitions have no chance, and notes any other.
func (d *document) checkRace() error {
	timed, beatenBy := d.contested()
	var names []string
	for i, t := range timed {
		if names = append(names, phrase.Quote(t.name)); beatenBy[i] != nil {
			return t.fault("it competes with the immediate "+phrase.Quote(beatenBy[i].name)+
				", which pm4py settles by preselection, a memory policy that spnsim does not have",
				"give --dialect "+dialectPreselect+" to have each such choice built from an added immediate and place")
		}
	}
	d.noteAbout(names, "transitions that share an input place race (%s), whereas pm4py's simulators choose by weight; "+
		"--dialect "+dialectPreselect+" does as they do")
	return nil
}

// preselect splits each contested transition into an immediate choice and the delay that follows it.
func (d *document) preselect(weights map[*transition]string) error {
	for _, t := range d.transitions {
		if t.delay == immediate {
			t.priority = "" // pm4py looks at weights only
		}
	}
	timed, _ := d.contested()
	var names []string
	for _, t := range timed {
		names = append(names, phrase.Quote(t.name))
		choice, running := d.addTransition(t.name+"_start", t.at.Line), d.addPlace(t.name+"_running", t.at.Line)
		choice.delay, choice.weight = immediate, weights[t]
		choice.arcs = []arc{{kind: petri.Out, place: running}}
		kept := []arc{{kind: petri.In, place: running}}
		for _, a := range t.arcs {
			if a.kind == petri.Out {
				kept = append(kept, a)
			} else {
				choice.arcs = append(choice.arcs, a)
			}
		}
		t.arcs, t.servers = kept, infinite
	}
	d.noteAbout(names, "each of %s is chosen by weight before its delay starts, through an added immediate T_start and place T_running")
	return d.settleNames()
}
