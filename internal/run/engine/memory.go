package engine

import (
	"context"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/step"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/internal/support/memory"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// What the engine takes, in bytes. docs/memory.md sets the estimates beside measured peaks.
var (
	// Cost is a plan and a trajectory, as far as a net's size tells. It errs low, since later claims know better.
	Cost = unfold.Cost{Place: 110, Transition: 8, Arc: 10}
	// planCost is partitioning and compiling.
	planCost = unfold.Cost{Place: 100, Transition: 6, Arc: 9}
)

const (
	bytesPerRule   = 1300 // transitions that differ in more than their arcs are compiled apart
	bytesPerRegion = 72   // its alarm in the calendar, and its first message
	bytesPerStep   = 128  // in an LP's history
	bytesPerLP     = 8 << 10
	bytesPerWord   = 8
)

func planBytes(net *petri.Net) int64 {
	return planCost.Of((*unfold.Net)(net).Size()) + bytesPerRule*int64(len(net.Rules))
}

func claimPlan(net *petri.Net) (release func(), err error) {
	release, err = memory.Claim(planBytes(net))
	return release, source.TooLarge(err, petri.Position{}, "this run", source.SmallerNet)
}

// trajectoryBytes estimates a trajectory before its timers have multiplied.
func (p *Plan) trajectoryBytes() int64 {
	if p.LPs() > 1 && p.onCluster() {
		return 0 // the workers hold it
	}
	var image int64
	for i := range p.program.Parts {
		image += bytesPerWord * int64(len(p.program.Parts[i].Image))
	}
	bytes := image + bytesPerRegion*int64(p.regions)
	if slices.ContainsFunc(p.program.Net.Rules, func(r petri.Rule) bool { return r.Timing == petri.Delay && r.Servers > 1 }) {
		bytes += 2 * image // the first timer that is made moves the state to twice the room
	}
	if p.LPs() > 1 {
		bytes += int64(p.LPs()) * (bytesPerLP + bytesPerStep*int64(p.history()))
	}
	return bytes
}

func (p *Plan) claimTrajectory(start Start) (release func(), err error) {
	bytes := p.bytes
	if start.From != nil {
		bytes += (step.BytesPerTimer + start.SparePerTimer) * int64(len(start.From.Timers))
	}
	release, err = memory.Claim(bytes)
	if err == nil {
		return release, nil
	}
	return nil, source.TooLarge(err, petri.Position{}, "this run", p.Smaller())
}

// Smaller returns the remedy for a trajectory that does not fit.
func (p *Plan) Smaller() option.Text {
	if p.LPs() > 1 && !p.choosesLPs() {
		return option.Textf("lower %v, %v", option.LPs, source.SmallerNet)
	}
	return source.SmallerNet
}

// canMove reports whether there is room for the other engine, and for the state on its way there.
func (t *Trajectory) canMove() bool {
	return memory.Check(planBytes(t.plan.program.Net)+t.plan.bytes+(2*step.BytesPerTimer+t.start.SparePerTimer)*t.timers()) == nil
}

// growth watches the timers of a trajectory, which are all that can grow without bound.
type growth struct {
	ctx      context.Context // of the leg in hand
	steppers []*step.Stepper // of the LPs in this process
	timers   int64           // at the last look
}

func (t *Trajectory) eachStepper(visit func(*step.Stepper)) {
	if t.sequential != nil {
		visit(t.sequential.Machine())
	}
	for _, s := range t.growth.steppers {
		visit(s)
	}
}

// timers counts those that have been made, beside the one of each single server.
func (t *Trajectory) timers() (timers int64) {
	t.eachStepper(func(s *step.Stepper) { timers += s.Grown() / compile.TimerWords })
	return timers
}

// watchGrowth stops the leg while there is still room to end it, and for what the caller has asked to be left.
func (t *Trajectory) watchGrowth() {
	const leastTimers, share = 8192, 64 // by which they must have grown for another look
	timers := t.timers()
	added := timers - t.growth.timers
	if added < max(leastTimers, timers/share) {
		return
	}
	t.growth.timers = timers
	ahead := 2 * added // these may come before the next look has stopped the leg
	bytes := (timers + ahead) * (step.CalendarBytesPerTimer + t.start.SparePerTimer)
	t.eachStepper(func(s *step.Stepper) {
		bytes += s.CostOfGrowing(int64(float64(s.Grown()) * float64(ahead) / float64(timers)))
	})
	if err := memory.Check(bytes); err != nil {
		memory.Stop(t.growth.ctx, memory.Growing(err))
	}
}

// affordState refuses to save timers that came too suddenly for watchGrowth.
func (t *Trajectory) affordState() error {
	err := memory.Check(t.timers() * t.start.SparePerTimer)
	return source.TooLarge(err, petri.Position{}, "saving this run's timers", option.Textf("leave out %v", option.Checkpoint))
}
