package spnsim

import (
	"time"

	"github.com/spnsim/spnsim/internal/analysis/study"
)

// Resume reads a checkpoint, and returns the model in it. Run, or Sweep if [Model.Grid] is not nil, then goes on from there,
// on any LPs, protocol and platform.
//
// Options that are left out are the checkpoint's. The horizon, Replications, Precision and Level may change;
// any other option that would change the result is refused.
func Resume(file string) (*Model, error) {
	began := time.Now()
	saved, err := study.ReadCheckpoint(file)
	if err != nil {
		return nil, err
	}
	return &Model{
		Format: "checkpoint", Files: []string{file}, Warnings: saved.Task.Warnings,
		parsed: saved.Task.Model, file: saved.Task.File, limits: saved.Task.Limits, reading: time.Since(began), resumed: saved,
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
