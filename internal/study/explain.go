package study

import (
	"fmt"

	"github.com/spnsim/spnsim/internal/measure"
	"github.com/spnsim/spnsim/internal/phrase"
	"github.com/spnsim/spnsim/internal/stats"
)

// explain adds the notes and warnings that the figures call for. Measures with the same fault share a line.
func (e *Experiment) explain(s *Summary, t *tally, estimates []estimate) {
	warn := func(names []string, text string) {
		if len(names) > 0 {
			s.Warnings = append(s.Warnings, list(names)+": "+text)
		}
	}
	switch {
	case t.Count == 0:
		s.Warnings = append(s.Warnings, "nothing was finished before the interruption")
		return
	case s.Deadlocks > 0 && e.replicated:
		s.Warnings = append(s.Warnings, fmt.Sprintf("deadlock in %d of %d replications, on average at time %.6g", s.Deadlocks, t.Count, s.DeadlockTime))
	case s.Deadlocks > 0:
		s.Warnings = append(s.Warnings, fmt.Sprintf("deadlock at time %v: nothing can fire any more", s.DeadlockTime))
	}
	switch {
	case t.Warmup > 0 && t.End <= t.Warmup:
		s.Warnings = append(s.Warnings, fmt.Sprintf("the run ended at time %.6g, within its warm-up of %v, so nothing was measured", t.End, t.Warmup))
	case t.End == 0:
		s.Warnings = append(s.Warnings, "the run ended at time 0, so there are no averages over time")
	}
	byVerdict := map[stats.Verdict][]string{}
	var censored, imprecise []string
	for i, m := range estimates {
		name := s.Names[i]
		if m.censored < t.Count {
			byVerdict[m.Verdict] = append(byVerdict[m.Verdict], name)
		}
		if m.censored > 0 {
			censored = append(censored, fmt.Sprintf("%s (%d of %d)", name, m.censored, t.Count))
		}
		if e.precision > 0 && s.Stop != stopRunning && !m.within(e.precision) {
			imprecise = append(imprecise, name)
		}
	}
	warn(censored, "censored: first(...) did not happen in so many runs, and its mean is over the others; raise --until")
	warn(t.Unsettled, "still settling when the longest warm-up ends; run for longer")
	longer := "raise --until"
	if e.replicated {
		longer = "raise --replications"
	}
	warn(byVerdict[stats.Growing], "the value keeps growing, so there is no long-run value and no interval; the net may be overloaded, or far from settled")
	warn(byVerdict[stats.Correlated], "the run is too short for an interval, since its batches are still correlated; raise --until, or try --warmup auto")
	warn(byVerdict[stats.Short], "the run is too short for an interval; "+longer)
	warn(byVerdict[stats.Rare], "too few changes were observed, so the run is too short for an interval; "+longer)
	warn(byVerdict[stats.Unseen], "never observed to differ from 0, so there is no interval")
	if t.End > t.Warmup {
		warn(byVerdict[stats.Undefined], "not a finite number, as after a division by 0")
	}
	warn(imprecise, fmt.Sprintf("the precision of %v was not reached", e.precision))
	for _, d := range s.Distributions {
		if d.Partial {
			warn([]string{d.Place}, fmt.Sprintf("the distribution leaves out token counts past the first %d", measure.MaxCounts))
		}
	}
	if names := byVerdict[stats.Once]; len(names) > 0 {
		s.Notes = append(s.Notes, list(names)+": one run observes final(...) and first(...) only once; --replications gives an interval")
	}
	if names := byVerdict[stats.Constant]; len(names) > 0 {
		s.Notes = append(s.Notes, list(names)+": did not vary, so the interval has no width; it cannot allow for an event that never came")
	}
}

// list names the first few.
func list(names []string) string { return phrase.List(names, 4) }
