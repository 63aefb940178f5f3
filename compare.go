package spnsim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/memory"
)

// Comparison says what Compare sets side by side.
type Comparison struct {
	Scenarios []string // by default Options.Scenario, or else all of the net's
	Protocols []string // by default Options.Protocol, or else timewarp and PADOC with each of the four forecasters
}

// The protocols against which the others are measured.
const (
	sequential = "sequential"
	timeWarp   = "timewarp"
)

// Compare runs each scenario under each protocol, on cm5 by default, and hands on the results in that order.
// It also runs each scenario sequentially and under Time Warp, for Engine.Speedup and Engine.Effectiveness,
// and fails if any two runs commit different firings. If the context ends, it hands on the runs under way and returns nil.
//
// Options.Control and Options.Forecaster apply only to the protocol that Options.Protocol names: by default custom,
// or padoc:custom. It comes last, unless Comparison.Protocols gives it a place.
//
// Runs on a modelled machine go side by side. Those that are timed by the clock go one by one.
func Compare(ctx context.Context, model *Model, comparison Comparison, options Options, each func(*Result) error) error {
	if err := options.refuseFiles("a comparison"); err != nil {
		return err
	}
	if options.Checkpoint != "" || model.resumed != nil {
		return engine.Refuse("use run or sweep", "a comparison cannot be saved or resumed, since it times whole runs")
	}
	options.Platform = cmp.Or(options.Platform, "cm5")
	if options.Control != nil {
		options.Protocol = cmp.Or(options.Protocol, "custom")
		if options.Protocol == sequential || options.Protocol == timeWarp {
			return engine.Refuse("give it another name in Options.Protocol, or none",
				"Options.Control is named %s, like the run that it is to be measured against", options.Protocol)
		}
	} else if options.Forecaster != nil {
		options.Protocol = cmp.Or(options.Protocol, "padoc:custom")
	}
	s, task, err := newStudy(model, options)
	if err != nil {
		return err
	}
	c := &comparer{Comparison: comparison.withDefaults(model, options), reading: model.reading, task: task, progress: s.Observer.Progress, each: each}
	c.runs = []string{sequential, timeWarp}
	for _, protocol := range c.Protocols {
		if !slices.Contains(c.runs, protocol) {
			c.runs = append(c.runs, protocol)
		}
	}
	if err := c.check(); err != nil {
		return err
	}
	c.study.Executor, err = connect(ctx, task, options)
	if err != nil {
		return err
	}
	defer c.study.Executor.Close()
	slots := runtime.GOMAXPROCS(0)
	if task.Engine.Platform.Machine == nil {
		slots = 1
	}
	return study.InOrder(ctx, slots, 8*slots, c.next, c.take)
}

func (c Comparison) withDefaults(model *Model, options Options) Comparison {
	if len(c.Scenarios) == 0 {
		c.Scenarios = model.parsed.Scenarios()
		if options.Scenario != "" || len(c.Scenarios) == 0 {
			c.Scenarios = []string{options.Scenario}
		}
	}
	if len(c.Protocols) == 0 {
		c.Protocols = []string{timeWarp, "padoc:mean", "padoc:smoothing", "padoc:median", "padoc:arima"}
		if options.Protocol != "" {
			c.Protocols = []string{options.Protocol}
		}
	}
	if (options.Control != nil || options.Forecaster != nil) && !slices.Contains(c.Protocols, options.Protocol) {
		c.Protocols = append(slices.Clip(c.Protocols), options.Protocol)
	}
	return c
}

func (o *Options) refuseFiles(what string) error {
	if o.Trace != nil || o.Arrivals != nil {
		return engine.Refuse("use run", "a trace of firings or arrivals describes one run, and %s has several", what)
	}
	return nil
}

type comparer struct {
	Comparison
	reading  time.Duration
	task     study.Task
	study    study.Study // of each run, which nobody observes
	gate     memory.Gate
	progress func(study.Progress)
	each     func(*Result) error

	runs           []string // the protocols that each scenario is run under, each once
	started, taken int
	results        []*Result // of the scenario in hand, as runs
	handedOn       int       // of its Protocols
	firings        uint64
}

func (c *comparer) taskOf(scenario, protocol string) *study.Task {
	task := c.task
	task.Settings.Scenario, task.Engine.Protocol = scenario, protocol
	if protocol != c.task.Engine.Protocol {
		task.Engine.Control, task.Engine.Forecaster = nil, nil
	}
	if protocol == sequential {
		task.Engine.LPs, task.Engine.Processors = 1, 0
	}
	return &task
}

// check refuses a bad scenario or protocol before any time goes into the others.
func (c *comparer) check() error {
	for _, scenario := range c.Scenarios[1:] {
		if _, err := c.task.Model.Bind(c.taskOf(scenario, "").Settings.Binding()); err != nil {
			return err
		}
	}
	for _, protocol := range c.runs[2:] {
		if _, err := study.Prepare(c.taskOf(c.Scenarios[0], protocol)); err != nil {
			return err
		}
	}
	return nil
}

func (c *comparer) next() study.Work[*Result] {
	if c.started == len(c.Scenarios)*len(c.runs) {
		return nil
	}
	task := c.taskOf(c.Scenarios[c.started/len(c.runs)], c.runs[c.started%len(c.runs)])
	c.started++
	return func(ctx context.Context) (*Result, error) {
		var summary *study.Summary
		var err error
		c.gate.Do(func() bool {
			summary, err = c.study.Run(ctx, *task)
			return study.RanShort(summary, err)
		})
		if err != nil {
			return nil, err
		}
		return newResult(summary, c.reading), nil
	}
}

func (c *comparer) take(result *Result, failure error) (done bool, err error) {
	if failure != nil {
		return true, failure
	}
	if c.taken%len(c.runs) == 0 {
		c.results, c.handedOn = nil, 0
	}
	c.results = append(c.results, result)
	c.taken++
	c.firings += result.Firings
	if base := c.results[0]; finished(base, result) && (base.Digest != result.Digest || base.Firings != result.Firings) {
		return true, fmt.Errorf("%s and %s commit different firings in scenario %q: %d with digest %016x, and %d with %016x",
			sequential, c.runs[len(c.results)-1], result.Scenario, base.Firings, base.Digest, result.Firings, result.Digest)
	}
	if c.progress != nil {
		c.progress(study.Counted(c.taken, len(c.Scenarios)*len(c.runs), c.firings))
	}
	for ; err == nil && len(c.results) >= 2 && c.handedOn < len(c.Protocols); c.handedOn++ {
		run := slices.Index(c.runs, c.Protocols[c.handedOn])
		if run >= len(c.results) {
			break
		}
		err = c.each(rated(*c.results[run], c.results[0], c.results[1]))
	}
	return false, err
}

func finished(a, b *Result) bool {
	cutShort := func(r *Result) bool { return r.Stop == StopInterrupted || r.Stop == StopMemory }
	return !cutShort(a) && !cutShort(b)
}

// rated sets a result against those of the sequential engine and of Time Warp.
func rated(r Result, alone, unthrottled *Result) *Result {
	seconds := func(e Engine) float64 {
		if math.IsNaN(r.Engine.ModelledSeconds) {
			return e.Seconds
		}
		return e.ModelledSeconds
	}
	r.Engine.compared = true
	if finished(&r, alone) {
		r.Engine.Speedup = finiteOrNaN(seconds(alone.Engine) / seconds(r.Engine))
	}
	if finished(&r, unthrottled) {
		r.Engine.Effectiveness = finiteOrNaN(r.Engine.RPE / unthrottled.Engine.RPE)
	}
	return &r
}
