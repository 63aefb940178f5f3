package study

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
)

// Inherit fills in a task from the checkpoint, which was read from file. It refuses a setting that would change the result so far.
func (c *Checkpoint) Inherit(task Task, file string) (Task, error) {
	given, kept := task.Settings, c.Task.Settings
	if changed, found := conflict(given, c.spelledOut(given)); found {
		return task, engine.Refuse("leave it out, or start a new run", "%v differs from what %s was started with", changed, file)
	}
	if given.Until != nil || given.Firings > 0 {
		kept.Until, kept.Firings = given.Until, given.Firings
	}
	kept.Replications = cmp.Or(given.Replications, kept.Replications)
	kept.Precision = cmp.Or(given.Precision, kept.Precision)
	kept.Level = cmp.Or(given.Level, kept.Level)
	task.Settings = kept
	task.Engine.MaxChain = cmp.Or(task.Engine.MaxChain, c.Task.Engine.MaxChain)
	task.Engine.MaxTimers = cmp.Or(task.Engine.MaxTimers, c.Task.Engine.MaxTimers)
	return task, nil
}

// spelledOut returns the checkpoint's settings, with the seed and the warm-up that it left to the net, where they are given now.
func (c *Checkpoint) spelledOut(given Settings) Settings {
	kept := c.Task.Settings
	leftSeed := given.Seed != nil && kept.Seed == nil
	leftWarmup := (given.Warmup != nil || given.AutoWarmup) && kept.Warmup == nil && !kept.AutoWarmup
	if c.Sweep != nil || !leftSeed && !leftWarmup { // the points of a sweep may each have their own
		return kept
	}
	if net, err := c.Task.Model.Bind(kept.Binding()); err == nil {
		kept.Seed = cmp.Or(kept.Seed, net.Run.Seed, new(uint64(1)))
		if leftWarmup && net.Run.AutoWarmup {
			kept.AutoWarmup = true
		} else if leftWarmup {
			kept.Warmup = cmp.Or(net.Run.Warmup, new(0.0))
		}
	}
	return kept
}

// conflict names a setting that is given, cannot change in the middle of a run, and would.
func conflict(given, kept Settings) (_ option.Name, found bool) {
	for _, setting := range []struct {
		name    option.Name
		changed bool
	}{
		{option.Scenario, given.Scenario != "" && given.Scenario != kept.Scenario},
		{option.Set, len(given.Set) > 0 && !maps.Equal(given.Set, kept.Set)},
		{option.Measures, len(given.Measures) > 0 && !slices.Equal(given.Measures, kept.Measures)},
		{option.Warmup, given.Warmup != nil && !reflect.DeepEqual(given.Warmup, kept.Warmup) || given.AutoWarmup && !kept.AutoWarmup},
		{option.Seed, given.Seed != nil && !reflect.DeepEqual(given.Seed, kept.Seed)},
		{option.All, given.All && !kept.All},
		{option.Times, len(given.Times) > 0 && !slices.Equal(given.Times, kept.Times)},
		{option.Quantiles, len(given.Quantiles) > 0 && !slices.Equal(given.Quantiles, kept.Quantiles)},
		{option.Distributions, len(given.Distributions) > 0 && !slices.Equal(given.Distributions, kept.Distributions)},
	} {
		if setting.changed {
			return setting.name, true
		}
	}
	return option.Name{}, false
}
