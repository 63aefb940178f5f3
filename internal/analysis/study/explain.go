package study

import (
	"fmt"
	"math"

	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/analysis/stats"
	"github.com/spnsim/spnsim/internal/support/phrase"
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
		s.Warnings = append(s.Warnings,
			fmt.Sprintf("deadlock in %d of %d replications, on average at time %.6g", s.Deadlocks, t.Count, s.DeadlockTime))
	case s.Deadlocks > 0:
		s.Warnings = append(s.Warnings, fmt.Sprintf("deadlock at time %v: nothing can fire any more", s.DeadlockTime))
	}
	switch {
	case t.Warmup > 0 && t.End <= t.Warmup:
		s.Warnings = append(s.Warnings,
			fmt.Sprintf("the run ended at time %.6g, within its warm-up of %v, so nothing was measured", t.End, t.Warmup))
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
	longer, more := e.remedies(s)
	warn(censored, "censored: the mean leaves out the runs in which first(...) did not happen"+longer)
	warn(t.Unsettled, "still settling when the longest warm-up ends; run for longer")
	warn(byVerdict[stats.Growing],
		"the value keeps growing, so there is no long-run value and no interval; the net may be overloaded, or far from settled")
	warn(byVerdict[stats.Correlated], "the run is too short for an interval, since its batches are still correlated"+more+e.orWarmup(s))
	warn(byVerdict[stats.Short], "the run is too short for an interval"+more)
	warn(byVerdict[stats.Rare], "too few changes were observed, so the run is too short for an interval"+more+e.orWarmup(s))
	warn(byVerdict[stats.Unseen], "never observed to differ from 0, so there is no interval")
	if t.End > t.Warmup {
		warn(byVerdict[stats.Undefined], "not a finite number, as after a division by 0")
	}
	missed := fmt.Sprintf("the precision of %v was not reached", e.precision)
	if s.Stop != stopPrecision {
		missed += more
	}
	warn(imprecise, missed)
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

// remedies returns the ends of warnings that say how to get longer runs, and more data. They depend on what ended the runs.
func (e *Experiment) remedies(s *Summary) (longer, more string) {
	switch {
	case s.Deadlocks == s.Replications:
		// No horizon would help.
	case s.Interrupted() && !e.replicated:
		longer = "; let it run for longer"
	case e.firings > 0 && s.Stop != stopUntil:
		longer = "; raise --firings"
	case math.IsInf(e.until, 1): // --precision gave the measure up
		longer = "; give --until in place of --precision"
	default:
		longer = "; raise --until"
	}
	switch {
	case e.replicated && s.Interrupted():
		return longer, "; let it run for longer"
	case e.replicated:
		return longer, "; raise --replications"
	case s.Deadlocks > 0:
		return longer, "; the net deadlocks, so use --replications"
	}
	return longer, longer
}

// orWarmup offers a warm-up where the start may be all that varies, as in a net of fixed delays.
func (e *Experiment) orWarmup(s *Summary) string {
	if e.replicated || e.autoWarmup || s.Deadlocks > 0 {
		return ""
	}
	return ", or try --warmup auto"
}

// list names the first few.
func list(names []string) string { return phrase.List(names, 4) }
