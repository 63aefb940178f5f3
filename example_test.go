package spnsim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spnsim/spnsim"
)

const queue = `
params: {load: 0.5}
places:
  Jobs: {tokens: 0, capacity: 50}
transitions:
  arrive: {rate: load, out: Jobs}
  serve: {rate: 1, in: Jobs}
measures:
  jobs: mean(Jobs)
`

func Example() {
	model, err := spnsim.Load("cycle", spnsim.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := spnsim.Run(context.Background(), model, spnsim.Options{Scenario: "SS", AutoWarmup: true, Precision: 0.01})
	if err != nil {
		log.Fatal(err)
	}
	trip := result.Measure("round_trip")
	fmt.Printf("a round trip takes %.0f, give or take %.1f; stopped for %s\n", trip.Value, trip.High-trip.Value, result.Stop)
	// Output: a round trip takes 9, give or take 0.1; stopped for precision
}

func ExampleSweep() {
	model, err := spnsim.Parse("queue.yaml", []byte(queue), spnsim.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	loads, err := spnsim.ParseAxis("load=0.1..0.5:0.2")
	if err != nil {
		log.Fatal(err)
	}
	grid, options := spnsim.Grid{Axes: []spnsim.Axis{loads}}, spnsim.Options{Until: new(200_000.0)}
	err = spnsim.Sweep(context.Background(), model, grid, options, func(point *spnsim.Result) error {
		fmt.Printf("load %s: %.1f jobs\n", point.Params[0].Value, point.Measure("jobs").Value)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// load 0.1: 0.1 jobs
	// load 0.3: 0.4 jobs
	// load 0.5: 1.0 jobs
}

func ExampleCompare() {
	model, err := spnsim.Load("cycle", spnsim.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	comparison := spnsim.Comparison{Scenarios: []string{"SS"}, Protocols: []string{"sequential", "timewarp"}}
	err = spnsim.Compare(context.Background(), model, comparison, spnsim.Options{Until: new(1000.0)}, func(r *spnsim.Result) error {
		fmt.Printf("%s on %s rolls back: %v\n", r.Engine.Protocol, r.Engine.Platform, r.Engine.Rollbacks > 0)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// sequential on cm5 rolls back: false
	// timewarp on cm5 rolls back: true
}

func ExampleSolve() {
	model, err := spnsim.Parse("queue.yaml", []byte(queue), spnsim.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := spnsim.Solve(context.Background(), model, spnsim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d states, %.6f jobs\n", solution.States, solution.Measures[0].Value)
	// Output: 51 states, 1.000000 jobs
}
