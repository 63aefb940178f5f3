package spnsim

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
)

// newResult turns a summary's columns into rows. reading is how long the model took to read.
func newResult(s *study.Summary, reading time.Duration) *Result {
	r := &Result{
		Net: s.Net, Scenario: s.Scenario, Seed: s.Seed, Until: s.Until, Warmup: s.Warmup, Replications: s.Replications, Level: s.Level,
		Stop: Stop(s.Stop), Deadlocks: s.Deadlocks, DeadlockTime: float64(s.DeadlockTime), Firings: s.Firings, Digest: s.Digest,
		Measures: measuresOf(s.Names, s.Measures), Engine: engineOf(s.Engine),
		Notes: option.Strings(s.Notes, nil), notes: s.Notes, Warnings: option.Strings(s.Warnings, nil), warnings: s.Warnings,
	}
	r.Engine.Seconds = s.Seconds
	r.Engine.LoadSeconds = s.LoadSeconds + reading.Seconds()
	r.Engine.Notes = s.EngineNotes
	for i := range r.Measures {
		_, r.Measures[i].Deadlocked = slices.BinarySearch(s.Deadlocked, i)
		for q := s.Quantiles[i]; len(q) >= 4; q = q[4:] {
			r.Measures[i].Quantiles = append(r.Measures[i].Quantiles, Quantile{P: q[0], Value: q[1], Low: q[2], High: q[3]})
		}
	}
	for i, time := range s.Times {
		r.Transient = append(r.Transient, Instant{time, measuresOf(s.Names, s.Transient[i])})
	}
	r.Places, r.Transitions = slices.Grow(r.Places, len(s.Places.Names)), slices.Grow(r.Transitions, len(s.Transitions.Names))
	for p, name := range s.Places.Names {
		r.Places = append(r.Places, Place{name, s.Places.Means[p], s.Places.Peaks[p], s.Places.Finals[p]})
	}
	for t, name := range s.Transitions.Names {
		r.Transitions = append(r.Transitions, Transition{name, s.Transitions.Firings[t], finiteOrNaN(s.Transitions.Throughputs[t])})
	}
	for _, d := range s.Distributions {
		law := Distribution{Place: d.Place}
		for _, tokens := range slices.Sorted(maps.Keys(d.Counts)) {
			law.Counts = append(law.Counts, TokenCount{tokens, d.Counts[tokens].Share, d.Counts[tokens].Final})
		}
		r.Distributions = append(r.Distributions, law)
	}
	return r
}

func finiteOrNaN(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

func measuresOf(names []string, e study.Estimates) []Measure {
	measures := make([]Measure, len(names))
	for i, name := range names {
		measures[i] = Measure{Name: name, Value: e.Values[i], Low: e.Lows[i], High: e.Highs[i]}
		if e.Censored[i] != study.NotCensorable {
			measures[i].Censored = new(e.Censored[i])
		}
	}
	return measures
}

func engineOf(s engine.Stats) Engine {
	e := Engine{
		Protocol: s.Protocol, Platform: s.Platform, Cancel: s.Cancel, Send: s.Send, LPs: s.LPs, Regions: s.Regions,
		ModelledSeconds: math.NaN(), Executed: s.Executed, Committed: s.Committed,
		Rollbacks: s.Rollbacks, Messages: s.Messages, Antimessages: s.Antimessages, GVTRounds: s.GVTRounds,
		Effectiveness: math.NaN(), Speedup: math.NaN(),
	}
	if s.Modelled {
		e.ModelledSeconds = s.ModelledSeconds
	}
	if s.Executed != s.Committed {
		e.RPE = finiteOrNaN(float64(s.Executed-s.Committed) / float64(s.Committed))
	}
	for _, lp := range s.PerLP {
		out := LP{
			Executed: lp.Executed, Committed: lp.Committed, Rollbacks: lp.Rollbacks, Messages: lp.Messages, Antimessages: lp.Antimessages,
		}
		if total := lp.Simulation + lp.Communication + lp.Rollback + lp.Blocking + lp.Forecasting + lp.Idle; total > 0 {
			out.Share = Shares{lp.Simulation / total, lp.Communication / total, lp.Rollback / total,
				lp.Blocking / total, lp.Forecasting / total, lp.Idle / total}
		}
		e.PerLP = append(e.PerLP, out)
	}
	return e
}
