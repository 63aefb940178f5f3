package page

import (
	"context"
	"sync"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/petri"
)

// maxReplay is the most firings that one frame may wait for.
const maxReplay = 3_000_000

// replay finds the tokens to draw by running the same seed again on one LP. One seed gives one trajectory, so they are
// the run's own, and never speculative.
type replay struct {
	net  *petri.Net
	seed uint64

	mutex      sync.Mutex
	trajectory *engine.Trajectory
	tokens     *tokensView
	failed     bool
}

type tokensView struct {
	Time    number  `json:"time"`
	Marking []int64 `json:"marking"`
}

// at returns the tokens at a time by which the run has made about so many firings, or nil if that is too far ahead.
// It never goes back.
func (r *replay) at(ctx context.Context, time float64, firings uint64) *tokensView {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.failed || r.trajectory == nil && r.start() != nil || firings > r.trajectory.Totals().Firings+maxReplay {
		return nil
	}
	if r.tokens != nil && time <= float64(r.tokens.Time) {
		return r.tokens
	}
	_, err := r.trajectory.Advance(ctx, commit.Leg{Marks: []float64{time}, Firings: r.trajectory.Totals().Firings + maxReplay})
	var state *commit.State
	if err == nil {
		state, err = r.trajectory.State()
	}
	r.failed = err != nil
	if r.failed { // the run reports a fault of the net itself
		return nil
	}
	r.tokens = &tokensView{number(state.Time), state.Marking}
	return r.tokens
}

func (r *replay) start() error {
	plan, err := engine.Prepare(r.net, unobserved(r.net), engine.Options{Protocol: "sequential"})
	if err == nil {
		r.trajectory, err = plan.Start(engine.Start{Seed: r.seed, Sink: wire.Sink{Observer: commit.Discard{}}})
	}
	return err
}
