package study

import (
	"context"

	"github.com/spnsim/spnsim/internal/analysis/checkpoint"
	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// savedRun is a simulation between two instants.
type savedRun struct {
	State    checkpoint.State `json:"state"`
	Measures measure.State    `json:"measures"`
	Samples  samples          `json:"course"`
	Warmup   float64          `json:"warmup"`
	Trace    *traceEnd        `json:"trace,omitempty"`
}

// saved returns the simulation between two legs, or nil while time 0 is not over and there is nothing to keep.
func (sim *simulation) saved() (*savedRun, error) {
	if sim.trajectory.Time() < 0 {
		return nil, nil
	}
	state, err := sim.trajectory.State()
	if err != nil {
		return nil, err
	}
	return &savedRun{State: checkpoint.Name(sim.experiment.net, state), Measures: sim.State(), Samples: sim.samples, Warmup: sim.origin}, nil
}

// restore undoes saved, and returns the state to start from.
func (sim *simulation) restore(from *savedRun, file string) (*commit.State, error) {
	state, err := from.State.Number(sim.experiment.net)
	if err == nil {
		sim.Observer, err = sim.experiment.layout.Restore(from.Measures, state.Marking)
	}
	if err != nil {
		return nil, checkpoint.Damaged(file, err.Error())
	}
	sim.samples = from.Samples.clone()
	if !sim.fits() {
		return nil, checkpoint.Damaged(file, "its statistics are not those of its net")
	}
	return state, nil
}

// pacer takes replications to their ends one after another, and pauses the one in hand whenever a checkpoint is due.
type pacer struct {
	*saver
	ctx, leg context.Context
	pause    context.CancelFunc // ends leg
	look     func(float64)      // for the engine's reports of progress; nil if nothing is saved

	sim     *simulation // in hand
	firings uint64      // its count when the leg began
}

func newPacer(ctx context.Context, checkpoints Checkpoints) *pacer {
	p := &pacer{saver: checkpoints.saver(), ctx: ctx}
	p.leg, p.pause = context.WithCancel(ctx)
	if p.Save != nil {
		p.look = p.pauseIfDue
	}
	return p
}

// pauseIfDue waits for a firing to be committed, or frequent saves could keep LPs from ever getting on.
func (p *pacer) pauseIfDue(float64) {
	const few = 256 // a replication of no more is not worth a look at the clock
	firings := p.sim.trajectory.Totals().Firings
	if firings <= few && p.sim.experiment.task.Engine.Grain == 0 {
		return
	}
	if firings > p.firings && p.due() {
		p.pause()
	}
}

func (p *pacer) close() { p.pause() }

// finish is simulation.finish. If the context ends, it saves what there is.
func (p *pacer) finish(sim *simulation) (stop string, err error) {
	p.sim = sim
	for {
		p.firings = sim.trajectory.Totals().Firings
		stop, err = sim.finish(p.leg)
		if err != nil || stop != stopInterrupted || p.Save == nil {
			return stop, err
		}
		run, err := sim.saved()
		if err == nil && run != nil {
			err = p.save(Saved{Run: run})
		}
		if err != nil || p.ctx.Err() != nil {
			return stop, err
		}
		p.leg, p.pause = context.WithCancel(p.ctx)
	}
}
