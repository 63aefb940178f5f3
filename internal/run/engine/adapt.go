package engine

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/platform"
)

// adapter moves a trajectory between the LPs that auto chose and the sequential engine, by what the run shows.
type adapter struct {
	watchdog watchdog
	endLeg   context.CancelFunc
	moving   bool          // the leg was ended for a move
	patience time.Duration // how long the sequential engine runs before the LPs get another try
	pinned   bool          // there is no memory for a move
	moves    int
	first    float64 // the time of the first
}

const (
	// A try of the LPs that fails takes at most this share of the run.
	tryShare = 40
	// LPs with fewer timed firings scheduled than this have nothing to gain, and are not tried again.
	pendingPerLP = 32
)

// advanceAdapting commits a leg, on whichever engine is the faster at each point.
func (t *Trajectory) advanceAdapting(ctx context.Context, leg commit.Leg) (commit.Stop, error) {
	for a := &t.adapter; ; {
		part, cancel := context.WithCancel(ctx)
		a.endLeg, a.moving = cancel, false
		stop, err := t.advance(part, leg)
		cancel()
		if err != nil || stop != commit.Interrupted || !a.moving || ctx.Err() != nil {
			return stop, err
		}
		if err := t.move(); err != nil {
			return stop, err
		}
		leg.Marks = leg.Marks[slices.IndexFunc(leg.Marks, func(mark float64) bool { return mark > t.Time() }):]
	}
}

// adapt ends the leg in hand if the other engine deserves its turn. A load may change, and so may a busy machine,
// so on threads the LPs are tried again now and then.
func (t *Trajectory) adapt() {
	a, p := &t.adapter, t.plan
	if a.pinned {
		return
	}
	if t.sequential == nil {
		_, work := t.coordinator.Work()
		a.moving = a.moving || a.watchdog.losing(p, work)
	} else if p.machine == nil && !p.onCluster() && t.sequentialTime() > a.patience {
		a.patience += a.patience / 2
		a.moving = a.moving || t.sequential.Machine().Pending() >= pendingPerLP*p.LPs()
	}
	if a.moving {
		a.endLeg()
	}
}

func (t *Trajectory) move() error {
	// Moving is only for speed, so a run that has no room for it stays where it is.
	if !t.canMove() {
		t.adapter.pinned = true
		return nil
	}
	state, err := t.State()
	if err != nil {
		return err
	}
	a, alone := &t.adapter, t.sequential != nil
	t.past = t.Stats()
	t.Close()
	t.sequential, t.coordinator, t.platform = nil, nil, nil
	t.spent, t.grained = 0, 0
	t.growth.steppers = nil
	a.moves++
	if a.moves == 1 {
		a.first = state.Time
	}
	if alone {
		a.watchdog = watchdog{}
		t.startLPs(state)
		return nil
	}
	program, began := t.plan.sequential(), time.Now()
	t.startSequential(program, state)
	// A try costs what its bad windows lose, and saving and restoring the state twice.
	a.patience = tryShare * (maxStrikes*watchSteps*stepTime + 4*time.Since(began))
	return nil
}

func (a *adapter) notes() []string {
	switch a.moves {
	case 0:
		return nil
	case 1:
		return []string{fmt.Sprintf(wentOver+" to the sequential engine at time %.6g, as the LPs were no faster", a.first)}
	}
	return []string{fmt.Sprintf(changed+" %d times between the LPs and the sequential engine, first at time %.6g", a.moves, a.first)}
}

// mayFallBack reports whether auto has chosen LPs by an estimate that the run can prove wrong.
func (p *Plan) mayFallBack() bool {
	return p.choosesLPs() && p.LPs() > 1 && p.options.Tuning.Shuffle == 0
}

// watchdog tells when LPs do no better than one would: a large net may have few tokens, or all its load in one corner.
type watchdog struct {
	elapsed, useful float64
	strikes         int
}

const (
	// watchSteps is the length of a window, in steps' worth of time.
	watchSteps = 200_000
	// The LPs are given up after so many bad windows in a row.
	maxStrikes = 3
)

// losing compares the time that has passed with the processor time that went into steps that stood.
func (w *watchdog) losing(p *Plan, work []wire.Work) bool {
	step, overhead := stepTime.Seconds(), historyCost*p.costs().Undo/platform.ThreadCosts.Undo
	if p.machine != nil {
		step = p.machine.Step * p.machine.Unit / 50 // a model has no noise to average out
		overhead = 0
	} else if p.onCluster() {
		step *= clusterWatch
	}
	elapsed, useful := 0.0, 0.0
	for _, spent := range work[0].Seconds {
		elapsed += spent
	}
	if elapsed-w.elapsed < watchSteps*step {
		return false
	}
	for i := range work {
		useful += float64(work[i].Seconds[wire.Simulation] * (1 - float64(work[i].Undone)/float64(max(work[i].Executed, 1))))
	}
	w.strikes++
	if useful-w.useful > (elapsed-w.elapsed)*(1+overhead) {
		w.strikes = 0
	}
	w.elapsed, w.useful = elapsed, useful
	return w.strikes >= maxStrikes
}
