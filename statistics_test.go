package spnsim

import (
	"math"
	"os"
	"testing"
)

// TestCoverage counts the seeds whose 95% intervals cover the exact value. A missing interval is a miss.
// With SPNSIM_LONG=1 it takes 200 seeds of longer runs.
func TestCoverage(t *testing.T) {
	seeds, least, most, scale, precision := 40, 34, 40, 1.0, 0.2
	if os.Getenv("SPNSIM_LONG") != "" {
		seeds, least, most, scale, precision = 200, 180, 198, 10, 0.05
	}
	for name, c := range map[string]struct {
		source  string
		options Options
		exact   map[string]float64 // by default, the solver's
	}{
		"mmck":     {"mmck.yaml", Options{Until: new(5000 * scale), Warmup: new(100.0)}, nil},
		"kanban":   {"kanban.yaml", Options{Until: new(10_000 * scale), Warmup: new(200.0)}, nil},
		"mm1":      {queue, Options{AutoWarmup: true, Precision: precision}, map[string]float64{"jobs": 9}},
		"epidemic": {"epidemic.yaml", Options{Until: new(100.0), Replications: 20 * int(scale)}, nil},
		"ratio":    {"mmck.yaml", Options{Until: new(150.0), Warmup: new(50.0), Replications: 5 * int(scale)}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			model := modelOf(t, c.source)
			if c.exact == nil {
				c.exact = solved(t, model, c.options)
			}
			covered := map[string]int{}
			for seed := range uint64(seeds) {
				c.options.Seed = new(seed + 1)
				for _, m := range mustRun(t, model, c.options).Measures {
					if m.Low <= c.exact[m.Name] && c.exact[m.Name] <= m.High {
						covered[m.Name]++
					}
				}
			}
			t.Logf("of %d: %v", seeds, covered)
			for measure := range c.exact {
				if covered[measure] < least || covered[measure] > most {
					t.Errorf("%s is covered in %d of %d runs", measure, covered[measure], seeds)
				}
			}
		})
	}
}

func solved(t *testing.T, model *Model, options Options) map[string]float64 {
	t.Helper()
	solution, err := Solve(t.Context(), model, options)
	if err != nil {
		t.Fatal(err)
	}
	exact := map[string]float64{}
	for _, m := range solution.Measures {
		exact[m.Name] = m.Value
	}
	return exact
}

func TestWarningsTakeThePlaceOfIntervals(t *testing.T) {
	for want, options := range map[string]Options{
		"jobs: the value keeps growing": {Until: new(20_000.0), Set: map[string]string{"load": "1.1"}, AutoWarmup: true},
		"jobs: the run is too short":    {Until: new(10.0)},
		"jobs: never observed":          {Until: new(1000.0), Measures: []string{"jobs=prob(Jobs > 1000)"}},
		"jobs: not a finite number":     {Until: new(1000.0), Measures: []string{"jobs=mean(1 / Jobs)"}},
		"jobs (1 of 1): censored":       {Until: new(1000.0), Measures: []string{"jobs=first(Jobs > 1000)"}},
	} {
		if r := mustRun(t, modelOf(t, queue), options); !mentions(r.Warnings, want) || !math.IsNaN(r.Measures[0].Low) {
			t.Errorf("want %q in %s", want, answer(t, r))
		}
	}
}

func TestWarningsAdviseWhatWouldHelp(t *testing.T) {
	const once = "places: {A: 1}\ntransitions: {go: {rate: 1, in: A}}\nmeasures: {a: mean(A), never: first(A == 2)}"
	for _, test := range []struct {
		net, want, not string
		options        Options
	}{
		{queue, "interval; raise Options.Until", "Options.Firings", Options{Until: new(10.0), Firings: 1000}},
		{queue, "interval; raise Options.Firings", "Options.Until", Options{Until: new(1000.0), Firings: 10}},
		{queue, "not reached; raise Options.Until", "Options.Firings", Options{Until: new(1000.0), Precision: 0.001}},
		{once, "the net deadlocks, so use Options.Replications", "Options.Until", Options{Until: new(100.0)}},
		{once, "never (5 of 5): censored", "Options.Until", Options{Until: new(100.0), Replications: 5}},
	} {
		if r := mustRun(t, modelOf(t, test.net), test.options); !mentions(r.Warnings, test.want) || mentions(r.Warnings, test.not) {
			t.Errorf("want %q and no %q in %q", test.want, test.not, r.Warnings)
		}
	}
}

func TestPilotsChooseOneWarmupForAnyEngine(t *testing.T) {
	model, options := modelOf(t, workshop), Options{Until: new(50.0), AutoWarmup: true, Replications: 3}
	want := mustRun(t, model, options)
	options.LPs, options.Protocol, options.Platform = 2, "timewarp", "cm5"
	sameAnswer(t, mustRun(t, model, options), want)
}

func TestDistributionTakesAQuotedName(t *testing.T) {
	r := mustRun(t, modelOf(t, "places: {a b: 1}"), Options{Until: new(1.0), Distributions: []string{"`a b`"}})
	if len(r.Distributions) != 1 || r.Distributions[0].Place != "a b" {
		t.Errorf("got %+v", r.Distributions)
	}
}

func TestAutoWarmupDropsTheStart(t *testing.T) {
	// The first 1000 jobs take a time of about 2000 to clear.
	model, options := modelOf(t, queue), Options{Until: new(50_000.0), Set: map[string]string{"load": "0.5", "start": "1000"}, All: true}
	options.Distributions = []string{"Jobs"}
	for _, options.Replications = range []int{1, 3} {
		options.AutoWarmup, options.Warmup = true, nil
		auto := mustRun(t, model, options)
		options.AutoWarmup, options.Warmup = false, &auto.Warmup
		fixed := mustRun(t, model, options)
		if auto.Warmup < 2000 || auto.Warmup > 10_000 || math.Abs(auto.Measures[0].Value-1) > 0.1 {
			t.Errorf("a warm-up of %v leaves %+v", auto.Warmup, auto.Measures[0])
		}
		if math.Abs(auto.Places[0].Mean-fixed.Measures[0].Value) > 1e-9 || auto.Places[0].Max != fixed.Places[0].Max ||
			auto.Transitions[1] != fixed.Transitions[1] || len(auto.Distributions[0].Counts) != len(fixed.Distributions[0].Counts) {
			t.Errorf("got %s\nand with that warm-up fixed %s", answer(t, auto), answer(t, fixed))
		}
	}
}

func TestPrecision(t *testing.T) {
	model := modelOf(t, "mmck.yaml")
	for _, options := range []Options{{}, {Until: new(20.0), Replications: 2}} {
		options.Precision = 0.05
		r := mustRun(t, model, options)
		widest := 0.0
		for _, m := range r.Measures {
			widest = max(widest, (m.High-m.Value)/m.Value)
		}
		if r.Stop != StopPrecision || widest > 0.05 || widest < 0.025 {
			t.Errorf("the widest interval is %v in %s", widest, answer(t, r))
		}
	}
	if r := mustRun(t, model, Options{Precision: 0.001, Until: new(1000.0)}); r.Stop != StopUntil ||
		!mentions(r.Warnings, "was not reached") {
		t.Errorf("with a horizon: %s", answer(t, r))
	}
}

func TestPrecisionGivesUpOnZero(t *testing.T) {
	options := Options{Precision: 0.1, Set: map[string]string{"load": "0.5"}}
	options.Measures = []string{"zero=throughput(arrive) - 0.5", "unseen=prob(Jobs > 1000)"}
	for _, options.Replications = range []int{1, 2} {
		r := mustRun(t, modelOf(t, queue), options)
		if r.Stop != StopGaveUp || !mentions(r.Warnings, "zero, unseen: the precision of 0.1 was not reached") {
			t.Error(answer(t, r))
		}
		options.Until = new(1.0)
	}
}

func TestTransientResults(t *testing.T) {
	const decay = "places: {P: 1}\ntransitions: {T: {in: P, rate: 1}}\nmeasures: {left: final(P), gone: first(P == 0)}"
	r := mustRun(t, modelOf(t, decay), Options{
		Replications: 10_000, Level: 0.999, Times: []float64{0, 1, 2}, Quantiles: []float64{0.5, 0.9}, Distributions: []string{"P"},
	})
	for _, at := range r.Transient[1:] {
		if m, want := at.Measures[0], math.Exp(-at.Time); math.Abs(m.Value-want) > m.High-m.Value || m.High-m.Low > 0.04 {
			t.Errorf("at %v: %+v, want %v", at.Time, m, want)
		}
	}
	left, gone := r.Measures[0], r.Measures[1]
	if r.Transient[0].Measures[0].Value != 1 || float64(*gone.Censored)/10_000 != left.Value ||
		r.Distributions[0].Counts[1].Final != left.Value {
		t.Error(answer(t, r))
	}
	if q := gone.Quantiles; math.IsNaN(q[0].High-q[0].Low) || q[0].Low > math.Ln2 || q[0].High < math.Ln2 || !math.IsNaN(q[1].Value) {
		t.Errorf("the quantiles are %+v", q)
	}
}
