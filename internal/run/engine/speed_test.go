package engine_test

import (
	"math"
	"testing"

	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/petri"
)

type unmarked struct{ *measure.Observer }

func (unmarked) Mark(float64) {}

// benchmark times the firings of one trajectory, with the net's measures on.
func benchmark(b *testing.B, net *petri.Net, options engine.Options) {
	b.Helper()
	layout := measure.NewLayout(net, false, nil)
	plan, err := engine.Prepare(net, layout.Classes, options)
	if err != nil {
		b.Fatal(err)
	}
	trajectory, err := plan.Start(engine.Start{Seed: 1, Sink: wire.Sink{Observer: unmarked{layout.NewObserver()}}})
	if err != nil {
		b.Fatal(err)
	}
	defer trajectory.Close()
	advance := func(leg commit.Leg) {
		if _, err := trajectory.Advance(b.Context(), leg); err != nil {
			b.Fatal(err)
		}
	}
	// The first leg warms up, and tells how long the second must be.
	advance(commit.Leg{Marks: []float64{math.Inf(1)}, Firings: 200_000})
	before := trajectory.Totals().Firings
	b.ReportAllocs()
	b.ResetTimer()
	advance(until(trajectory.Time() * (1 + float64(b.N)/float64(before))))
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(max(trajectory.Totals().Firings-before, 1)), "ns/firing")
	if stats := trajectory.Stats(); stats.LPs > 1 {
		b.ReportMetric(float64(stats.Executed-stats.Committed)/float64(stats.Committed), "RPE")
		b.ReportMetric(100*(stats.PerLP[0].Blocking+stats.PerLP[1].Blocking)/2/b.Elapsed().Seconds(), "%blocked")
	}
}

func BenchmarkNets(b *testing.B) {
	two := engine.Options{LPs: 2, Protocol: "timewarp"}
	for _, c := range []struct {
		name, net, param string
		options          engine.Options
	}{
		{"ring", "ring", "tokens=100", sequential},
		{"kanban", "kanban", "n=5", sequential},
		{"cycle", "cycle", "tokens=100", sequential},
		{"mmck", "mmck", "c=3", sequential},
		{"torus16", "torus", "n=16", sequential},
		{"torus32", "torus", "n=32", sequential},
		{"torus64", "torus", "n=64", sequential},
		{"torus64x2", "torus", "n=64", two},
		{"torus256", "torus", "n=256", sequential},
		{"torus256x2", "torus", "n=256", two},
		{"stations", "stations", "n=20000", sequential},
		{"stationsx2", "stations", "n=20000", two},
	} {
		b.Run(c.name, func(b *testing.B) { benchmark(b, builtin(b, c.net, c.param), c.options) })
	}
}
