package main

import (
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/spnsim/spnsim"
)

// outcome is how a trial's interval stands to the exact value.
type outcome int

const (
	covered outcome = iota
	missed          // with no warning
	warned          // missed, with a warning about the measure
	withheld
	outcomes
)

// trial is one net and measure, with the way to run it.
type trial struct {
	file, solvable string
	options        spnsim.Options
}

// newTrial draws a trial. One long run stops at so many firings, if it has not reached its precision.
func newTrial(k kind, replicated bool, seed, maxFirings uint64) trial {
	stream := fnv.New64()
	fmt.Fprint(stream, k.name, replicated)
	n := newNet(k, rand.New(rand.NewPCG(seed, stream.Sum64())))
	formula := n.formula(replicated)
	t := trial{file: n.file(formula), options: spnsim.Options{Seed: new(n.Uint64() >> 32), Precision: n.scale(-1.7, -0.8), LPs: 1}}
	if !replicated {
		t.solvable = t.file
		t.options.AutoWarmup = true
		t.options.Firings = maxFirings
		return t
	}
	horizon := n.scale(0, 1.5)
	t.solvable = n.upToHorizon(formula, horizon)
	t.options.Until = &horizon
	t.options.Replications = 2
	t.options.Precision = n.scale(-1.3, -0.7) // replications are asked for less, since each costs more than its firings
	return t
}

// run also describes the trial, as a net file with its result in comments.
// A trial that needs too many replications counts as giving no interval, wherever it is cut off.
func (t trial) run(ctx context.Context, maxReplications int) (outcome, string, error) {
	model, err := spnsim.Parse("trial.yaml", []byte(t.solvable), spnsim.LoadOptions{})
	if err != nil {
		return 0, t.solvable, err
	}
	solution, err := spnsim.Solve(ctx, model, spnsim.Options{Until: t.options.Until})
	if err != nil {
		return 0, t.solvable, err
	}
	model, err = spnsim.Parse("trial.yaml", []byte(t.file), spnsim.LoadOptions{})
	if err != nil {
		return 0, t.file, err
	}
	ctx, cutOff := context.WithCancel(ctx)
	defer cutOff()
	t.options.ProgressEvery = time.Millisecond
	t.options.Progress = func(p spnsim.Progress) {
		if p.Done > maxReplications {
			cutOff()
		}
	}
	result, err := spnsim.Run(ctx, model, t.options)
	if err != nil {
		return 0, t.file, err
	}
	exact, m := solution.Measures[0].Value, result.Measures[0]
	text := fmt.Sprintf("# run with seed %d, precision %v, until %v, %d replications, %d firings\n# exact %v, given %v (%v to %v) %q\n%s",
		result.Seed, t.options.Precision, result.Until, result.Replications, result.Firings, exact, m.Value, m.Low, m.High, result.Warnings, t.file)
	slack := 1e-9 * math.Abs(exact) // for the solver's rounding
	switch {
	case math.IsNaN(m.Low) || result.Replications > maxReplications:
		return withheld, text, nil
	case m.Low <= exact+slack && exact-slack <= m.High:
		return covered, text, nil
	case slices.ContainsFunc(result.Warnings, func(warning string) bool { return strings.HasPrefix(warning, m.Name+":") }):
		return warned, text, nil
	}
	return missed, text, nil
}
