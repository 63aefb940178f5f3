package spnsim

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

// parts has two parts that fail for good, at rates 1 and 2, and a clock that keeps the net alive.
const parts = `
params: {ticks: 1}
places: {A: 1, B: 1, Never: 0}
transitions:
  a: {rate: 1, in: A}
  b: {rate: 2, in: B}
  tick: {rate: ticks}
run: {until: 1}
`

func TestComparisonsAreMadeInEachRun(t *testing.T) {
	a := func(time float64) float64 { return math.Exp(-time) } // the chance that A outlives a time
	b := func(time float64) float64 { return math.Exp(-2 * time) }
	for _, c := range []struct {
		measure, ticks string
		until, want    float64
		refusal        string // of solve
	}{
		{measure: "first(A == 0) <= 0.5", want: 1 - a(0.5)},
		{measure: "first(A == 0) <= 1", want: 1 - a(1)},
		{measure: "1 < first(A == 0)", want: a(1)},
		{measure: "first(A == 1) == 0", want: 1},
		{measure: "first(A == 0) > 0.2 and not first(A == 0) > 0.7", want: a(0.2) - a(0.7)},
		{measure: "first(A == 0) < first(B == 0)", until: 20, want: 1. / 3},
		{measure: "first(A == 0) == first(A + B == 0)", until: 20, want: 2. / 3},
		{measure: "first(A == 0) < min(first(B == 0), 0.5)", want: (1 - a(0.5)*b(0.5)) / 3},
		{measure: "first(A == 0 and B == 1) < first(Never > 0)", ticks: "0", until: 50, want: 1. / 3},
		{measure: "first(deadlock) <= 1", ticks: "0", want: (1 - a(1)) * (1 - b(1))},
		{measure: "first(Never > 0) <= 1000", ticks: "0", until: 50, want: 0},
		{measure: "final(A) + final(B) >= 2", want: a(1) * b(1)},
		{measure: "max(final(A), final(B))", want: 1 - (1-a(1))*(1-b(1))},
		{measure: "abs(final(A) - final(B))", want: a(1) + b(1) - 2*a(1)*b(1)},
		{measure: "if(first(B == 0) <= 0.5, 10 * final(A), 1)", want: (1-b(0.5))*10*a(1) + b(0.5)},
		{measure: "(first(A == 0) <= 1 and final(A + B) == 0) / (final(A) < 1)", want: 1 - b(1)},
		{measure: "final(A) * final(A)", want: a(1) * a(1)},
		{measure: "min(first(A == 0), 1)", want: 1 - a(1), refusal: "first(a) <= t"},
		{measure: "60 * first(A == 0) <= 30", want: 1 - a(0.5), refusal: "first(a) <= t"},
		{measure: "count(tick) >= 1", want: 1 - a(1), refusal: "distribution of a count"},
		{measure: "final(A) == 0 and mean(A) > 0.5", want: a(0.5) - a(1), refusal: "a run's own mean"},
	} {
		t.Run(c.measure, func(t *testing.T) {
			model := modelOf(t, parts)
			options := Options{Measures: []string{"m=" + c.measure}, Replications: 4000, Level: 0.999, Until: new(max(c.until, 1))}
			if c.ticks != "" {
				options.Set = map[string]string{"ticks": c.ticks}
			}
			if m := mustRun(t, model, options).Measures[0]; !(m.Low <= c.want && c.want <= m.High) && m.Value != c.want {
				t.Errorf("run gives %+v, want %v", m, c.want)
			}
			exact, err := Solve(t.Context(), model, options)
			switch {
			case c.refusal != "":
				if err == nil || !strings.Contains(err.Error(), c.refusal) || !strings.Contains(err.Error(), "the measure m ") {
					t.Errorf("solve gives %+v, %v; want a refusal with %q", exact, err, c.refusal)
				}
			case err != nil:
				t.Error(err)
			case !(math.Abs(exact.Measures[0].Value-c.want) < 1e-9) || len(exact.Notes) > 0:
				t.Errorf("solve gives %+v, want %v", exact, c.want)
			}
		})
	}
}

func TestAnUnsettledComparisonHasNoValue(t *testing.T) {
	for _, measure := range []string{"first(A == 0) <= 2", "first(A == 0) < first(B == 0)", "1 + min(first(A == 0), 2)"} {
		for _, replications := range []int{1, 500} {
			r := mustRun(t, modelOf(t, parts), Options{Measures: []string{"m=" + measure}, Replications: replications, Until: new(0.01)})
			m, warnings := r.Measures[0], strings.Join(r.Warnings, "\n")
			if !math.IsNaN(m.Value) || !math.IsNaN(m.Low) || *m.Censored == 0 || !strings.Contains(warnings, "no value, since it is unknown") {
				t.Errorf("%s in %d replications: %+v, %s", measure, replications, m, warnings)
			}
		}
	}
}

func TestComparisonsOnAGridOfTimes(t *testing.T) {
	options := Options{Measures: []string{"m=first(A == 0) <= 0.5", "n=final(A) < 1"}, Replications: 200, Times: []float64{0.25, 0.5, 1}}
	r := mustRun(t, modelOf(t, parts), options)
	early, due := r.Transient[0].Measures, r.Transient[1].Measures
	if !math.IsNaN(early[0].Value) || due[0].Value != due[1].Value || due[0].Value != r.Measures[0].Value {
		t.Errorf("at 0.25 %+v, at 0.5 %+v, and at the end %+v", early, due, r.Measures)
	}
}

// The checkpoints are the first release's, which compared averages. Each holds parts, with the measures below.
func TestOldCheckpointsCompareInEachRun(t *testing.T) {
	measures := []string{"early=first(A == 0) <= 0.5", "flow=throughput(tick)"}
	resumed := func(name string) *Model {
		file := filepath.Join(t.TempDir(), name)
		write(t, file, read(t, "testdata/compared-"+name+".checkpoint"))
		return mustResume(t, file)
	}
	for name, options := range map[string]Options{
		"run":          {Measures: measures, Times: []float64{1}, Until: new(500.0)},
		"replications": {Measures: measures, Replications: 20},
	} {
		sameAnswer(t, mustRun(t, resumed(name), Options{Until: options.Until}), mustRun(t, modelOf(t, parts), options))
	}
	sweep := func(model *Model, grid Grid, options Options) (values string) {
		err := Sweep(t.Context(), model, grid, options, func(r *Result) error {
			values += fmt.Sprintln(r.Measures[0].Value)
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		return values
	}
	want := sweep(modelOf(t, parts), Grid{Axes: []Axis{{"ticks", []string{"1", "2"}}}}, Options{Measures: measures, Replications: 20})
	if got := sweep(resumed("sweep"), Grid{}, Options{}); got != want {
		t.Errorf("the sweep gives %q, want %q", got, want)
	}
}
