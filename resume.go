package spnsim

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/checkpoint"
	"github.com/spnsim/spnsim/internal/analysis/study"
)

// Resume reads a checkpoint, and returns the model in it. Run, or Sweep if [Model.Grid] is not nil, then goes on from there,
// on any LPs, protocol and platform.
//
// Options that are left out are the checkpoint's. The horizon, Replications, Precision and Level may change;
// any other option that would change the result is refused.
func Resume(file string) (*Model, error) {
	began := time.Now()
	var saved study.Checkpoint
	if err := checkpoint.Read(file, &saved); err != nil {
		return nil, err
	}
	if saved.Task.Source == "" {
		return nil, checkpoint.Damaged(file, "it holds no net")
	}
	parsed, err := saved.Task.Parse()
	if err != nil {
		return nil, checkpoint.Damaged(file, "its net cannot be read: "+err.Error())
	}
	return &Model{
		Format: "checkpoint", Files: []string{file},
		parsed: parsed, file: saved.Task.File, limits: saved.Task.Limits, reading: time.Since(began), resumed: &saved,
	}, nil
}

// Grid returns the grid of a resumed sweep, and nil for any other model.
func (m *Model) Grid() *Grid {
	if m.resumed == nil || m.resumed.Sweep == nil {
		return nil
	}
	grid := &Grid{Scenarios: m.resumed.Sweep.Grid.Scenarios}
	for _, axis := range m.resumed.Sweep.Grid.Axes {
		grid.Axes = append(grid.Axes, Axis(axis))
	}
	return grid
}

// inherit fills in a task from the checkpoint.
func (m *Model) inherit(task *study.Task) error {
	given, kept := task.Settings, m.resumed.Task.Settings
	if changed := conflict(given, m.spelledOut(given, kept)); changed != "" {
		return study.Refuse("leave it out, or start a new run", "%s differs from what %s was started with", changed, m.Files[0])
	}
	if given.Until != nil || given.Firings > 0 {
		kept.Until, kept.Firings = given.Until, given.Firings
	}
	kept.Replications = cmp.Or(given.Replications, kept.Replications)
	kept.Precision, kept.Level = cmp.Or(given.Precision, kept.Precision), cmp.Or(given.Level, kept.Level)
	task.Settings = kept
	task.Engine.MaxChain = cmp.Or(task.Engine.MaxChain, m.resumed.Task.Engine.MaxChain)
	task.Engine.MaxTimers = cmp.Or(task.Engine.MaxTimers, m.resumed.Task.Engine.MaxTimers)
	return nil
}

// spelledOut fills in the seed and the warm-up that the checkpoint left to the net, where they are given now.
func (m *Model) spelledOut(given, kept study.Settings) study.Settings {
	leftSeed := given.Seed != nil && kept.Seed == nil
	leftWarmup := (given.Warmup != nil || given.AutoWarmup) && kept.Warmup == nil && !kept.AutoWarmup
	if m.resumed.Sweep != nil || !leftSeed && !leftWarmup { // the points of a sweep may each have their own
		return kept
	}
	if net, err := m.parsed.Bind(kept.Binding()); err == nil {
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
func conflict(given, kept study.Settings) string {
	switch {
	case given.Scenario != "" && given.Scenario != kept.Scenario:
		return "--scenario"
	case len(given.Set) > 0 && !maps.Equal(given.Set, kept.Set):
		return "--set"
	case len(given.Measures) > 0 && !slices.Equal(given.Measures, kept.Measures):
		return "--measure"
	case given.Warmup != nil && !reflect.DeepEqual(given.Warmup, kept.Warmup), given.AutoWarmup && !kept.AutoWarmup:
		return "--warmup"
	case given.Seed != nil && !reflect.DeepEqual(given.Seed, kept.Seed):
		return "--seed"
	case given.All && !kept.All:
		return "--all"
	case len(given.Times) > 0 && !slices.Equal(given.Times, kept.Times):
		return "--times"
	case len(given.Quantiles) > 0 && !slices.Equal(given.Quantiles, kept.Quantiles):
		return "--quantiles"
	case len(given.Distributions) > 0 && !slices.Equal(given.Distributions, kept.Distributions):
		return "--distribution"
	}
	return ""
}
