package engine

import (
	"cmp"
	"context"
	"runtime"
	"time"

	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/kernel/step"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/lp"
)

// Start describes one trajectory.
type Start struct {
	Seed        uint64
	Replication int
	From        *commit.State // nil for the initial marking
	// Sink takes what is committed. Only its Observer is needed, and LongInstant is the engine's own.
	// Its calls never overlap, and may ask the trajectory for its Totals and Stats.
	Sink wire.Sink
	// SparePerTimer is the bytes that must stay free for each timer, so that the caller can save the state.
	// When the timers outgrow the memory, the trajectory calls memory.Stop with the context of its leg.
	SparePerTimer int64
}

// Trajectory is one run of a plan, taken leg by leg.
type Trajectory struct {
	plan  *Plan
	start Start

	// committed is the engine at work: the coordinator, or the sequential engine from the start or after auto has fallen back to it.
	committed interface {
		Totals() commit.Totals
		Time() float64
	}
	coordinator *lp.Coordinator
	platform    platform.Platform
	adapter     adapter
	growth      growth
	past        Stats          // of the engines that auto has left
	checker     *lp.Sequential // see checkInstant

	sequential *lp.Sequential
	began      time.Time     // of its leg in hand; zero between legs
	spent      time.Duration // in its legs before
	grained    int64         // its firings whose grain has been spent
}

// Start begins a trajectory. It is cheap for a small net.
func (p *Plan) Start(start Start) (*Trajectory, error) {
	if start.From != nil && start.From.Time < 0 {
		start.From = nil
	}
	if start.From != nil {
		start.From.Sort()
		if err := p.program.CheckState(start.From); err != nil {
			return nil, err
		}
	}
	release, err := p.claimTrajectory(start)
	if err != nil {
		return nil, err
	}
	defer release()
	t := &Trajectory{plan: p, start: start}
	switch {
	case p.LPs() == 1:
		t.startSequential(p.program, start.From)
	case p.onCluster():
		t.startOnCluster()
	default:
		t.startLPs(start.From)
	}
	t.growth.timers = t.timers()
	return t, nil
}

func (t *Trajectory) config(program *compile.Program, from *commit.State) wire.Config {
	return wire.Config{
		Program: program, Seed: random.Derive(t.start.Seed, uint64(t.start.Replication)), From: from,
		Tracing: t.start.Sink.Trace != nil, Arrivals: t.start.Sink.Arrivals != nil, Aggressive: t.plan.options.Cancel == "aggressive",
	}
}

// sink adds the engine's own business to the caller's sink.
func (t *Trajectory) sink() wire.Sink {
	sink := t.start.Sink
	sink.Progress = t.progress
	sink.LongInstant = t.checkInstant
	return sink
}

func (t *Trajectory) startSequential(program *compile.Program, from *commit.State) {
	config := t.config(program, from)
	config.Interval = t.plan.slice(1024, 10*time.Millisecond)
	t.sequential = lp.NewSequential(config, t.sink())
	t.committed = t.sequential
}

// slice lowers a number of steps so that their grain takes no longer than a limit.
func (p *Plan) slice(steps int, limit time.Duration) int {
	if p.machine == nil && p.options.Grain > 0 {
		steps = max(1, min(steps, int(limit/p.options.Grain)))
	}
	return cmp.Or(p.options.Tuning.Slice, steps)
}

// history returns the steps that an LP may leave uncommitted.
func (p *Plan) history() int {
	const stepsOfAllLPs = 1 << 21 // bounds the memory of many LPs
	return max(min(8192, stepsOfAllLPs/p.LPs()), 256)
}

func (t *Trajectory) startLPs(from *commit.State) {
	p, o := t.plan, &t.plan.options
	config, count, costs := t.config(p.program, from), len(p.program.Parts), p.costs()
	history := p.history()
	config.History = cmp.Or(o.Tuning.History, history)
	config.Interval = cmp.Or(o.Tuning.Interval, config.History/2)
	if p.machine == nil {
		// A round between cores is cheap, and frequent ones keep the history in the cache.
		// A large LP may still run further ahead while another is held up, since few of its regions will hear of it.
		// Not much further: what a straggler undoes spreads with its lateness, until it is the whole LP.
		config.Interval = cmp.Or(o.Tuning.Interval, config.History/4)
		config.History = cmp.Or(o.Tuning.History, max(history, min(p.regions/count, 4*history)))
	}
	slice := 1
	t.growth.steppers = make([]*step.Stepper, count)
	newLP := func(index int, meter wire.Meter) *lp.LP {
		l := p.newLP(config, index, meter, costs, slice)
		t.growth.steppers[index] = l.Machine()
		return l
	}
	switch {
	case o.Tuning.Shuffle != 0:
		t.platform = platform.NewShuffled(count, o.Tuning.Shuffle, newLP)
	case p.machine != nil:
		t.platform = platform.NewModelled(p.machine, count, min(cmp.Or(o.Processors, count), count), o.Grain, newLP)
	default:
		// The more regions an LP has, the less of them a late message finds ahead.
		slice = p.slice(max(16, min(p.regions/count/4, 512)), 5*time.Microsecond)
		threads := platform.NewThreads(count, cmp.Or(o.Tuning.Threads, runtime.GOMAXPROCS(0)), slice, o.Grain, newLP)
		t.platform, threads.Restless = threads, o.Tuning.Restless
	}
	t.coordinate(config)
}

func (t *Trajectory) coordinate(config wire.Config) {
	t.coordinator = lp.NewCoordinator(config, t.sink())
	t.committed = t.coordinator
}

func (p *Plan) newLP(config wire.Config, index int, meter wire.Meter, costs lp.Costs, slice int) *lp.LP {
	config.LP, config.Meter = index, meter
	return lp.New(config, func(setup lp.Setup) lp.Control {
		setup.Costs, setup.Slice = costs, slice
		return p.protocol.NewControl(setup)
	})
}

func (t *Trajectory) progress(gvt float64) {
	p := t.plan
	if t.sequential != nil && p.machine == nil && p.options.Grain > 0 {
		fired := t.sequential.Work().Firings
		platform.Spend(time.Duration(fired-t.grained) * p.options.Grain)
		t.grained = fired
	}
	t.watchGrowth()
	if p.mayFallBack() {
		t.adapt()
	}
	if t.start.Sink.Progress != nil {
		t.start.Sink.Progress(gvt)
	}
}

// checkInstant runs the trajectory sequentially and unobserved through an instant in which the LPs have long stood.
// If the net loops in zero time, it finds the error that they would find much later.
func (t *Trajectory) checkInstant(time float64) error {
	if t.checker == nil {
		config := t.config(t.plan.sequential(), t.start.From)
		config.Tracing = false
		config.Interval = 1024
		t.checker = lp.NewSequential(config, wire.Sink{Observer: commit.Discard{}, Progress: func(float64) {}})
	}
	_, err := t.checker.Advance(context.Background(), commit.Leg{Marks: []float64{time}})
	return err
}

// Advance commits a leg. An error, such as a fault of the net, ends the trajectory.
func (t *Trajectory) Advance(ctx context.Context, leg commit.Leg) (commit.Stop, error) {
	t.growth.ctx = ctx
	if t.plan.mayFallBack() {
		return t.advanceAdapting(ctx, leg)
	}
	return t.advance(ctx, leg)
}

func (t *Trajectory) advance(ctx context.Context, leg commit.Leg) (commit.Stop, error) {
	if t.sequential == nil {
		err := t.platform.Advance(ctx, t.coordinator, leg)
		return t.coordinator.Stop(), err
	}
	t.began = time.Now()
	stop, err := t.sequential.Advance(ctx, leg)
	t.spent = t.sequentialTime()
	t.began = time.Time{}
	return stop, err
}

func (t *Trajectory) sequentialTime() time.Duration {
	if t.began.IsZero() {
		return t.spent
	}
	return t.spent + time.Since(t.began)
}

// Time returns how far the trajectory is committed: the last mark, or the instant at which the leg ended.
func (t *Trajectory) Time() float64 { return t.committed.Time() }

// Totals sums up the committed firings.
func (t *Trajectory) Totals() commit.Totals { return t.committed.Totals() }

// State returns the state between two legs.
func (t *Trajectory) State() (*commit.State, error) {
	if err := t.affordState(); err != nil {
		return nil, err
	}
	state := &commit.State{Time: t.Time(), Totals: t.Totals()}
	if t.sequential != nil {
		t.sequential.Machine().Save(state)
	} else if err := t.platform.Save(state); err != nil {
		return nil, err
	}
	state.Sort()
	return state, nil
}

// Close releases the platform and the state. Totals, Time and Stats stay.
func (t *Trajectory) Close() {
	if t.sequential != nil {
		t.sequential.Close()
	}
	if t.platform != nil {
		t.platform.Close()
	}
}
