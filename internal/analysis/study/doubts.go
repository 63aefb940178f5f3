package study

import (
	"fmt"
	"slices"

	"github.com/spnsim/spnsim/internal/analysis/stats"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// spellProbes writes each probe as a net file would.
func spellProbes(net *petri.Net) []string {
	texts := make([]string, len(net.Probes))
	for p := range texts {
		const longest = 80
		texts[p] = unfold.SketchProbe((*unfold.Net)(net), int32(p))
		if runes := []rune(texts[p]); len(runes) > longest {
			texts[p] = string(runes[:longest]) + "..."
		}
	}
	return texts
}

// doubted is the measures that share a doubt, with the terms that are to blame.
type doubted struct {
	first estimate
	names []string
	terms []int32
}

// explainDoubts warns of the measures whose interval a term has taken away, at the horizon or at an earlier time.
func (e *Experiment) explainDoubts(s *Summary, estimates []estimate, earlier [][]estimate, more option.Text) {
	var lines []*doubted
	add := func(m estimate, name string) {
		at := slices.IndexFunc(lines, func(d *doubted) bool { return d.first.Verdict == m.Verdict })
		if at < 0 {
			at = len(lines)
			lines = append(lines, &doubted{first: m})
		}
		lines[at].names = append(lines[at].names, name)
		lines[at].terms = append(lines[at].terms, m.blamed...)
	}
	for i, m := range estimates {
		if m.blamed != nil {
			add(m, s.Names[i])
			continue
		}
		var times []int
		for at := range earlier {
			if earlier[at][i].blamed != nil && e.times[at] > s.Warmup {
				times = append(times, at)
			}
		}
		if len(times) > 0 {
			name := fmt.Sprintf("%s at time %v", s.Names[i], e.times[times[0]])
			if len(times) > 1 {
				name += fmt.Sprintf(" and %d more", len(times)-1)
			}
			add(earlier[times[0]][i], name)
		}
	}
	for _, d := range lines {
		slices.Sort(d.terms)
		var terms []string
		for _, p := range slices.Compact(d.terms) {
			terms = append(terms, e.spellings()[p])
		}
		about(&s.Warnings, d.names, "%v", e.wordDoubt(s, d.first, phrase.List(terms, 3), more))
	}
}

func (e *Experiment) wordDoubt(s *Summary, m estimate, terms string, more option.Text) option.Text {
	switch m.Verdict {
	case stats.Bounded:
		return option.Textf("never observed any change in %s, so the interval is only a bound%v", terms, more)
	case stats.Unseen:
		return option.Textf("never observed any change in %s, which could matter, so there is no interval%v", terms, more)
	case stats.Lopsided:
		return option.Textf("the heaviest part of %s may never have been observed and could matter, so there is no interval; "+
			"make that part a term of its own%v", terms, more)
	case stats.Detour:
		return option.Textf("the rare transition %s was hardly observed, if at all, and could matter to %s, so there is no interval%v",
			e.net.TransitionName(m.term.detour.Transition), terms, more)
	case stats.Split:
		return option.Textf("a run ends up in one of %d separate sets of markings and shows %s in that one only, so there is no interval; use %v",
			m.term.survey.Ends, terms, option.Replications)
	case stats.Passing:
		return option.Textf("the net is bound to settle where %s has another value, so there is no interval; "+
			"use %v for the average up to a horizon%v", terms, option.Replications, e.orWarmup(s))
	case stats.Slow:
		wait := m.term.survey.Settling
		return option.Textf("%s depends on %s, so a run is too short for an interval before time %.3g%v",
			terms, wait.Cause, settlingWaits*wait.Time, more)
	}
	return option.Textf("too few changes were observed in %s, so the run is too short for an interval%v%v", terms, more, e.orWarmup(s))
}
