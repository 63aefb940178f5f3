package platform

import (
	"context"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/lp"
)

// Platform hosts the LPs of one trajectory.
type Platform interface {
	// Advance runs a leg: it moves messages between the LPs, and holds GVT rounds until the coordinator says that it is done.
	Advance(ctx context.Context, coordinator *lp.Coordinator, leg commit.Leg) error
	// Save adds the state of all LPs, between two legs.
	Save(state *commit.State) error
	// Elapsed returns the real or modelled seconds spent in legs.
	Elapsed() float64
	// Close releases what the platform holds.
	Close()
}

// Maker makes the LP with a given number.
type Maker func(index int, meter wire.Meter) *lp.LP

// local is what all platforms share whose LPs live in this process.
type local struct {
	lps     []*lp.LP
	reports []*wire.Report
}

func newLocal(count int) local {
	return local{lps: make([]*lp.LP, count), reports: make([]*wire.Report, count)}
}

func (l *local) Save(state *commit.State) error {
	for _, process := range l.lps {
		process.Machine().Save(state)
	}
	return nil
}

func (l *local) Close() {}

// report takes an LP's report, and adds how it spent the time so far. What is not accounted for was idle.
func (l *local) report(index int, seconds wire.Seconds, elapsed float64) {
	seconds[wire.Idling] = 0
	for _, spent := range seconds {
		elapsed -= spent
	}
	seconds[wire.Idling] = max(elapsed, 0)
	l.reports[index] = l.lps[index].Report()
	l.reports[index].Work.Seconds = seconds
}

// hostOf spreads LPs over hosts in runs, since neighbouring numbers tend to be neighbours in the net.
func hostOf(index, lps, hosts int) int { return index * hosts / lps }

// canRun reports whether an LP goes on without a message or a round.
func canRun(status wire.Status) bool {
	return status.State == wire.Running || status.State == wire.Paused
}
