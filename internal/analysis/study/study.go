package study

import (
	"context"
	"time"

	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/memory"
	"github.com/spnsim/spnsim/internal/support/option"
)

// Study is the surroundings in which tasks are carried out. Only the executor is needed.
type Study struct {
	Executor    Executor
	Observer    Observer
	Checkpoints Checkpoints
}

// Run carries out a task: one long run, or replications. If the context ends, it sums up what is committed.
func (s Study) Run(ctx context.Context, task Task) (*Summary, error) {
	annotate := s.Executor.Place(&task)
	e, err := Prepare(&task)
	if err != nil {
		return nil, err
	}
	if err := s.check(e); err != nil {
		return nil, err
	}
	release, err := s.claim(e)
	if err != nil {
		return nil, err
	}
	defer release()
	if s.Checkpoints.Save != nil {
		e.sparePerTimer = savedBytesPerTimer
	}
	ctx, cancel := memory.Stoppable(ctx)
	defer cancel()
	run := s.runSingle
	if e.replicated {
		run = s.runReplications
	}
	began := time.Now()
	summary, err := run(ctx, e)
	if err != nil {
		return nil, err
	}
	summary.Seconds = time.Since(began).Seconds()
	summary.noteShortage(ctx)
	annotate(summary)
	return summary, nil
}

// check refuses an experiment that does not go with the traces or the checkpoint.
func (s Study) check(e *Experiment) error {
	if e.replicated && (s.Observer.Trace != nil || s.Observer.Arrivals != nil) {
		return e.refuseTraces()
	}
	if from := s.Checkpoints.From; from != nil && (e.replicated && from.Run != nil || !e.replicated && from.Tally != nil) {
		return engine.Refuse("resume without changing that, or start a new run",
			"a checkpoint cannot change between one run and replications")
	}
	return nil
}

// refuseTraces says what asks for the replications, since the user may never have typed them.
func (e *Experiment) refuseTraces() error {
	const cause = "a trace of firings or arrivals describes one run, and "
	one := option.Replications.Set("1")
	switch {
	case e.replications == 1:
		return engine.Refuse(option.Textf("leave out %v", option.Precision),
			cause+"%v takes several replications where there is a final(...) or first(...)", option.Precision)
	case e.task.Settings.Replications == 0:
		return engine.Refuse(option.Textf("add %v", one), cause+"the net's own settings ask for %d replications", e.replications)
	}
	return engine.Refuse(option.Textf("use %v", one), cause+"there are several replications")
}
