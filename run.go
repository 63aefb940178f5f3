package spnsim

import (
	"cmp"
	"context"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/checkpoint"
	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// Run simulates a model. If the context ends first, the result holds what was committed, and its Stop is StopInterrupted.
// Of replications, those count that were finished in order.
func Run(ctx context.Context, model *Model, options Options) (*Result, error) {
	if model.Grid() != nil {
		return nil, study.Refuse("resume it as one", "%s is the checkpoint of a sweep", model.Files[0])
	}
	task, err := model.task(options)
	if err != nil {
		return nil, err
	}
	hooks, err := model.hooks(task, options)
	if err != nil {
		return nil, err
	}
	done, err := options.connect(ctx, &hooks)
	if err != nil {
		return nil, err
	}
	defer done()
	return model.run(ctx, task, hooks)
}

func (m *Model) run(ctx context.Context, task *study.Task, hooks study.Hooks) (*Result, error) {
	summary, err := m.execute(ctx, task, hooks)
	if err != nil {
		return nil, err
	}
	return m.result(summary), nil
}

func (o *Options) settings() study.Settings {
	return study.Settings{
		Scenario: o.Scenario, Set: o.Set, Measures: o.Measures,
		Until: o.Until, Firings: o.Firings, Warmup: o.Warmup, AutoWarmup: o.AutoWarmup,
		Seed: o.Seed, Replications: o.Replications, Precision: o.Precision, Level: o.Level,
		All: o.All, Times: o.Times, Quantiles: o.Quantiles, Distributions: o.Distributions,
	}
}

func (o *Options) engine() engine.Options {
	return engine.Options{
		LPs: o.LPs, Processors: o.Processors, Protocol: o.Protocol, Cancel: o.Cancel, Send: o.Send,
		Platform: cluster.Redact(o.Platform), Grain: o.Grain,
		Control: o.Control, Forecaster: o.Forecaster, MaxChain: o.MaxChain, MaxTimers: o.MaxTimers, NeedChannels: o.Arrivals != nil,
	}
}

func (m *Model) task(options Options) (*study.Task, error) {
	if options.Control != nil && options.Forecaster != nil {
		return nil, study.Refuse("leave one out; a control gives PADOC its forecaster in padoc.Config",
			"Options.Control takes the place of PADOC, so Options.Forecaster would never be called")
	}
	task := &study.Task{File: m.file, Source: m.parsed.Source(), Limits: m.limits, Settings: options.settings(), Engine: options.engine()}
	if err := cmp.Or(task.Settings.Check(), options.checkPlatform()); err != nil {
		return nil, err
	}
	if m.resumed != nil {
		return task, m.inherit(task)
	}
	return task, nil
}

func (m *Model) hooks(task *study.Task, options Options) (study.Hooks, error) {
	hooks := study.Hooks{
		Trace: options.Trace, Arrivals: options.Arrivals, From: m.resumed,
		ProgressEvery: cmp.Or(options.ProgressEvery, 100*time.Millisecond), SaveEvery: cmp.Or(options.CheckpointEvery, time.Minute),
	}
	if options.Progress != nil {
		hooks.Progress = func(p study.Progress) {
			snapshot := func() *Result {
				if summary := p.Snapshot(); summary != nil {
					return m.result(summary)
				}
				return nil
			}
			options.Progress(Progress{
				Fraction: p.Fraction, Time: p.Time, Firings: p.Firings, Done: p.Done, Total: p.Total, Snapshot: snapshot,
			})
		}
	}
	if m.resumed != nil {
		hooks.FromFile = m.Files[0]
	}
	file := cmp.Or(options.Checkpoint, hooks.FromFile)
	switch {
	case options.CheckpointEvery < 0:
		return hooks, study.Refuse("give a time such as 30s", "--checkpoint-every is %v", options.CheckpointEvery)
	case file == "":
		return hooks, nil
	}
	kept := *task
	kept.Engine = engine.Options{MaxChain: task.Engine.MaxChain, MaxTimers: task.Engine.MaxTimers}
	hooks.Save = func(saved study.Saved) error {
		return checkpoint.Write(file, study.Checkpoint{Task: kept, Saved: saved})
	}
	return hooks, checkpoint.CheckTarget(file)
}
