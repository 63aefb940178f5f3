package study

import (
	"math"

	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/analysis/stats"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/lossless"
)

// tally sums up replications in bounded memory. They are added in order, so the sums are the same however they were run.
type tally struct {
	Warmup        float64                `json:"warmup"`
	Unsettled     []string               `json:"unsettled,omitempty"`
	Count         int                    `json:"count"`
	Stops         map[string]int         `json:"stops"`
	End           float64                `json:"end"`            // the latest
	DeadlockTimes float64                `json:"deadlock_times"` // their sum
	Firings       uint64                 `json:"firings"`
	Digest        uint64                 `json:"digest"`
	Groups        []stats.Groups         `json:"groups"`             // as Replication.Values
	Sketches      map[int32]stats.Sketch `json:"sketches,omitempty"` // by probe
	Places        Places                 `json:"places,omitzero"`    // with sums for means, as have the two below
	Transitions   Transitions            `json:"transitions,omitzero"`
	Distributions []Distribution         `json:"distributions,omitempty"`
}

func (e *Experiment) newTally(warmup float64) *tally {
	t := &tally{Warmup: warmup, Stops: map[string]int{}, Sketches: map[int32]stats.Sketch{}}
	for range e.times {
		t.Groups = append(t.Groups, stats.NewGroups(len(e.times)*len(e.net.Probes)))
	}
	t.Groups = append(t.Groups, stats.NewGroups(len(e.net.Probes)))
	for _, m := range e.net.Measures {
		if len(e.quantiles) > 0 && isFirst(e.net, m.Value) {
			t.Sketches[m.Value.Index] = stats.Sketch{}
		}
	}
	if places, transitions := len(e.net.Places), len(e.net.Transitions); e.all {
		t.Places = Places{Means: make([]float64, places), Finals: make([]float64, places), Peaks: make([]int64, places)}
		t.Transitions = Transitions{Firings: make([]uint64, transitions), Throughputs: make([]float64, transitions)}
	}
	for _, p := range e.histograms {
		t.Distributions = append(t.Distributions, Distribution{Place: e.net.PlaceName(p), Counts: map[int64]Likelihood{}})
	}
	return t
}

func (t *tally) add(r *Replication, censorable []bool) {
	t.Count++
	t.Stops[r.Stop]++
	t.End = max(t.End, r.End)
	t.Firings = t.Firings + r.Totals.Firings
	t.Digest = t.Digest + r.Totals.Digest
	if r.Stop == stopDeadlock {
		t.DeadlockTimes += r.Totals.LastFiring
	}
	for i, values := range r.Values {
		t.Groups[i].Add(values, censorable)
	}
	for probe, sketch := range t.Sketches {
		if time := r.Values[len(r.Values)-1][probe]; !math.IsNaN(time) {
			sketch.Add(time)
		}
	}
	for p, area := range r.Details.Areas {
		t.Places.Means[p] += area / r.Span
		t.Places.Finals[p] += float64(r.Details.Marking[p])
		t.Places.Peaks[p] = max(t.Places.Peaks[p], r.Details.Peaks[p])
	}
	for i, firings := range r.Details.Firings {
		t.Transitions.Firings[i] += uint64(firings)
		t.Transitions.Throughputs[i] += float64(firings) / r.Span
	}
	for i, h := range r.Details.Histograms {
		t.Distributions[i].add(h, r.Span)
	}
}

func (d *Distribution) add(h measure.Histogram, span float64) {
	// Counts are left out by whole replications, since a map has no order.
	full := len(d.Counts) >= measure.MaxCounts
	d.Partial = d.Partial || full || len(h.Times) >= measure.MaxCounts
	for tokens, time := range h.Times {
		if sum, known := d.Counts[tokens]; span > 0 && (known || !full) {
			sum.Share += time / span
			d.Counts[tokens] = sum
		}
	}
	if sum, known := d.Counts[h.Tokens]; known || !full {
		sum.Final++
		d.Counts[h.Tokens] = sum
	}
}

// fits reports whether a tally from a checkpoint has the shape of this experiment's.
func (e *Experiment) fits(t *tally) bool {
	shape := e.newTally(0)
	places, transitions := len(shape.Places.Means), len(shape.Transitions.Firings)
	fits := t.Stops != nil && len(t.Groups) == len(shape.Groups) && len(t.Sketches) == len(shape.Sketches) &&
		len(t.Places.Means) == places && len(t.Places.Finals) == places && len(t.Places.Peaks) == places &&
		len(t.Transitions.Firings) == transitions && len(t.Transitions.Throughputs) == transitions &&
		len(t.Distributions) == len(shape.Distributions)
	for _, g := range t.Groups {
		fits = fits && g.Fits(t.Count, len(e.net.Probes))
	}
	for probe := range shape.Sketches {
		fits = fits && t.Sketches[probe] != nil
	}
	for _, d := range t.Distributions {
		fits = fits && d.Counts != nil
	}
	return fits
}

// whole reports whether a replication from an executor has the shape of this experiment's.
func (e *Experiment) whole(r *Replication) bool {
	whole := len(r.Values) == len(e.times)+1 && e.layout.Fits(r.Details)
	for _, values := range r.Values {
		whole = whole && len(values) == len(e.net.Probes)
	}
	return whole
}

// across returns the evidence of replications at one of the design's times, or past the last of them at the horizon.
// A measure is its formula over the probes' means.
func (e *Experiment) across(t *tally, at int, confidence *stats.Confidence) *evidence {
	groups, n := &t.Groups[at], len(e.net.Probes)
	sums, counts, means, scratch := make([]float64, n), make([]int, n), make([]float64, n), make([]float64, n)
	for p := range means {
		sums[p], counts[p] = groups.Total(p)
		means[p] = sums[p] / float64(counts[p])
	}
	end := t.End
	if at < len(e.times) {
		end = e.times[at]
	}
	ev := &evidence{Experiment: e, confidence: confidence, values: means, runs: groups.Rows, end: end, span: max(end-t.Warmup, 0)}
	if end > 0 {
		ev.allFirings = uint64(float64(t.Firings) * min(end/t.End, 1))
	}
	weights := groups.Weights()
	ev.series = func(formula *expr.Expr, probes []int32) stats.Series {
		return stats.Jackknife(expr.Eval(formula, means), weights, func(group int) float64 {
			for _, p := range probes {
				sum, count := groups.Part(group, int(p))
				scratch[p] = (sums[p] - sum) / float64(counts[p]-count)
			}
			return expr.Eval(formula, scratch)
		})
	}
	ev.interval = func(s stats.Series, missing int) stats.Interval {
		return confidence.Independent(s, groups.Rows-missing)
	}
	ev.missing = func(p int32) int { return groups.Rows - counts[p] }
	return ev
}

// leastReplications is the fewest on which a precision is accepted: fewer often understate the variance.
const leastReplications = 30

// nextCheck returns the first count of replications, from the one given, at which the precision is looked at.
func (e *Experiment) nextCheck(count int) int {
	check := max(e.replications, leastReplications)
	for check < count {
		check += max(check/8, 10)
	}
	return check
}

// precise reports whether the replications may stop.
func (e *Experiment) precise(t *tally) bool {
	exhausted := t.Count >= 100_000 || t.Count >= 100 && t.Firings >= e.patience()
	evidence := e.across(t, len(e.times), &stats.Confidence{Level: e.level})
	for i := range e.net.Measures {
		var done bool
		switch m := evidence.estimate(i); {
		case m.Verdict == stats.Fixed:
			done = true
		case m.Verdict == stats.Constant: // what has not happened in n trials has a probability under 3/n
			done = exhausted || float64(t.Count) >= 3/e.precision
		case m.hopeless():
			done = exhausted
		default:
			done = m.within(e.precision) && (m.Parts >= leastReplications || exhausted)
		}
		if !done {
			return false
		}
	}
	return true
}

func divided(sums lossless.Floats, count int) lossless.Floats {
	means := make([]float64, len(sums))
	for i, sum := range sums {
		means[i] = sum / float64(count)
	}
	return means
}
