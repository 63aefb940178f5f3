package engine

import (
	"context"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/lp"
)

// scout runs the trajectory sequentially and unobserved through an instant in which the LPs have long stood.
// If the net loops in zero time, it finds the error that they would find much later.
func (t *Trajectory) scout(time float64) error {
	if t.scouting == nil {
		config := t.config(t.plan.sequential(), t.start.From)
		config.Tracing, config.Interval = false, 1024
		t.scouting = lp.NewSequential(config, wire.Sink{Observer: commit.Discard{}, Progress: func(float64) {}})
	}
	_, err := t.scouting.Advance(context.Background(), commit.Leg{Marks: []float64{time}})
	return err
}
