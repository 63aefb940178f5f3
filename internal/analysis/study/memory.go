package study

import (
	"context"

	"github.com/spnsim/spnsim/internal/analysis/stats"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/memory"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// stopMemory ends a run that would soon have outgrown the memory. To all but the user it is an interruption.
const stopMemory = "memory"

// What a study takes beside the engine, in bytes. docs/memory.md sets the estimates beside measured peaks.
var (
	// layoutCost and layoutCostOfAll are for laying out and observing the measures, and every place and transition.
	layoutCost      = unfold.Cost{Place: 8, Transition: 8, Measure: 330}
	layoutCostOfAll = unfold.Cost{Place: 150, Transition: 150}
	// resultCost and resultCostOfAll are for summing those up, as far as the user's result.
	resultCost      = unfold.Cost{Place: 30, Transition: 15, Measure: 1200}
	resultCostOfAll = unfold.Cost{Place: 200, Transition: 150}
)

const (
	// A checkpoint holds each of these by number, by name and as text, in a buffer that doubles.
	savedBytesPerTimer  = 560
	savedBytesPerPlace  = 250 // with its region's clock
	savedBytesPerNumber = 64
)

// bind makes a task's net, unless the run would plainly not fit.
func bind(model *petri.Model, s Settings) (*petri.Net, error) {
	bytes := func(size unfold.Size) int64 {
		all := s.All || size.Measures == 0
		return engine.Cost.Of(size) + layoutBytes(size, all) + resultBytes(size, all)
	}
	net, err := (*unfold.Model)(model).BindFor(s.Binding(), unfold.Use{What: "this run", Bytes: bytes})
	return (*petri.Net)(net), err
}

func layoutBytes(size unfold.Size, all bool) int64 {
	if all {
		return layoutCost.Of(size) + layoutCostOfAll.Of(size)
	}
	return layoutCost.Of(size)
}

func resultBytes(size unfold.Size, all bool) int64 {
	if all {
		return resultCost.Of(size) + resultCostOfAll.Of(size)
	}
	return resultCost.Of(size)
}

func (e *Experiment) size() unfold.Size { return (*unfold.Net)(e.net).Size() }

// numbers counts the readings or sums that the experiment keeps at the most.
func (e *Experiment) numbers() int64 {
	probes, times := len(e.net.Probes), len(e.times)
	if !e.replicated {
		return int64(probes) * int64(e.cellLimit()+times)
	}
	groups := func(columns int) int64 {
		if e.precision > 0 {
			return int64(stats.NewGroups(columns).Limit)
		}
		return int64(min(stats.NewGroups(columns).Limit, e.replications))
	}
	return int64(probes) * (groups(probes) + int64(times)*groups(times*probes))
}

// claim sets aside what the experiment will take as it goes on and when it ends, so that no long run is lost for want of it.
func (s Study) claim(e *Experiment) (release func(), err error) {
	const bytesPerNumber, bytesPerTransient = 16, 300 // a number is held again in the series behind an interval
	bytes := resultBytes(e.size(), e.all) + bytesPerNumber*e.numbers() + bytesPerTransient*int64(len(e.times)*len(e.net.Measures))
	remedy := e.plan.Smaller()
	if e.task.Settings.All {
		remedy = option.Textf("leave out %v, %v", option.All, remedy)
	}
	if s.Checkpoints.Save != nil {
		bytes += savedBytesPerPlace*e.size().Places + savedBytesPerNumber*e.numbers()
		remedy = option.Textf("leave out %v, %v", option.Checkpoint, remedy)
	}
	if err := memory.Check(bytes + e.plan.Bytes()); err != nil {
		return nil, source.TooLarge(err, petri.Position{}, "this run", remedy)
	}
	release, err = memory.Claim(bytes)
	return release, source.TooLarge(err, petri.Position{}, "this run", remedy)
}

// noteShortage tells the user if it was memory that interrupted the run.
func (s *Summary) noteShortage(ctx context.Context) {
	shortage := memory.Stopped(ctx)
	if shortage == nil || s.Stop != stopInterrupted {
		return
	}
	s.Stop = stopMemory
	s.warn("the run was stopped because its timers keep growing: to go on it %v; a delay transition has a timer for each "+
		"busy server, so look for a queue with no bound, or use `rate`, or give the process more memory", shortage)
}

// RanShort reports whether a run was refused or stopped for want of memory.
func RanShort(summary *Summary, err error) bool {
	return memory.IsShortage(err) || summary != nil && summary.Stop == stopMemory
}
