package study

import (
	"slices"
	"sync"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/analysis/measure/reach"
	"github.com/spnsim/spnsim/internal/net/lint"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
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
	atlas      *reach.Atlas
	spellings  func() []string // of the probes
	slips      []option.Text   // warnings about the net itself
	prepared   time.Duration

	sparePerTimer int64 // see engine.Start
}

// Prepare binds, partitions and compiles a task.
func Prepare(task *Task) (_ *Experiment, err error) {
	model := task.Model
	if model == nil {
		model, err = task.Parse()
		if err != nil {
			return nil, err
		}
	}
	began := time.Now()
	if err := task.Settings.Check(); err != nil {
		return nil, err
	}
	net, err := bind(model, task.Settings)
	if err != nil {
		return nil, err
	}
	e := &Experiment{task: task, net: net, probesOf: make([][]int32, len(net.Measures))}
	e.design, err = newDesign(net, task.Settings)
	if err != nil {
		return nil, err
	}
	for i, m := range net.Measures {
		m.Value.Vars(func(probe int32) { e.probesOf[i] = append(e.probesOf[i], probe) })
		slices.Sort(e.probesOf[i])
		e.probesOf[i] = slices.Compact(e.probesOf[i])
	}
	e.layout = measure.NewLayout(net, e.all, e.histograms)
	for probe := range int32(len(net.Probes)) {
		e.censorable = append(e.censorable, e.layout.Censorable(probe))
	}
	e.atlas = reach.NewAtlas(net)
	e.spellings = sync.OnceValue(func() []string { return spellProbes(net) })
	for _, slip := range lint.Slips(net) {
		e.slips = append(e.slips, option.Plain(slip.String()))
	}
	options := task.Engine
	options.Concurrent = options.Concurrent || e.replicated
	e.plan, err = engine.Prepare(net, e.layout.Classes, options)
	if err != nil {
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
