package spnsim

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"
)

// work runs a model, or sweeps it, and returns the results.
func work(ctx context.Context, t *testing.T, model *Model, grid *Grid, options Options) []*Result {
	t.Helper()
	if grid != nil {
		return sweep(ctx, t, model, *grid, options)
	}
	result, err := Run(ctx, model, options)
	if err != nil {
		t.Fatal(err)
	}
	return []*Result{result}
}

// whenSaved returns a context that ends once a file holds a text. After the work, seen returns the file as it was then.
func whenSaved(t *testing.T, file, text string) (_ context.Context, seen func() []byte) {
	ctx, cancel := context.WithCancel(t.Context())
	found := make(chan []byte, 1)
	go func() {
		defer close(found)
		for ; ctx.Err() == nil; time.Sleep(100 * time.Microsecond) {
			if data, _ := os.ReadFile(file); bytes.Contains(data, []byte(text)) {
				found <- data
				cancel()
			}
		}
	}()
	return ctx, func() []byte {
		cancel()
		data := <-found
		if data == nil {
			t.Fatalf("no checkpoint held %s", text)
		}
		return data
	}
}

// cutOff does work with frequent saves, until its checkpoint holds a state under way.
// It returns that checkpoint, as a kill would have left it, and the one that the interruption wrote.
func cutOff(t *testing.T, model *Model, grid *Grid, options Options) (killed, interrupted string) {
	t.Helper()
	killed, interrupted = filepath.Join(t.TempDir(), "killed"), filepath.Join(t.TempDir(), "interrupted")
	options.Checkpoint, options.CheckpointEvery = interrupted, time.Nanosecond
	ctx, seen := whenSaved(t, interrupted, `"marking"`)
	work(ctx, t, model, grid, options)
	data := seen()
	write(t, killed, data)
	return killed, interrupted
}

func TestPartsAreSavedPartWay(t *testing.T) {
	points := &Grid{Axes: []Axis{{"arrivals", []string{"0.5", "0.1", "0.4"}}}}
	for name, c := range map[string]struct {
		grid    *Grid
		options Options
	}{
		"replications":           {nil, Options{Replications: 3, Warmup: new(100.0), Times: []float64{50, 30_000}}},
		"pilot":                  {nil, Options{Replications: 2, AutoWarmup: true, Firings: 100_000}},
		"points":                 {points, Options{AutoWarmup: true}},
		"replications of points": {points, Options{Replications: 2}},
	} {
		t.Run(name, func(t *testing.T) {
			model := modelOf(t, workshop)
			c.options.Until, c.options.All, c.options.Distributions = new(50_000.0), true, []string{"Jobs"}
			want := work(t.Context(), t, model, c.grid, c.options)
			killed, interrupted := cutOff(t, model, c.grid, c.options)
			for file, cores := range map[string]int{killed: 1, interrupted: 3} {
				before := runtime.GOMAXPROCS(cores)
				got := work(t.Context(), t, mustResume(t, file), c.grid, Options{LPs: min(cores, 2), CheckpointEvery: 20 * time.Millisecond})
				runtime.GOMAXPROCS(before)
				if len(got) != len(want) {
					t.Fatalf("%d results, want %d", len(got), len(want))
				}
				for i := range want {
					sameAnswer(t, got[i], want[i])
				}
			}
		})
	}
}

// The same answer would also come of starting again, but for more steps.
func TestPartsAreNotDoneAgain(t *testing.T) {
	steps := func(results []*Result) (steps int64) {
		for _, r := range results {
			steps += r.Engine.Executed
		}
		return steps
	}
	for _, grid := range []*Grid{nil, {Axes: []Axis{{"arrivals", []string{"0.5"}}}}} {
		model, options := modelOf(t, workshop), Options{Until: new(100_000.0), LPs: 1}
		if grid == nil {
			options.Replications = 2
		}
		whole := steps(work(t.Context(), t, model, grid, options))
		killed, _ := cutOff(t, model, grid, options)
		if rest := steps(work(t.Context(), t, mustResume(t, killed), grid, Options{LPs: 1})); rest >= whole || rest == 0 {
			t.Errorf("grid %v: the rest took %d steps, and the whole %d", grid, rest, whole)
		}
	}
}

func TestPartsOfAnotherHorizonAreDropped(t *testing.T) {
	model, later := modelOf(t, workshop), Options{Until: new(300.0), Replications: 2}
	killed, _ := cutOff(t, model, nil, Options{Until: new(1e6), Replications: 2})
	sameAnswer(t, mustRun(t, mustResume(t, killed), later), mustRun(t, model, later))
}

func TestAPointFinishedBeforeItsTurnIsKept(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	model := modelOf(t, workshop+"run: {until: 10 ^ (20 * arrivals)}")
	grid := Grid{Axes: []Axis{{"arrivals", []string{"0.6", "0.1"}}}} // one that never ends, and a short one
	file, again := filepath.Join(t.TempDir(), "saved"), filepath.Join(t.TempDir(), "again")
	ctx, _ := whenSaved(t, file, `"point"`)
	first := sweep(ctx, t, model, grid, Options{Checkpoint: file, CheckpointEvery: time.Millisecond})
	if len(first) != 2 || first[0].Stop != StopInterrupted || first[1].Stop != StopUntil {
		t.Fatalf("%+v", first)
	}
	if saved := read(t, file); !bytes.Contains(saved, fmt.Appendf(nil, `"digest":%d`, first[1].Digest)) {
		t.Errorf("the short point is not in %.300s", saved)
	}
	ctx, _ = whenSaved(t, again, `"marking"`)
	resumed := sweep(ctx, t, mustResume(t, file), Grid{}, Options{Checkpoint: again})
	for i, point := range resumed {
		if point.Firings < first[i].Firings || i == 1 && point.Engine.Seconds != first[1].Engine.Seconds {
			t.Errorf("point %d was run again", i)
		}
	}
}
