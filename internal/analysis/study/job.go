package study

import (
	"context"
	"fmt"
	"reflect"
	"runtime"
	"sync"
	"time"

	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/petri"
)

// Job is a range of a task's replications or, if Count is 0, the whole task.
type Job struct {
	Task   *Task   `json:"task"`
	First  int     `json:"first,omitempty"`
	Count  int     `json:"count,omitempty"`
	Warmup float64 `json:"warmup,omitempty"` // of those replications
}

// Outcome is what a job gave: the same wherever it ran, but for the work and the time.
type Outcome struct {
	Summary      *Summary      `json:"summary,omitempty"`      // of a whole task
	Replications []Replication `json:"replications,omitempty"` // in order; after an error or an interruption, those before it
	Work         engine.Stats  `json:"work,omitzero"`
	Seconds      float64       `json:"seconds,omitempty"`
}

// Executor runs jobs. Execute is called from as many goroutines as there are slots.
// When the context ends it returns soon, with what it has and no error.
type Executor interface {
	Slots() int
	Execute(ctx context.Context, job Job) (Outcome, error)
}

// Local runs jobs on this machine's cores. It keeps the last model and experiment, since jobs come in runs. Its zero value is ready.
type Local struct {
	mutex      sync.Mutex
	source     string
	model      *petri.Model
	experiment *Experiment
}

// NewLocal returns an executor that has read a task's source already.
func NewLocal(model *petri.Model, task *Task) *Local {
	return &Local{source: task.Source, model: model}
}

// Slots implements Executor.
func (l *Local) Slots() int { return runtime.GOMAXPROCS(0) }

// Execute implements Executor.
func (l *Local) Execute(ctx context.Context, job Job) (Outcome, error) {
	if job.Count > 0 {
		e, err := l.prepared(job.Task)
		if err != nil {
			return Outcome{}, err
		}
		return e.replicate(ctx, job)
	}
	l.mutex.Lock()
	model, err := l.read(job.Task)
	l.mutex.Unlock()
	if err != nil {
		return Outcome{}, err
	}
	e, err := Prepare(model, job.Task)
	if err != nil {
		return Outcome{}, err
	}
	summary, err := e.Run(ctx, Hooks{})
	return Outcome{Summary: summary}, err
}

func (l *Local) read(task *Task) (_ *petri.Model, err error) {
	if l.model == nil || l.source != task.Source {
		l.source = task.Source
		l.model, err = task.Parse()
	}
	return l.model, err
}

func (l *Local) prepared(task *Task) (*Experiment, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if e := l.experiment; e != nil && (e.task == task || reflect.DeepEqual(e.task, task)) {
		return e, nil
	}
	model, err := l.read(task)
	if err == nil {
		l.experiment, err = Prepare(model, task)
	}
	return l.experiment, err
}

func (e *Experiment) replicate(ctx context.Context, job Job) (out Outcome, err error) {
	if job.First < 0 || !isTime(job.Warmup) {
		return out, Refuse("", "a job cannot start at replication %d with a warm-up of %v", job.First, job.Warmup)
	}
	began := time.Now()
	out.Replications = make([]Replication, 0, min(job.Count, maxJobSize))
	for i := job.First; i < job.First+job.Count; i++ {
		w := e.newWalk(job.Warmup, false)
		stop, err := w.replicate(ctx, i)
		if err != nil || stop == stopInterrupted {
			return out, err
		}
		out.Replications = append(out.Replications, w.conclude(stop, job.Warmup))
		out.Work.Add(finalWork(w.trajectory))
		w.trajectory.Close()
	}
	out.Seconds = time.Since(began).Seconds()
	return out, nil
}

// replicate walks one replication. It leaves the trajectory open only if that came to its end.
func (w *walk) replicate(ctx context.Context, replication int) (stop string, err error) {
	if err = w.start(engine.Start{Replication: replication}); err == nil {
		if stop, err = w.finish(ctx); err != nil || stop == stopInterrupted {
			w.trajectory.Close()
		}
	}
	if err != nil {
		err = fmt.Errorf("replication %d: %w", replication+1, err)
	}
	return stop, err
}
