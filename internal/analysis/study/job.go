package study

import (
	"context"
	"fmt"
	"time"

	"github.com/spnsim/spnsim/internal/run/engine"
)

// Job is a range of a task's replications or, if Count is 0, the whole task.
type Job struct {
	Task   *Task   `json:"task"`
	First  int     `json:"first,omitempty"`
	Count  int     `json:"count,omitempty"`
	Warmup float64 `json:"warmup,omitempty"` // of those replications

	experiment *Experiment // Task made ready, until the job travels
}

// Outcome is what a job gave: the same wherever it ran, but for the work and the time.
type Outcome struct {
	Summary      *Summary      `json:"summary,omitempty"`      // of a whole task
	Replications []Replication `json:"replications,omitempty"` // in order; after an error or an interruption, those before it
	Work         engine.Stats  `json:"work,omitzero"`
	Seconds      float64       `json:"seconds,omitempty"`
}

func (e *Experiment) replicate(ctx context.Context, job Job) (out Outcome, err error) {
	if job.First < 0 || !isTime(job.Warmup) {
		return out, engine.Refuse("", "a job cannot start at replication %d with a warm-up of %v", job.First, job.Warmup)
	}
	began := time.Now()
	out.Replications = make([]Replication, 0, min(job.Count, maxJobSize))
	for i := job.First; i < job.First+job.Count; i++ {
		sim := e.newSimulation(job.Warmup, false)
		stop, err := sim.replicate(ctx, i)
		if err != nil || stop == stopInterrupted {
			return out, err
		}
		out.Replications = append(out.Replications, sim.conclude(stop, job.Warmup))
		out.Work.Add(finalWork(sim.trajectory))
		sim.trajectory.Close()
	}
	out.Seconds = time.Since(began).Seconds()
	return out, nil
}

// replicate simulates one replication. It leaves the trajectory open only if that came to its end.
func (sim *simulation) replicate(ctx context.Context, replication int) (stop string, err error) {
	if err := sim.start(engine.Start{Replication: replication}); err != nil {
		return "", fmt.Errorf("replication %d: %w", replication+1, err)
	}
	stop, err = sim.finish(ctx)
	if err != nil || stop == stopInterrupted {
		sim.trajectory.Close()
	}
	if err != nil {
		return "", fmt.Errorf("replication %d: %w", replication+1, err)
	}
	return stop, nil
}
