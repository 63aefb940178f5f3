package pnml

import (
	"cmp"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
)

// pm4py's simulators choose among enabled transitions by weight, and only then draw a delay. Its files do not say so,
// and the format's default is a race. The two differ wherever a timed transition shares an input place.

// contested returns the timed transitions that share an input place, and for each the immediate that would always beat it, or nil.
func contested(d *draft.Draft) (timed, beatenBy []*source.Transition) {
	takers := map[*source.Place]int{}
	immediates := map[*source.Place]*source.Transition{}
	for _, t := range d.Transitions {
		for _, a := range t.JoinedArcs(source.In) {
			takers[a.Place]++
			if t.Delay.Text == source.Immediate {
				immediates[a.Place] = t
			}
		}
	}
	for _, t := range d.Transitions {
		shares := false
		var rival *source.Transition
		for _, a := range t.JoinedArcs(source.In) {
			shares = shares || takers[a.Place] > 1
			rival = cmp.Or(rival, immediates[a.Place])
		}
		if shares && t.Delay.Text != source.Immediate {
			timed = append(timed, t)
			beatenBy = append(beatenBy, rival)
		}
	}
	return timed, beatenBy
}

// checkRace refuses a race in which pm4py's timed transitions have no chance, and notes any other.
func checkRace(d *draft.Draft) {
	timed, beatenBy := contested(d)
	var names []string
	for i, t := range timed {
		names = append(names, t.Quoted())
		if beatenBy[i] != nil {
			t.Fail("it competes with the immediate "+beatenBy[i].Quoted()+
				", which pm4py settles by preselection, a memory policy that spnsim does not have",
				"give %v to have each such choice built from an added immediate and place", option.Dialect.Set(dialectPreselect))
		}
	}
	d.NoteAbout(names, "transitions that share an input place race (%s), whereas pm4py's simulators choose by weight; "+
		"%v does as they do", option.Dialect.Set(dialectPreselect))
}

// preselect splits each contested transition into an immediate choice and the delay that follows it.
func preselect(d *draft.Draft, weights map[*source.Transition]string) {
	for _, t := range d.Transitions {
		if t.Delay.Text == source.Immediate {
			t.Priority.Text = "" // pm4py looks at weights only
		}
	}
	timed, _ := contested(d)
	var names []string
	for _, t := range timed {
		names = append(names, t.Quoted())
		choice := d.AddTransition(t.FullName()+"_start", t.At.Line)
		choice.Delay.Text = source.Immediate
		choice.Weight.Text = weights[t]
		running := d.AddPlace(t.FullName()+"_running", t.At.Line)
		choice.Arcs = []source.Arc{{Kind: source.Out, Place: running}}
		kept := []source.Arc{{Kind: source.In, Place: running}}
		for _, a := range t.Arcs {
			if a.Kind == source.Out {
				kept = append(kept, a)
			} else {
				choice.Arcs = append(choice.Arcs, a)
			}
		}
		t.Arcs = kept
		t.Servers.Text = source.Infinite
	}
	d.NoteAbout(names, "each of %s is chosen by weight before its delay starts, through an added immediate T_start and place T_running")
	d.SettleNames()
}
