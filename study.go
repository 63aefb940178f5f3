package spnsim

import (
	"cmp"
	"context"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/internal/support/option"
)

// newStudy turns the public options into a task, and a study that lacks only its executor.
func newStudy(m *Model, o Options) (s study.Study, task study.Task, err error) {
	task, err = newTask(m, o)
	if err != nil {
		return s, task, err
	}
	task.Engine.Platform, err = platform.Parse(cluster.Redact(o.Platform))
	if err != nil {
		return s, task, err
	}
	s.Observer = newObserver(o, m.reading)
	s.Checkpoints, err = newCheckpoints(m, o, task)
	return s, task, err
}

func newTask(m *Model, o Options) (study.Task, error) {
	task := study.Task{
		File: m.file, Source: m.parsed.Source(), Model: m.parsed, Limits: m.limits, Warnings: m.Warnings,
		Settings: study.Settings{
			Scenario: o.Scenario, Set: o.Set, Measures: o.Measures,
			Until: o.Until, Firings: o.Firings, Warmup: o.Warmup, AutoWarmup: o.AutoWarmup,
			Seed: o.Seed, Replications: o.Replications, Precision: o.Precision, Level: o.Level,
			All: o.All, Times: o.Times, Quantiles: o.Quantiles, Distributions: o.Distributions,
		},
		Engine: engine.Options{
			LPs: o.LPs, Processors: o.Processors, Protocol: o.Protocol, Cancel: o.Cancel, Send: o.Send, Grain: o.Grain,
			Control: o.Control, Forecaster: o.Forecaster, MaxChain: o.MaxChain, MaxTimers: o.MaxTimers, NeedChannels: o.Arrivals != nil,
		},
	}
	if o.Control != nil && o.Forecaster != nil {
		return task, engine.Refuse("leave one out; a control gives PADOC its forecaster in padoc.Config",
			"Options.Control takes the place of PADOC, so Options.Forecaster would never be called")
	}
	if err := task.Settings.Check(); err != nil || m.resumed == nil {
		return task, err
	}
	return m.resumed.Inherit(task, m.Files[0])
}

func newObserver(o Options, reading time.Duration) study.Observer {
	observer := study.Observer{
		Trace: o.Trace, Arrivals: o.Arrivals, Listener: o.Listener, Every: cmp.Or(o.ProgressEvery, 100*time.Millisecond),
	}
	if o.Progress == nil {
		return observer
	}
	observer.Progress = func(p study.Progress) {
		snapshot := func() *Result {
			if summary := p.Snapshot(); summary != nil {
				return newResult(summary, reading)
			}
			return nil
		}
		o.Progress(Progress{Fraction: p.Fraction, Time: p.Time, Firings: p.Firings, Done: p.Done, Total: p.Total, Snapshot: snapshot, Work: p.Work})
	}
	return observer
}

func newCheckpoints(m *Model, o Options, task study.Task) (c study.Checkpoints, err error) {
	if o.CheckpointEvery < 0 {
		return c, engine.Refuse("give a time such as 30s", "%v is %v", option.CheckpointEvery, o.CheckpointEvery)
	}
	c.Every = cmp.Or(o.CheckpointEvery, time.Minute)
	if m.resumed != nil {
		c.From, c.FromFile = m.resumed, m.Files[0]
	}
	if file := cmp.Or(o.Checkpoint, c.FromFile); file != "" {
		c.Save, err = study.SaveTo(file, task)
	}
	return c, err
}

// connect returns the executor of a task's platform. It comes after all other checks, since a cluster takes time to find.
func connect(ctx context.Context, task study.Task, o Options) (study.Executor, error) {
	if task.Engine.Platform.Cluster == nil {
		return new(study.Local), nil
	}
	if o.Control != nil || o.Forecaster != nil {
		return nil, engine.Refuse("run it on threads or a modelled machine, or name a built-in protocol",
			"a Control or Forecaster of your own cannot travel to workers")
	}
	return cluster.Connect(ctx, cluster.Access{URL: o.Platform, Credentials: cluster.Credentials(o.Credentials)})
}
