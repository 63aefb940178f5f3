package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"sync"

	"github.com/spnsim/spnsim/internal/support/memory"
)

// Executor is where a study's work is done: on this machine, or on a cluster.
type Executor interface {
	// Place fits a task's platform to the executor, before the task is prepared. That decides where the LPs of a single run go.
	// The function that it returns adds to the task's summary what the executor has to say.
	Place(task *Task) (annotate func(*Summary))
	// Slots says how many goroutines should call Execute at once.
	Slots() int
	// Execute runs a job. When the context ends it returns soon, with what it has and no error.
	Execute(ctx context.Context, job Job) (Outcome, error)
	// Close stops the work that is left.
	Close()
}

// Local is the Executor of this machine. Its zero value is ready.
type Local struct {
	Cores int // 0 for all
	// Guarded turns a job's panic into its error, for jobs that come from other processes.
	Guarded bool

	gate  memory.Gate
	mutex sync.Mutex
	last  *Experiment // of the jobs that have travelled, since those of one task come in a row
}

// Place implements Executor. Threads and modelled machines need nothing more.
func (*Local) Place(*Task) func(*Summary) { return func(*Summary) {} }

// Slots implements Executor.
func (l *Local) Slots() int { return cmp.Or(l.Cores, runtime.GOMAXPROCS(0)) }

// Close implements Executor. No work outlives its call.
func (*Local) Close() {}

// Execute implements Executor. A job that runs short of memory beside others is done again, with fewer of them.
func (l *Local) Execute(ctx context.Context, job Job) (out Outcome, err error) {
	if l.Guarded {
		defer Guard(&err)
	}
	var shortage error
	l.gate.Do(func() bool {
		ctx, cancel := memory.Stoppable(ctx)
		defer cancel()
		out, err = l.execute(ctx, job)
		shortage = memory.Stopped(ctx)
		return shortage != nil || RanShort(out.Summary, err)
	})
	switch {
	case err != nil:
	case l.Guarded && (shortage != nil || RanShort(out.Summary, nil)):
		// A job that comes back unfinished would be handed out again for ever.
		return Outcome{}, errors.New("a worker ran out of memory, as the timers of the run keep growing")
	case shortage != nil:
		memory.Stop(ctx, shortage)
	}
	return out, err
}

func (l *Local) execute(ctx context.Context, job Job) (out Outcome, err error) {
	if job.Count == 0 {
		// The task's replications have a gate of their own, as this job holds a place in ours.
		study := Study{Executor: &Local{Cores: l.Cores}}
		study.Checkpoints, err = job.checkpoints()
		if err == nil {
			out.Summary, err = study.Run(ctx, *job.Task)
		}
		return out, err
	}
	e, err := l.prepared(job)
	if err != nil {
		return out, err
	}
	return e.replicate(ctx, job)
}

func (l *Local) prepared(job Job) (_ *Experiment, err error) {
	if job.experiment != nil {
		return job.experiment, nil
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.last == nil || !reflect.DeepEqual(l.last.task, job.Task) {
		l.last, err = Prepare(job.Task)
	}
	return l.last, err
}

// Guard turns a panic into an error if it is deferred, so that no client's work can end a worker.
func Guard(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("a worker failed: %v", cause)
	}
}
