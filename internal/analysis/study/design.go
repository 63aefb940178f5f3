package study

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

const (
	defaultFirings = 1_000_000
	defaultLevel   = 0.95
	// maxTransient limits the times of a grid, multiplied by the probes.
	maxTransient = 250_000
)

// design is the settings with the net's own and the defaults filled in.
type design struct {
	until            float64 // +Inf for none
	firings          uint64  // 0 for no limit
	warmup           float64
	autoWarmup       bool
	seed             uint64
	replications     int
	replicated       bool // intervals come from replications, and not from batches
	precision, level float64
	all              bool
	times, quantiles []float64
	histograms       []int32 // places
	notes            []option.Text
}

func newDesign(net *petri.Net, s Settings) (design, error) {
	d := design{
		until: math.Inf(1), firings: s.Firings, seed: *cmp.Or(s.Seed, net.Run.Seed, new(uint64(1))),
		replications: cmp.Or(s.Replications, net.Run.Replications, 1), precision: s.Precision, level: cmp.Or(s.Level, defaultLevel),
		all: s.All || len(net.Measures) == 0, times: s.Times, quantiles: s.Quantiles,
	}
	d.autoWarmup = s.AutoWarmup || s.Warmup == nil && net.Run.AutoWarmup
	d.replicated = d.replications > 1
	d.chooseHorizon(net, s)
	if !d.autoWarmup {
		var notes []option.Text
		d.warmup, notes = s.FixedWarmup(net, d.until)
		d.notes = append(d.notes, notes...)
	}
	for _, name := range s.Distributions {
		p := findPlace(net, name)
		if p < 0 {
			return d, engine.Refuse(phrase.Remedy(name, "places", placeNames(net)), "there is no place %q to give a distribution of", name)
		}
		if !slices.Contains(d.histograms, p) {
			d.histograms = append(d.histograms, p)
		}
	}
	return d, d.check(net)
}

// FixedWarmup returns the user's warm-up, or else the net's own. That gives way to a horizon which the user has set before it.
func (s Settings) FixedWarmup(net *petri.Net, until float64) (warmup float64, notes []option.Text) {
	warmup = *cmp.Or(s.Warmup, net.Run.Warmup, new(0.0))
	if s.Warmup == nil && warmup > 0 && warmup >= until && (s.Until != nil || len(s.Times) > 0) {
		return 0, []option.Text{option.Textf("the net's own warm-up of %v leaves no time before the horizon, so measuring starts at 0", warmup)}
	}
	return warmup, nil
}

func (d *design) chooseHorizon(net *petri.Net, s Settings) {
	until := s.Until
	if until == nil && len(s.Times) > 0 {
		until = &s.Times[len(s.Times)-1]
	}
	if d.precision > 0 && !d.replicated {
		once := 0
		for _, m := range net.Measures {
			if observedOnce(net, m.Value) {
				once++
			}
		}
		d.replicated = once > 0 && (once == len(net.Measures) || cmp.Or(until, net.Run.Until) != nil)
		if d.replicated {
			d.notes = append(d.notes,
				option.Plain("one run observes final(...) and first(...) only once, so the precision is reached by replications"))
		}
	}
	open := d.precision > 0 && !d.replicated
	if until == nil && d.firings == 0 && !open {
		until = net.Run.Until
		if until == nil {
			d.firings = defaultFirings
			d.notes = append(d.notes,
				option.Textf("no horizon was given, so a run stops after a million firings; set one with %v or %v", option.Until, option.Firings))
		}
	}
	if until != nil {
		d.until = *until
	}
}

func (d *design) check(net *petri.Net) error {
	switch {
	case d.warmup > 0 && d.warmup >= d.until:
		return engine.Refuse(option.Textf("lower %v or raise %v", option.Warmup, option.Until),
			"the warm-up of %v leaves no time before the horizon of %v", d.warmup, d.until)
	case d.precision > 0 && len(net.Measures) == 0:
		return engine.Refuse(option.Textf("add one with %v", option.Measures.Set("'name=mean(P)'")),
			"%v needs a measure, and the net has none", option.Precision)
	case len(d.times) > 0 && len(net.Measures) == 0:
		return engine.Refuse(option.Textf("add one with %v", option.Measures.Set("'name=final(P)'")),
			"%v needs a measure, and the net has none", option.Times)
	case len(d.times) > 0 && d.times[len(d.times)-1] > d.until:
		return engine.Refuse(option.Textf("raise %v, or leave it out", option.Until),
			"%v holds %v, which is past the horizon of %v", option.Times, d.times[len(d.times)-1], d.until)
	case len(d.times) > 0 && d.autoWarmup:
		return engine.Refuse(option.Textf("give %v a time, such as 0", option.Warmup),
			"results on a grid of times cannot have an automatic warm-up")
	case len(d.times)*len(net.Probes) > maxTransient:
		return engine.Refuse("ask for fewer", "%d times of %d observations each are over the limit of %d",
			len(d.times), len(net.Probes), maxTransient)
	case len(d.quantiles) > 0 && !slices.ContainsFunc(net.Measures, func(m petri.Measure) bool { return isFirst(net, m.Value) }):
		return engine.Refuse(option.Textf("add one with %v", option.Measures.Set("'name=first(P == 0)'")),
			"%v needs a measure that is one first(...), and the net has none", option.Quantiles)
	case len(d.quantiles) > 0 && !d.replicated:
		return engine.Refuse(option.Textf("add %v", option.Replications.Set("1000")), "%v needs replications", option.Quantiles)
	}
	return nil
}

func placeNames(net *petri.Net) iter.Seq[string] {
	return func(yield func(string) bool) {
		for p := range int32(len(net.Places)) {
			if !yield(net.PlaceName(p)) {
				return
			}
		}
	}
}

// findPlace returns the place of that name, or -1. It forgives spaces among indices, and the backticks of expressions.
func findPlace(net *petri.Net, name string) int32 {
	for _, spelling := range []string{name, strings.ReplaceAll(name, "`", ""), strings.ReplaceAll(name, " ", "")} {
		for p := range int32(len(net.Places)) {
			if net.PlaceName(p) == spelling {
				return p
			}
		}
	}
	return -1
}

func observedOnce(net *petri.Net, value *expr.Expr) (once bool) {
	value.Vars(func(probe int32) { once = once || !measure.Accumulates(net.Probes[probe].Kind) })
	return once
}

func averagesOverTime(net *petri.Net, value *expr.Expr) (averages bool) {
	value.Vars(func(probe int32) {
		kind := net.Probes[probe].Kind
		averages = averages || kind == petri.Mean || kind == petri.Throughput
	})
	return averages
}

func mayBeCensored(probe petri.Probe) bool {
	return probe.Kind == petri.First || probe.Kind == petri.FirstDeadlock
}

func isFirst(net *petri.Net, value *expr.Expr) bool {
	return value.Op == expr.Var && mayBeCensored(net.Probes[value.Index])
}
