package page

import (
	"context"
	"time"

	"github.com/spnsim/spnsim"
)

// What keeps a run at full speed fast.
const (
	// Token messages are heard in bursts, at a limited mean rate. A short run is heard whole.
	arrivalsPerSecond = 50_000
	arrivalsInBurst   = 4096
	arrivalsAtStart   = 20_000
	// So many reports of progress are all recorded, and later ones at intervals.
	earlyReports = 64
	reportEvery  = 20 * time.Millisecond
	// snapshotShare is the most of a run's time that goes into its measures so far.
	snapshotShare = 0.005
)

// observer passes what a run does to its record, at the pace that was asked for.
//
// The engine hands over a whole GVT round at once. The observer plays that round's arrivals back one by one, by their
// clock, while the engine waits. Slow motion thus needs no finer rounds, which would change the engine's figures.
type observer struct {
	ctx    context.Context
	record *record
	pacer  pacer

	began      time.Time
	modelled   bool
	replicated bool
	pending    []spnsim.Arrival

	deaf     bool
	credit   float64 // arrivals that may yet be heard
	credited time.Duration

	reports    int
	reported   time.Duration
	snapshotAt time.Duration
	// A run that is held back anyway can afford measures for each frame.
	heldAtSnapshot time.Duration
}

func newObserver(ctx context.Context, record *record, pacer pacer, replicated bool) *observer {
	return &observer{ctx: ctx, record: record, pacer: pacer, began: time.Now(), replicated: replicated, credit: arrivalsAtStart}
}

// Listening implements spnsim.Listener.
func (o *observer) Listening() bool {
	now := time.Since(o.began)
	o.credit = min(o.credit+(now-o.credited).Seconds()*arrivalsPerSecond, arrivalsAtStart)
	o.credited = now
	if !o.pacer.throttle.Load().full() {
		o.credit = max(o.credit, arrivalsInBurst)
	}
	o.deaf = o.credit <= 0 || o.deaf && o.credit < arrivalsInBurst
	return !o.deaf
}

// Arrived implements spnsim.Listener.
func (o *observer) Arrived(arrivals []spnsim.Arrival) error {
	o.pending = append(o.pending, arrivals...)
	o.credit -= float64(len(arrivals))
	return nil
}

// progress is the run's spnsim.Options.Progress.
func (o *observer) progress(p spnsim.Progress) {
	if o.replicated {
		o.pass((time.Since(o.began) - o.pacer.held).Seconds())
		o.recordMeasures(p)
		return
	}
	now := time.Since(o.began)
	o.reports++
	if len(o.pending) > 0 || o.reports <= earlyReports || now-o.reported >= reportEvery || !o.pacer.throttle.Load().full() {
		o.reported = now
		o.recordRound(p)
		o.recordMeasures(p)
	}
}

func (o *observer) recordRound(p spnsim.Progress) {
	stats, held := p.Work(), o.pacer.held
	o.modelled = stats.Modelled
	o.record.setWork(stats)
	o.playBack()
	clock := stats.ModelledSeconds
	if !stats.Modelled {
		clock = total(seconds(stats.PerLP[0])) - held.Seconds()
	}
	o.record.addRound(o.pass(clock), p.Time, p.Firings, stats.PerLP)
}

func (o *observer) playBack() {
	held := o.pacer.held.Seconds()
	if o.modelled {
		held = 0
	}
	for i := range o.pending {
		arrival := &o.pending[i]
		arrival.Clock = o.pass(arrival.Clock - held)
		o.record.addArrival(arrival)
	}
	o.pending = o.pending[:0]
}

// pass waits for an event, and returns its clock. Processors' clocks differ, and the one shown must not go back.
func (o *observer) pass(clock float64) float64 {
	clock = max(clock, o.pacer.clock)
	o.pacer.pass(o.ctx, clock)
	return clock
}

func (o *observer) recordMeasures(p spnsim.Progress) {
	o.record.setProgress(p)
	if now := time.Since(o.began); now >= o.snapshotAt || o.pacer.held > o.heldAtSnapshot+frameEvery {
		if result := p.Snapshot(); result != nil {
			o.record.addMeasures(result)
		}
		took := time.Since(o.began) - now
		if !o.pacer.throttle.Load().full() {
			o.pacer.held += took // or slow motion would stretch it as the run's own time
		}
		o.heldAtSnapshot = o.pacer.held
		o.snapshotAt = now + time.Duration(float64(took)/snapshotShare)
	}
}
