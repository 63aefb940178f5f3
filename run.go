package spnsim

import (
	"context"

	"github.com/spnsim/spnsim/internal/run/engine"
)

// Run simulates a model. If the context ends first, the result holds what was committed, and its Stop is StopInterrupted.
// Of replications, those count that were finished in order.
func Run(ctx context.Context, model *Model, options Options) (*Result, error) {
	if model.Grid() != nil {
		return nil, engine.Refuse("resume it as one", "%s is the checkpoint of a sweep", model.Files[0])
	}
	s, task, err := newStudy(model, options)
	if err != nil {
		return nil, err
	}
	s.Executor, err = connect(ctx, task, options)
	if err != nil {
		return nil, err
	}
	defer s.Executor.Close()
	summary, err := s.Run(ctx, task)
	if err != nil {
		return nil, err
	}
	return newResult(summary, model.reading), nil
}
