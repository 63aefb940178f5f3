package study

import (
	"context"
	"io"
	"slices"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/petri"
)

// Experiment is a task made ready to run. Goroutines may share it.
type Experiment struct {
	design
	task       *Task
	net        *petri.Net
	layout     *measure.Layout
	plan       *engine.Plan
	probesOf   [][]int32 // by measure, each once
	censorable []bool    // by probe
	prepared   time.Duration
}

// Prepare binds, partitions and compiles a task, whose source the model was read from.
func Prepare(model *petri.Model, task *Task) (*Experiment, error) {
	began := time.Now()
	if err := task.Settings.Check(); err != nil {
		return nil, err
	}
	net, err := model.Bind(task.Settings.Binding())
	if err != nil {
		return nil, err
	}
	e := &Experiment{task: task, net: net, probesOf: make([][]int32, len(net.Measures))}
	if e.design, err = newDesign(net, task.Settings); err != nil {
		return nil, err
	}
	for i, m := range net.Measures {
		m.Value.Vars(func(probe int32) { e.probesOf[i] = append(e.probesOf[i], probe) })
		slices.Sort(e.probesOf[i])
		e.probesOf[i] = slices.Compact(e.probesOf[i])
	}
	for _, probe := range net.Probes {
		e.censorable = append(e.censorable, mayBeCensored(probe))
	}
	e.layout = measure.NewLayout(net, e.all, e.histograms)
	options := task.Engine
	options.Concurrent = options.Concurrent || e.replicated
	if e.plan, err = engine.Prepare(net, e.layout.Classes, options); err != nil {
		return nil, err
	}
	e.prepared = time.Since(began)
	return e, nil
}

// sequential returns the experiment on the plain sequential engine, for runs whose cost is not reported.
func (e *Experiment) sequential() (*Experiment, error) {
	given := e.task.Engine
	if e.plan.LPs() == 1 && given.Grain == 0 {
		return e, nil
	}
	alone := *e
	var err error
	alone.plan, err = engine.Prepare(e.net, e.layout.Classes,
		engine.Options{Protocol: "sequential", LPs: 1, MaxChain: given.MaxChain, MaxTimers: given.MaxTimers})
	return &alone, err
}

// Plan returns the net as it is partitioned and compiled.
func (e *Experiment) Plan() *engine.Plan { return e.plan }

// Hooks connects a run to its surroundings. Any may be left out.
type Hooks struct {
	Trace, Arrivals io.Writer
	Progress        func(Progress)
	ProgressEvery   time.Duration
	Save            func(Saved) error
	SaveEvery       time.Duration
	From            *Checkpoint
	FromFile        string   // for errors
	Executor        Executor // nil for this machine
}

// Progress is as in package spnsim.
type Progress struct {
	Fraction, Time float64
	Firings        uint64
	Done, Total    int
	Snapshot       func() *Summary
}

// Checkpoint is the content of a checkpoint file.
type Checkpoint struct {
	Task Task `json:"task"` // of its engine options, only the limits
	Saved
}

// Saved is the work done so far: one of its fields, or none at the start.
type Saved struct {
	Run   *savedRun   `json:"run,omitempty"`
	Tally *tally      `json:"replications,omitempty"`
	Sweep *SavedSweep `json:"sweep,omitempty"`
}

// Run carries out the experiment. If the context ends, it sums up what is committed.
func (e *Experiment) Run(ctx context.Context, hooks Hooks) (*Summary, error) {
	began := time.Now()
	run := e.runSingle
	if e.replicated {
		if hooks.Trace != nil || hooks.Arrivals != nil {
			return nil, e.refuseTraces()
		}
		run = e.runReplications
	}
	if from := hooks.From; from != nil && (e.replicated && from.Run != nil || !e.replicated && from.Tally != nil) {
		return nil, Refuse("resume without changing that, or start a new run",
			"a checkpoint cannot change between one run and replications")
	}
	summary, err := run(ctx, hooks)
	if err != nil {
		return nil, err
	}
	summary.Seconds = time.Since(began).Seconds()
	return summary, nil
}

// refuseTraces says what asks for the replications, since the user may never have typed them.
func (e *Experiment) refuseTraces() error {
	const cause = "a trace of firings or arrivals describes one run, and "
	switch {
	case e.replications == 1:
		return Refuse("leave out --precision", cause+"--precision takes several replications where there is a final(...) or first(...)")
	case e.task.Settings.Replications == 0:
		return Refuse("add --replications 1", cause+"the net's own settings ask for %d replications", e.replications)
	}
	return Refuse("use --replications 1", cause+"there are several replications")
}

// pace says when something that recurs is due again.
type pace struct {
	every time.Duration
	last  time.Time
}

func newPace(every time.Duration) pace { return pace{every, time.Now()} }

func (p *pace) due() bool { return time.Since(p.last) >= p.every }

// after starts the next wait when the work is done, so that slow work cannot crowd out the run.
func (p *pace) after(work func()) {
	work()
	p.last = time.Now()
}
