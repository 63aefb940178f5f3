package spnsim

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/support/memory"
)

// These tests lower the limit of the whole process, so none may be parallel.

const mebibyte = 1 << 20

// hoard keeps a timer for every arrival, and has two regions.
const hoard = `
params: {start: 0}
places: {Q: start}
transitions:
  arrive: {rate: 1, out: Q}
  serve: {delay: "uniform(1e8, 2e8)", servers: infinite, in: Q}
measures: {jobs: final(Q)}
`

func builtIn(t *testing.T, name string) *Model {
	t.Helper()
	model, err := Load(name, LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestWhatCannotFitIsRefused(t *testing.T) {
	set := func(name, value string) map[string]string { return map[string]string{name: value} }
	run := func(model *Model, options Options) func() error {
		options.Until = new(1.0)
		return func() error {
			_, err := Run(t.Context(), model, options)
			return err
		}
	}
	var flat strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&flat, "  P%d: 1\n", i)
	}
	torus := builtIn(t, "torus")
	distinct := modelOf(t, `
places: {"A[i in 1..300000]": 1}
transitions: {"t[i in 1..300000]": {rate: "i * A[i] + i / 7", in: "A[i]"}}
measures: {first: "mean(A[1])"}`)
	for remedy, work := range map[string]func() error{
		"make the net smaller": run(torus, Options{Set: set("n", "1500")}),
		"lower Options.LPs":    run(torus, Options{Set: set("n", "32"), LPs: 1000}),
		"this run needs":       run(torus, Options{Set: set("n", "150"), All: true}),
		"use `rate`":           run(modelOf(t, hoard), Options{Set: set("start", "5e6")}),
		"leave out Options.Checkpoint": run(torus, Options{Set: set("n", "8"), Checkpoint: filepath.Join(t.TempDir(), "saved"),
			Measures: []string{"q[i in 1..2000]=mean(Q[0, 0] + i)"}}),
		"needs at least": func() error {
			defer memory.Pretend(80 * mebibyte)()
			return run(distinct, Options{})()
		},
		"simulate it with run": func() error {
			_, err := Solve(t.Context(), builtIn(t, "kanban"), Options{Set: set("n", "7")})
			return err
		},
		"reading this file": func() error {
			_, err := Parse("flat.yaml", []byte("places:\n"+flat.String()), LoadOptions{})
			return err
		},
	} {
		restore := memory.Pretend(24 * mebibyte)
		err := work()
		restore()
		wantRefusal(t, err, remedy)
		if !regexp.MustCompile(`needs (about|at least) \d+ MiB of memory, and there is \d+ MiB`).MatchString(fmt.Sprint(err)) {
			t.Errorf("%s: the figures are missing from: %v", remedy, err)
		}
	}
}

func TestGrowthStopsARunThatCanBeResumed(t *testing.T) {
	model, options := modelOf(t, hoard), Options{Until: new(150_000.0)}
	want := mustRun(t, model, options)
	for _, lps := range []int{1, 2} {
		options.LPs = lps
		options.Checkpoint = filepath.Join(t.TempDir(), "saved")
		restore := memory.Pretend(60 * mebibyte)
		part, err := Run(t.Context(), model, options)
		restore()
		if err != nil || part.Stop != StopMemory || !mentions(part.Warnings, "MiB of memory") {
			t.Fatalf("%d LPs: %+v, %v", lps, part, err)
		}
		if jobs := part.Measure("jobs").Value; jobs < 10_000 || jobs != float64(part.Firings) {
			t.Errorf("%d LPs: %v jobs after %d arrivals", lps, jobs, part.Firings)
		}
		sameAnswer(t, mustRun(t, mustResume(t, options.Checkpoint), Options{}), want)
	}
}

func TestWhatFitsAloneRunsOneAtATime(t *testing.T) {
	model, grid := modelOf(t, hoard), Grid{Axes: []Axis{{"start", []string{"200000", "200001", "200002"}}}}
	replications := Options{Until: new(5000.0), Replications: 3, Set: map[string]string{"start": "200000"}}
	want, wantPoints := mustRun(t, model, replications), sweep(t.Context(), t, model, grid, Options{Until: new(5000.0)})
	defer memory.Pretend(58 * mebibyte)()
	sameAnswer(t, mustRun(t, model, replications), want)
	for i, point := range sweep(t.Context(), t, model, grid, Options{Until: new(5000.0)}) {
		sameAnswer(t, point, wantPoints[i])
	}
}

func TestGrowthStopsReplicationsAndPoints(t *testing.T) {
	model, options := modelOf(t, hoard), Options{Until: new(5e6), Replications: 2}
	defer memory.Pretend(20 * mebibyte)()
	if got := mustRun(t, model, options); got.Stop != StopMemory || got.Replications != 0 {
		t.Errorf("replications: %s", answer(t, got))
	}
	points := sweep(t.Context(), t, model, Grid{Axes: []Axis{{"start", []string{"0", "1"}}}}, Options{Until: new(5e6)})
	if len(points) != 2 || points[0].Stop != StopMemory || points[1].Stop != StopMemory {
		t.Errorf("points: %+v", points)
	}
}
