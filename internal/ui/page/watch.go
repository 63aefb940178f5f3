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

// watcher passes what a run does to its record, at the pace that was asked for.
//
// The engine hands over a whole GVT round at once. The watcher plays that round's arrivals back one by one, by their
// clock, while the engine waits. Slow motion thus needs no finer rounds, which would change the engine's figures.
type watcher struct {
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

func newWatcher(ctx context.Context, record *record, pacer pacer, replicated bool) *watcher {
	return &watcher{ctx: ctx, record: record, pacer: pacer, began: time.Now(), replicated: replicated, credit: arrivalsAtStart}
}

// Listening implements spnsim.Listener.
func (w *watcher) Listening() bool {
	now := time.Since(w.began)
	w.credit, w.credited = min(w.credit+(now-w.credited).Seconds()*arrivalsPerSecond, arrivalsAtStart), now
	if !w.pacer.throttle.Load().full() {
		w.credit = max(w.credit, arrivalsInBurst)
	}
	w.deaf = w.credit <= 0 || w.deaf && w.credit < arrivalsInBurst
	return !w.deaf
}

// Arrived implements spnsim.Listener.
func (w *watcher) Arrived(arrivals []spnsim.Arrival) error {
	w.pending = append(w.pending, arrivals...)
	w.credit -= float64(len(arrivals))
	return nil
}

// progress is the run's spnsim.Options.Progress.
func (w *watcher) progress(p spnsim.Progress) {
	if w.replicated {
		w.pass((time.Since(w.began) - w.pacer.held).Seconds())
		w.recordMeasures(p)
		return
	}
	now := time.Since(w.began)
	w.reports++
	if len(w.pending) > 0 || w.reports <= earlyReports || now-w.reported >= reportEvery || !w.pacer.throttle.Load().full() {
		w.reported = now
		w.recordRound(p)
		w.recordMeasures(p)
	}
}

func (w *watcher) recordRound(p spnsim.Progress) {
	stats, held := p.Work(), w.pacer.held
	w.modelled = stats.Modelled
	w.record.setWork(stats)
	w.playBack()
	clock := stats.ModelledSeconds
	if !stats.Modelled {
		clock = total(seconds(stats.PerLP[0])) - held.Seconds()
	}
	w.record.addRound(w.pass(clock), p.Time, p.Firings, stats.PerLP)
}

func (w *watcher) playBack() {
	held := w.pacer.held.Seconds()
	if w.modelled {
		held = 0
	}
	for i := range w.pending {
		arrival := &w.pending[i]
		arrival.Clock = w.pass(arrival.Clock - held)
		w.record.addArrival(arrival)
	}
	w.pending = w.pending[:0]
}

// pass waits for an event, and returns its clock. Processors' clocks differ, and the one shown must not go back.
func (w *watcher) pass(clock float64) float64 {
	clock = max(clock, w.pacer.clock)
	w.pacer.pass(w.ctx, clock)
	return clock
}

func (w *watcher) recordMeasures(p spnsim.Progress) {
	w.record.setProgress(p)
	if now := time.Since(w.began); now >= w.snapshotAt || w.pacer.held > w.heldAtSnapshot+frameEvery {
		if result := p.Snapshot(); result != nil {
			w.record.addMeasures(result)
		}
		took := time.Since(w.began) - now
		if !w.pacer.throttle.Load().full() {
			w.pacer.held += took // or slow motion would stretch it as the run's own time
		}
		w.heldAtSnapshot, w.snapshotAt = w.pacer.held, now+time.Duration(float64(took)/snapshotShare)
	}
}
