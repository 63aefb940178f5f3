package study

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/analysis/stats"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/lossless"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// Summary is the outcome of an experiment, column by column. Its figures are those of spnsim.Result.
type Summary struct {
	Net           string                  `json:"net"`
	Scenario      string                  `json:"scenario,omitempty"`
	Seed          uint64                  `json:"seed"`
	Until         float64                 `json:"until"`
	Warmup        float64                 `json:"warmup"`
	Level         float64                 `json:"level"`
	Replications  int                     `json:"replications"`
	Stop          string                  `json:"stop"`
	Deadlocks     int                     `json:"deadlocks,omitempty"`
	DeadlockTime  lossless.Float          `json:"deadlock_time"`
	Firings       uint64                  `json:"firings"`
	Digest        uint64                  `json:"digest"`
	Names         []string                `json:"names"` // of the measures
	Measures      Estimates               `json:"measures"`
	Deadlocked    []int                   `json:"deadlocked,omitempty"` // the measures that average over time, if there was a deadlock
	Times         []float64               `json:"times,omitempty"`
	Transient     []Estimates             `json:"transient,omitempty"`
	Quantiles     map[int]lossless.Floats `json:"quantiles,omitempty"` // by measure: p, value, low and high of each
	Places        Places                  `json:"places,omitzero"`
	Transitions   Transitions             `json:"transitions,omitzero"`
	Distributions []Distribution          `json:"distributions,omitempty"`
	Notes         []option.Text           `json:"notes,omitempty"`
	Warnings      []option.Text           `json:"warnings,omitempty"`

	// The rest says how the experiment was carried out.
	Engine      engine.Stats `json:"engine"`
	EngineNotes []string     `json:"engine_notes,omitempty"`
	Seconds     float64      `json:"seconds"`
	LoadSeconds float64      `json:"load_seconds"`
}

// Estimates holds the measures, with their intervals.
type Estimates struct {
	Values   lossless.Floats `json:"values"`
	Lows     lossless.Floats `json:"lows"`
	Highs    lossless.Floats `json:"highs"`
	Censored []int           `json:"censored"`
	// Halves is what the first checkpoints held in place of the bounds.
	Halves lossless.Floats `json:"halves,omitempty"`
}

// UnmarshalJSON also reads the finished points of the first checkpoints. Their data are gone, so they keep their intervals.
func (s *Summary) UnmarshalJSON(data []byte) error {
	type plain Summary
	if err := json.Unmarshal(data, (*plain)(s)); err != nil || len(s.Measures.Halves) == 0 {
		return err
	}
	s.EngineNotes = append(s.EngineNotes, "the checkpoint's finished points keep the intervals of an earlier release, which do not allow for unseen terms")
	fellShort := func(warning option.Text) bool { return strings.Contains(warning.String(), "was not reached") }
	if s.Stop == stopPrecision && slices.ContainsFunc(s.Warnings, fellShort) {
		s.Stop = stopGaveUp
	}
	s.Measures.boundByHalves()
	for i := range s.Transient {
		s.Transient[i].boundByHalves()
	}
	return nil
}

func (e *Estimates) boundByHalves() {
	for i := range min(len(e.Halves), len(e.Values)) {
		e.Lows = append(e.Lows, e.Values[i]-e.Halves[i])
		e.Highs = append(e.Highs, e.Values[i]+e.Halves[i])
	}
	e.Halves = nil
}

// Places holds the figures of every place.
type Places struct {
	Names  []string        `json:"names,omitempty"`
	Means  lossless.Floats `json:"means"`
	Finals lossless.Floats `json:"finals"`
	Peaks  []int64         `json:"peaks"`
}

// Transitions holds the figures of every transition.
type Transitions struct {
	Names       []string        `json:"names,omitempty"`
	Firings     []uint64        `json:"firings"`
	Throughputs lossless.Floats `json:"throughputs"`
}

// Distribution is the law of a place's token count.
type Distribution struct {
	Place   string               `json:"place"`
	Counts  map[int64]Likelihood `json:"counts"`
	Partial bool                 `json:"partial,omitempty"` // there were too many counts to keep
}

// Likelihood is a token count's share of the time, and of the final markings.
type Likelihood struct {
	Share float64 `json:"share"`
	Final float64 `json:"final"`
}

// Interrupted reports whether the experiment was cut short.
func (s *Summary) Interrupted() bool { return s.Stop == stopInterrupted || s.Stop == stopMemory }

// Fits reports whether the columns of a summary from elsewhere agree in length.
func (s *Summary) Fits() bool {
	p, t := &s.Places, &s.Transitions
	return len(s.Times) == len(s.Transient) && len(t.Firings) == len(t.Names) && len(t.Throughputs) == len(t.Names) &&
		len(p.Means) == len(p.Names) && len(p.Finals) == len(p.Names) && len(p.Peaks) == len(p.Names) &&
		!slices.ContainsFunc(append([]Estimates{s.Measures}, s.Transient...), func(e Estimates) bool {
			return len(e.Values) != len(s.Names) || len(e.Lows) != len(s.Names) || len(e.Highs) != len(s.Names) || len(e.Censored) != len(s.Names)
		})
}

func columns(estimates []estimate) (c Estimates) {
	for _, m := range estimates {
		c.Values = append(c.Values, m.value)
		c.Lows = append(c.Lows, m.low)
		c.Highs = append(c.Highs, m.high)
		c.Censored = append(c.Censored, m.censored)
	}
	return c
}

// summarise reports a tally, with the evidence of one long run; nil stands for that of the tally's replications.
func (e *Experiment) summarise(t *tally, stop string, atHorizon *evidence, work engine.Stats) *Summary {
	s := &Summary{
		Net: e.net.Name, Scenario: e.net.Scenario, Seed: e.seed, Until: t.End, Warmup: t.Warmup, Level: e.level,
		Replications: t.Count, Stop: stop, Deadlocks: t.Stops[stopDeadlock], Firings: t.Firings, Digest: t.Digest, Times: e.times,
		Notes: slices.Clone(e.notes), Engine: work, EngineNotes: slices.Concat(e.plan.Notes, work.Notes), LoadSeconds: e.prepared.Seconds(),
	}
	s.Warnings = slice.Map(e.task.Warnings, option.Plain)
	s.DeadlockTime = lossless.Float(t.DeadlockTimes / float64(s.Deadlocks))
	confidence := &stats.Confidence{Level: e.level}
	if atHorizon == nil {
		atHorizon = e.across(t, len(e.times), confidence)
	}
	estimates := e.estimates(atHorizon.estimate)
	s.Measures = columns(estimates)
	if stop == stopPrecision && slices.ContainsFunc(estimates, func(m estimate) bool { return !m.within(e.precision) }) {
		s.Stop = stopGaveUp
	}
	earlier := make([][]estimate, len(e.times))
	for at := range e.times {
		earlier[at] = e.estimates(e.across(t, at, confidence).estimate)
		s.Transient = append(s.Transient, columns(earlier[at]))
	}
	s.Quantiles = map[int]lossless.Floats{}
	for i, m := range e.net.Measures {
		s.Names = append(s.Names, m.Name)
		if s.Deadlocks > 0 && averagesOverTime(e.net, m.Value) {
			s.Deadlocked = append(s.Deadlocked, i)
		}
		if isFirst(e.net, m.Value) {
			for _, p := range e.quantiles {
				value, low, high := t.Sketches[m.Value.Index].Quantile(p, t.Count, e.level)
				s.Quantiles[i] = append(s.Quantiles[i], p, value, low, high)
			}
		}
	}
	e.addDetails(s, t)
	s.Warnings = append(s.Warnings, e.slips...)
	e.explain(s, t, estimates, earlier)
	return s
}

func (e *Experiment) addDetails(s *Summary, t *tally) {
	if e.all {
		s.Places = Places{
			make([]string, len(e.net.Places)),
			divided(t.Places.Means, t.Count), divided(t.Places.Finals, t.Count), slices.Clone(t.Places.Peaks),
		}
		for p := range s.Places.Names {
			s.Places.Names[p] = e.net.PlaceName(int32(p))
		}
		s.Transitions = Transitions{
			make([]string, len(e.net.Transitions)), slices.Clone(t.Transitions.Firings), divided(t.Transitions.Throughputs, t.Count),
		}
		for i := range s.Transitions.Names {
			s.Transitions.Names[i] = e.net.TransitionName(int32(i))
		}
	}
	for _, d := range t.Distributions {
		counts := make(map[int64]Likelihood, len(d.Counts))
		for tokens, sum := range d.Counts {
			counts[tokens] = Likelihood{sum.Share / float64(t.Count), sum.Final / float64(t.Count)}
		}
		s.Distributions = append(s.Distributions, Distribution{d.Place, counts, d.Partial})
	}
}

// finalWork returns a finished trajectory's work. It drops the LPs' virtual times, which may be infinite and so no JSON.
func finalWork(trajectory *engine.Trajectory) engine.Stats {
	work := trajectory.Stats()
	for i := range work.PerLP {
		work.PerLP[i].VirtualTime = 0
	}
	return work
}
