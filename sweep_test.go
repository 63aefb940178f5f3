package spnsim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/analysis/study"
)

func collect(results *[]*Result) func(*Result) error {
	return func(r *Result) error {
		*results = append(*results, r)
		return nil
	}
}

func sweep(ctx context.Context, t *testing.T, model *Model, grid Grid, options Options) (points []*Result) {
	t.Helper()
	if err := Sweep(ctx, model, grid, options, collect(&points)); err != nil {
		t.Fatal(err)
	}
	return points
}

func TestParseAxis(t *testing.T) {
	for text, want := range map[string]string{
		"n=1,2, 4":                            "1|2|4",
		"n=0.1..0.7:0.1":                      "0.1|0.2|0.3|0.4|0.5|0.6|0.7",
		"n=1..3,10":                           "1|2|3|10",
		"n=0..1:0.4":                          "0|0.4|0.8",
		"n=1..-1:-1":                          "1|0|-1",
		"n=1e-3..2e-3:5e-4":                   "0.001|0.0015|0.002",
		"n=uniform(1, 2),exponential(mean=3)": "uniform(1, 2)|exponential(mean=3)",
	} {
		if axis, err := ParseAxis(text); err != nil || axis.Name != "n" || strings.Join(axis.Values, "|") != want {
			t.Errorf("%s gives %v, %v", text, axis, err)
		}
	}
	for text, want := range map[string]string{
		"n": "does not name", "=1": "does not name", "n=": "missing", "n=1:9:2": "FROM..TO:STEP",
		"n=1,,2": "missing", "n=f(1": "brackets", "n=1..2:0": "never ends",
		"n=2..1": "never ends", "n=0.1..0.9": "needs a step", "n=1..1e12": "over 1000000", "n=1...5": "three dots", "n=a..b": "not a decimal",
		"n=0..1:1e-999999999": "out of range", "n=0..Inf": "not a decimal", "n=0x1p1..4": "not a decimal",
	} {
		_, err := ParseAxis(text)
		wantRefusal(t, err, want)
	}
	if numbers, err := study.ParseNumbers("0.1..0.3:0.1,5"); err != nil || fmt.Sprint(numbers) != "[0.1 0.2 0.3 5]" {
		t.Errorf("got %v, %v", numbers, err)
	}
}

func TestEachPointIsARun(t *testing.T) {
	model, options := modelOf(t, "cycle.yaml"), Options{Until: new(300.0), Replications: 3}
	grid := Grid{Scenarios: []string{"SS", "DD"}, Axes: []Axis{{"tokens", []string{"2", "6"}}, {"d1", []string{"2", "uniform(1, 2)"}}}}
	points := sweep(t.Context(), t, model, grid, options)
	if len(points) != 8 || !strings.Contains(answer(t, points[5]), `"scenario":"DD","params":{"tokens":2,"d1":"uniform(1, 2)"}`) {
		t.Fatalf("%d points, with %s", len(points), answer(t, points[5]))
	}
	for _, point := range points {
		options.Scenario, options.Set = point.Scenario, map[string]string{"tokens": point.Params[0].Value, "d1": point.Params[1].Value}
		point.Params = nil
		sameAnswer(t, point, mustRun(t, model, options))
	}
}

func TestSweepStopsAtAnError(t *testing.T) {
	model, options := modelOf(t, queue), Options{Until: new(10.0)}
	var points []*Result
	err := Sweep(t.Context(), model, Grid{Axes: []Axis{{"start", []string{"1", "0.5", "2"}}}}, options, collect(&points))
	if wantRefusal(t, err, "with start=0.5: "); len(points) != 1 {
		t.Errorf("%d points were handed on", len(points))
	}
	axis, full := Axis{"start", []string{"1"}}, errors.New("full")
	wantRefusal(t, Sweep(t.Context(), model, Grid{Axes: []Axis{axis, axis}}, options, nil), "varied twice")
	wantRefusal(t, Sweep(t.Context(), model, Grid{Scenarios: []string{"nowhere"}}, options, nil), "nowhere")
	if err := Sweep(t.Context(), model, Grid{Axes: []Axis{axis}}, options, func(*Result) error { return full }); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}

func TestCompare(t *testing.T) {
	model, options := modelOf(t, "cycle.yaml"), Options{Until: new(500.0)}
	var results []*Result
	if err := Compare(t.Context(), model, Comparison{Protocols: []string{"timewarp", "sequential"}}, options, collect(&results)); err != nil {
		t.Fatal(err)
	}
	if len(results) != 8 || results[0].Scenario != "DD" || results[7].Scenario != "SS" {
		t.Fatalf("got %d results", len(results))
	}
	warp, alone := results[6].Engine, results[7].Engine
	if warp.Platform != "cm5" || warp.Effectiveness != 1 || alone.Effectiveness != 0 || alone.Speedup != 1 ||
		warp.Speedup != alone.ModelledSeconds/warp.ModelledSeconds || math.IsNaN(warp.Speedup) {
		t.Errorf("got %+v\nand %+v", warp, alone)
	}
	wantRefusal(t, Compare(t.Context(), model, Comparison{Protocols: []string{"timewarp", "telepathy"}}, options, nil), "telepathy")
}

func TestCompareFailsOnDifferentFirings(t *testing.T) {
	c := &comparer{runs: []string{sequential, timeWarp}}
	if _, err := c.take(&Result{Digest: 1}, nil); err != nil {
		t.Fatal(err)
	}
	_, err := c.take(&Result{Digest: 2}, nil)
	if err == nil || !strings.Contains(err.Error(), "sequential and timewarp commit different firings") {
		t.Errorf("got %v", err)
	}
}
