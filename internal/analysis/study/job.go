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
	First  int     `json:"first,omitempty"` // or the number of the point
	Count  int     `json:"count,omitempty"`
	Warmup float64 `json:"warmup,omitempty"` // of those replications

	// These do not travel. So a job on a worker starts from its beginning, and is not saved part-way.
	experiment *Experiment // Task made ready
	keeper     *keeper     // nil if there are no checkpoints
}

// Outcome is what a job gave: the same wherever it ran, but for the work and the time.
type Outcome struct {
	Summary      *Summary      `json:"summary,omitempty"`      // of a whole task
	Replications []Replication `json:"replications,omitempty"` // in order; after an error or an interruption, those before it
	Work         engine.Stats  `json:"work,omitzero"`
	Seconds      float64       `json:"seconds,omitempty"`
}

// checkpoints returns those of the job's point, or of its first replication.
func (job Job) checkpoints() (Checkpoints, error) {
	if job.keeper == nil {
		return Checkpoints{}, nil
	}
	return job.keeper.checkpointsOf(job.First, job.Task)
}

// keep puts the job's finished replications among the parts.
func (job Job) keep(out Outcome) {
	for i := range out.Replications {
		job.keeper.put(job.First+i, part{Replication: &out.Replications[i]})
	}
}

func (e *Experiment) replicate(ctx context.Context, job Job) (out Outcome, err error) {
	if job.First < 0 || !isTime(job.Warmup) {
		return out, engine.Refuse("", "a job cannot start at replication %d with a warm-up of %v", job.First, job.Warmup)
	}
	checkpoints, err := job.checkpoints()
	if err != nil {
		return out, err
	}
	if checkpoints.Save != nil {
		checkpoints.Save = func(saved Saved) error {
			job.keep(out)
			return job.keeper.saveUnderWay(job.First+len(out.Replications), saved)
		}
	}
	// The replications share one pacer, since a short one has no time to make its own.
	pacer := newPacer(ctx, checkpoints)
	defer pacer.close()
	began := time.Now()
	out.Replications = make([]Replication, 0, min(job.Count, maxJobSize))
	for i := job.First; i < job.First+job.Count; i++ {
		sim := e.newSimulation(job.Warmup, false)
		stop, err := sim.replicate(pacer, i)
		if err != nil || stop == stopInterrupted {
			return out, err
		}
		out.Replications = append(out.Replications, sim.conclude(stop, job.Warmup))
		out.Work.Add(finalWork(sim.trajectory))
		sim.trajectory.Close()
		pacer.From = nil
	}
	out.Seconds = time.Since(began).Seconds()
	return out, nil
}

// replicate simulates one replication. It leaves the trajectory open only if that came to its end.
func (sim *simulation) replicate(pacer *pacer, replication int) (stop string, err error) {
	start := engine.Start{Replication: replication}
	start.Sink.Progress = pacer.look
	if pacer.From != nil && pacer.From.Run != nil {
		start.From, err = sim.restore(pacer.From.Run, pacer.FromFile)
		if err != nil {
			return "", err
		}
	}
	if err := sim.start(start); err != nil {
		return "", fmt.Errorf("replication %d: %w", replication+1, err)
	}
	stop, err = pacer.finish(sim)
	if err != nil || stop == stopInterrupted {
		sim.trajectory.Close()
	}
	if err != nil {
		return "", fmt.Errorf("replication %d: %w", replication+1, err)
	}
	return stop, nil
}
