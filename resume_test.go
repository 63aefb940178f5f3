package spnsim

import (
	"bytes"
	"context"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// workshop has rate clocks, running and paused timers, and several regions.
const workshop = `
params: {arrivals: 0.5}
places: {Jobs: 0, Up: 1, Down: 0, Done: 0}
transitions:
  arrive: {rate: arrivals, out: Jobs}
  serve: {in: Jobs, read: Up, out: Done, delay: "uniform(0.5, 1.5)", memory: age}
  fail: {in: Up, out: Down, rate: 0.2}
  mend: {in: Down, out: Up, delay: 1}
  ship: {in: Done, delay: "erlang(2, 3)", servers: infinite}
measures:
  response: mean(Jobs) / throughput(serve)
  crowded: prob(Jobs + Done > 4)
  shipped: count(ship)
`

func mustResume(t *testing.T, file string) *Model {
	t.Helper()
	model, err := Resume(file)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, path string) *os.File {
	t.Helper()
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	return file
}

// interrupting returns a context that ends when the work has passed so many firings.
func interrupting(t *testing.T, options *Options, firings uint64) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	options.ProgressEvery, options.Progress = time.Nanosecond, func(p Progress) {
		if p.Firings >= firings {
			cancel()
		}
	}
	return ctx
}

func TestResumeGivesTheUninterruptedRun(t *testing.T) {
	for name, options := range map[string]Options{
		"until":     {Until: new(30_000.0), Warmup: new(9000.0), Times: []float64{100, 20_000, 30_000}, Measures: []string{"jam=first(Jobs > 9)"}},
		"firings":   {Firings: 50_000, AutoWarmup: true},
		"precision": {Precision: 0.04, AutoWarmup: true},
	} {
		t.Run(name, func(t *testing.T) {
			var wantTrace bytes.Buffer
			model := modelOf(t, workshop)
			options.All, options.Distributions, options.Trace = true, []string{"Jobs"}, &wantTrace
			want := mustRun(t, model, options)

			file, trace := filepath.Join(t.TempDir(), "checkpoint"), filepath.Join(t.TempDir(), "trace.csv")
			options.Checkpoint = file
			for part := range uint64(4) {
				options.Trace = open(t, trace)
				got, err := Run(interrupting(t, &options, want.Firings*(part+1)/6), model, options)
				if err != nil || part == 0 && got.Stop != StopInterrupted {
					t.Fatalf("part %d: %+v, %v", part, got, err)
				}
				// A killed run leaves rows past its checkpoint, the last of them torn.
				write(t, trace, append(read(t, trace), "1e9,arrive\n1e9,ar"...))
				model, options = mustResume(t, file), Options{CheckpointEvery: 5 * time.Millisecond}
				if part < uint64(len(engines)) {
					options = options.on(engines[part])
				}
			}
			for range 2 { // a finished run resumes to the same answer
				sameAnswer(t, mustRun(t, mustResume(t, file), Options{Trace: open(t, trace)}), want)
				if got := read(t, trace); !bytes.Equal(got, wantTrace.Bytes()) {
					t.Errorf("the trace has %d bytes, want %d", len(got), wantTrace.Len())
				}
			}
		})
	}
}

func TestResumeToALaterHorizon(t *testing.T) {
	for name, c := range map[string]struct{ first, later Options }{
		"until":        {Options{Until: new(777.0)}, Options{Until: new(12_345.0)}},
		"firings":      {Options{Firings: 1000}, Options{Until: new(5000.0)}},
		"precision":    {Options{Precision: 0.2}, Options{Precision: 0.05}},
		"replications": {Options{Until: new(50.0), Replications: 10}, Options{Until: new(50.0), Replications: 1500}},
		"longer ones":  {Options{Until: new(50.0), Replications: 10}, Options{Until: new(80.0), Replications: 10}},
	} {
		t.Run(name, func(t *testing.T) {
			model := modelOf(t, workshop)
			c.first.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
			c.first.AutoWarmup, c.later.AutoWarmup, c.first.All, c.later.All, c.later.Seed = true, true, true, true, new(uint64(1))
			mustRun(t, model, c.first)
			sameAnswer(t, mustRun(t, mustResume(t, c.first.Checkpoint), c.later), mustRun(t, model, c.later))
		})
	}
}

func TestResumePastTheNetsOwnWarmup(t *testing.T) {
	model, file, later := modelOf(t, workshop+"run: {warmup: 100}"), filepath.Join(t.TempDir(), "checkpoint"), Options{Until: new(500.0)}
	mustRun(t, model, Options{Until: new(50.0), Checkpoint: file})
	sameAnswer(t, mustRun(t, mustResume(t, file), later), mustRun(t, model, later))
}

func TestResumeReplications(t *testing.T) {
	model := modelOf(t, "epidemic.yaml")
	options := Options{
		Until: new(4.0), Precision: 0.015, All: true, Times: []float64{1, 2}, Quantiles: []float64{0.1}, Distributions: []string{"I"},
	}
	want := mustRun(t, model, options)
	options.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
	if part, err := Run(interrupting(t, &options, want.Firings/10), model, options); err != nil || part.Stop != StopInterrupted {
		t.Fatalf("%+v, %v", part, err)
	}
	for range 2 {
		sameAnswer(t, mustRun(t, mustResume(t, options.Checkpoint), Options{}), want)
	}
}

func TestResumeSweep(t *testing.T) {
	model, grid := modelOf(t, workshop), Grid{Axes: []Axis{{"arrivals", []string{"0.1", "0.2", "0.3", "0.4", "0.5", "0.6"}}}}
	options := Options{Until: new(20_000.0), All: true, Distributions: []string{"Up"}}
	want := sweep(t.Context(), t, model, grid, options)
	options.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
	first := sweep(interrupting(t, &options, 1), t, model, grid, options)
	got := sweep(t.Context(), t, mustResume(t, options.Checkpoint), Grid{}, Options{})
	if len(got) != len(want) || got[0].Engine.Seconds != first[0].Engine.Seconds {
		t.Fatalf("%d points came back, or the first was run again", len(got))
	}
	for i := range want {
		sameAnswer(t, got[i], want[i])
	}
	_, err := Run(t.Context(), mustResume(t, options.Checkpoint), Options{})
	wantRefusal(t, err, "checkpoint of a sweep")
}

func TestResumeRefusesWhatWouldChangeTheResult(t *testing.T) {
	folder := t.TempDir()
	file, trace, other := filepath.Join(folder, "checkpoint"), filepath.Join(folder, "trace"), filepath.Join(folder, "other")
	mustRun(t, modelOf(t, workshop), Options{Until: new(100.0), Checkpoint: file, Trace: open(t, trace)})
	saved, foreign := read(t, file), bytes.Repeat([]byte("mine\n"), 10_000)
	write(t, trace, read(t, trace)[:100])
	write(t, other, foreign)
	for want, options := range map[string]Options{
		"Options.Seed differs":   {Seed: new(uint64(2))},
		"Options.Set differs":    {Set: map[string]string{"arrivals": "1"}},
		"Options.Warmup differs": {AutoWarmup: true},
		"past the horizon":       {Until: new(50.0)},
		"past the limit":         {Firings: 5},
		"one run and replic":     {Replications: 5},
		"has 100 bytes":          {Trace: open(t, trace)},
		"does not hold the rows": {Trace: open(t, other)},
		"would be lost":          {Checkpoint: other},
	} {
		_, err := Run(t.Context(), mustResume(t, file), options)
		wantRefusal(t, err, want)
	}
	if !bytes.Equal(read(t, file), saved) || !bytes.Equal(read(t, other), foreign) {
		t.Error("a refused run changed a file")
	}
}

// The fixture is workshop at time 1000, with a warm-up of 100 and every place and transition. It must stay readable in every release.
func TestFormat1StaysReadable(t *testing.T) {
	options := Options{Checkpoint: filepath.Join(t.TempDir(), "checkpoint")}
	saved := mustRun(t, mustResume(t, "testdata/format1.checkpoint"), options)
	if saved.Until != 1000 || saved.Firings != 1755 || saved.Measure("shipped").Value != 424 {
		t.Errorf("it holds %s", answer(t, saved))
	}
	options.Until = new(20_000.0)
	if later := mustRun(t, mustResume(t, "testdata/format1.checkpoint"), options); math.Abs(later.Measure("shipped").Value/19_900-0.5) > 0.02 {
		t.Errorf("it goes on to %s", answer(t, later))
	}
}
