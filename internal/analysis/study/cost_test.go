package study

import (
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// BenchmarkStatistics runs each net with intervals and then, as a lone replication, without. It reports the ratio of the best times.
func BenchmarkStatistics(b *testing.B) {
	for file, until := range map[string]float64{"ring.yaml": 5e5, "kanban.yaml": 5e6, "torus.yaml": 1e6} {
		b.Run(file, func(b *testing.B) {
			e, err := Prepare(&Task{
				File: file, Source: string(testcases.Source(b, file)), Settings: Settings{Until: &until}, Engine: engine.Options{LPs: 1},
			})
			if err != nil {
				b.Fatal(err)
			}
			with, without := maxTime, maxTime
			for b.Loop() {
				summary, err := Study{Executor: new(Local)}.Run(b.Context(), *e.task)
				if err != nil {
					b.Fatal(err)
				}
				plain, err := e.replicate(b.Context(), Job{Count: 1})
				if err != nil {
					b.Fatal(err)
				}
				with, without = min(with, summary.Seconds), min(without, plain.Seconds)
			}
			b.ReportMetric(with/without, "with/without")
		})
	}
}

// BenchmarkReplications gives the cost of one short replication. Run it with -cpu 1,2 to see how that scales.
func BenchmarkReplications(b *testing.B) {
	b.ReportAllocs()
	e, err := Prepare(&Task{
		Source: string(testcases.Source(b, "epidemic.yaml")), Settings: Settings{Until: new(100.0), Replications: b.N + 1},
	})
	if err == nil {
		_, err = Study{Executor: new(Local)}.Run(b.Context(), *e.task)
	}
	if err != nil {
		b.Fatal(err)
	}
}
