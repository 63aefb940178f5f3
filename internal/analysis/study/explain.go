package study

import (
	"fmt"
	"math"

	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/analysis/stats"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

func (s *Summary) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, option.Textf(format, args...))
}

// about adds a line about some measures, if there are any, and names the first few.
func about(lines *[]option.Text, names []string, format string, args ...any) {
	if len(names) > 0 {
		*lines = append(*lines, option.Textf("%s: %v", phrase.List(names, 4), option.Textf(format, args...)))
	}
}

// explain adds the notes and warnings that the figures call for. Measures with the same fault share a line.
func (e *Experiment) explain(s *Summary, t *tally, estimates []estimate, earlier [][]estimate) {
	switch {
	case t.Count == 0:
		s.warn("nothing was finished before the interruption")
		return
	case s.Deadlocks > 0 && e.replicated:
		s.warn("deadlock in %d of %d replications, on average at time %.6g", s.Deadlocks, t.Count, s.DeadlockTime)
	case s.Deadlocks > 0:
		s.warn("deadlock at time %v: nothing can fire any more", s.DeadlockTime)
	}
	switch {
	case t.Warmup > 0 && t.End <= t.Warmup:
		s.warn("the run ended at time %.6g, within its warm-up of %v, so nothing was measured", t.End, t.Warmup)
	case t.End == 0:
		s.warn("the run ended at time 0, so there are no averages over time")
	}
	byVerdict := map[stats.Verdict][]string{}
	var censored, open, imprecise []string
	for i, m := range estimates {
		name := s.Names[i]
		if m.open.count > 0 {
			open = append(open, e.describeOpen(i, m.open, t.Count))
			continue
		}
		if m.censored < t.Count && m.blamed == nil {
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
	warnings := &s.Warnings
	about(warnings, censored, "censored: the mean leaves out the runs in which first(...) did not happen%v", longer)
	about(warnings, open, "no value, since it is unknown in runs in which first(...) did not happen, or that divide by 0%v", longer)
	e.explainDeadlock(s, byVerdict[stats.Deadlocked])
	about(warnings, t.Unsettled, "still settling when the longest warm-up ends; run for longer")
	about(warnings, byVerdict[stats.Growing],
		"the value keeps growing, so there is no long-run value and no interval; the net may be overloaded, or far from settled")
	about(warnings, byVerdict[stats.Correlated],
		"the run is too short for an interval, since its batches are still correlated%v%v", more, e.orWarmup(s))
	about(warnings, byVerdict[stats.Short], "the run is too short for an interval%v", more)
	about(warnings, byVerdict[stats.Rare], "too few changes were observed, so the run is too short for an interval%v%v", more, e.orWarmup(s))
	about(warnings, byVerdict[stats.Unseen], "never observed to change, although it may, so there is no interval")
	about(warnings, byVerdict[stats.Undecided], "a comparison or rounding in it could go either way, so there is no interval%v", more)
	e.explainDoubts(s, estimates, earlier, more)
	if t.End > t.Warmup {
		about(warnings, byVerdict[stats.Undefined], "not a finite number, as after a division by 0")
	}
	if s.Stop == stopGaveUp {
		more = option.Text{} // the run gave those measures up
	}
	about(warnings, imprecise, "the precision of %v was not reached%v", e.precision, more)
	for _, d := range s.Distributions {
		if d.Partial {
			s.warn("%s: the distribution leaves out token counts past the first %d", d.Place, measure.MaxCounts)
		}
	}
	about(&s.Notes, byVerdict[stats.Once], "one run observes final(...) and first(...) only once; %v gives an interval", option.Replications)
	about(&s.Notes, byVerdict[stats.Constant], "did not vary, so the interval has no width")
}

// explainDeadlock names the figures that a deadlock has made something other than they seem, and those that it left without an interval.
func (e *Experiment) explainDeadlock(s *Summary, withheld []string) {
	var averages []string
	for _, i := range s.Deadlocked {
		averages = append(averages, s.Names[i])
	}
	if e.all && s.Deadlocks > 0 {
		averages = append(averages, "the places' means and the transitions' throughputs")
	}
	if math.IsInf(e.until, 1) {
		about(&s.Warnings, averages, "averaged only up to the deadlock, so not a long-run value")
	} else {
		about(&s.Warnings, averages, "averaged over the time after the deadlock too, so the value depends on the horizon")
	}
	about(&s.Warnings, withheld, "one run gives no interval; the net deadlocks, so use %v", option.Replications)
}

// remedies returns the ends of warnings that say how to get longer runs, and more data. They depend on what ended the runs.
func (e *Experiment) remedies(s *Summary) (longer, more option.Text) {
	wait := option.Plain("; let it run for longer")
	switch {
	case s.Deadlocks == s.Replications:
		// No horizon would help.
	case s.Interrupted() && !e.replicated:
		longer = wait
	case e.firings > 0 && s.Stop != stopUntil:
		longer = option.Textf("; raise %v", option.Firings)
	case math.IsInf(e.until, 1): // the search for a precision gave the measure up
		longer = option.Textf("; give %v in place of %v", option.Until, option.Precision)
	default:
		longer = option.Textf("; raise %v", option.Until)
	}
	switch {
	case e.replicated && s.Interrupted():
		return longer, wait
	case e.replicated:
		return longer, option.Textf("; raise %v", option.Replications)
	case s.Deadlocks > 0:
		return longer, option.Textf("; the net deadlocks, so use %v", option.Replications)
	}
	return longer, longer
}

// orWarmup offers a warm-up where the start may be all that varies, as in a net of fixed delays.
func (e *Experiment) orWarmup(s *Summary) option.Text {
	if e.replicated || e.autoWarmup || s.Deadlocks > 0 {
		return option.Text{}
	}
	return option.Textf(", or try %v", option.AutoWarmup)
}
