package platform

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/lp"
)

// ThreadCosts estimates, in steps, what things cost between two cores.
var ThreadCosts = lp.Costs{Send: 1, Receive: 2, Latency: 20, Undo: 3, Rollback: 3}

// Threads runs LPs on one goroutine for each core, however many LPs there are, and on fewer while the machine is busy.
// There is no goroutine for the coordinator: the last worker to report holds the round.
type Threads struct {
	local
	guests  []*guest
	workers []*worker
	owners  []*worker // by LP
	slice   int
	grain   time.Duration
	started time.Time     // of the leg in hand
	earlier time.Duration // spent in the legs before

	ctx         context.Context
	coordinator *lp.Coordinator
	round       round
	crowding    crowding
	crowded     time.Duration // spent on fewer threads than it was given
	// Restless changes the number of threads at every round, for tests.
	Restless bool
	outpost  *Outpost // in place of the coordinator, if that is in another process

	_ [cacheLine]byte
	// phase is odd while a round waits for reports, and even once its verdict is out.
	phase      atomic.Uint64
	_          [cacheLine]byte
	unreported atomic.Int32
}

// round is the coordinator's last answer.
type round struct {
	verdict *wire.Verdict
	done    bool
	err     error
	threads int // unless 0, so many workers take over, starting with the verdict
}

const cacheLine = 128

// NewThreads makes count LPs on at most so many threads. Each runs slice steps at a time, and spends grain on each firing.
func NewThreads(count, threads, slice int, grain time.Duration, newLP Maker) *Threads {
	t := &Threads{local: newLocal(count), owners: make([]*worker, count), grain: grain, started: time.Now()}
	t.seat(0, count, threads, slice, newLP)
	t.crowding.most = len(t.workers)
	return t
}

// seat makes count LPs, from the first on, and shares them among threads.
func (t *Threads) seat(first, count, threads, slice int, newLP Maker) {
	for index := range count {
		t.guests = append(t.guests, &guest{index: first + index})
	}
	t.slice = slice
	t.share(threads)
	t.onAll(func(w *worker) {
		for _, g := range w.guests {
			g.lp = newLP(g.index, g)
			t.lps[g.index] = g.lp
		}
	})
}

// share hands the LPs, and their mail, to new workers. None of the old may be running.
func (t *Threads) share(threads int) {
	old := t.workers
	t.workers = make([]*worker, min(len(t.guests), threads))
	for i := range t.workers {
		t.workers[i] = newWorker(t)
	}
	for i, g := range t.guests {
		w := t.workers[hostOf(i, len(t.guests), len(t.workers))]
		t.owners[g.index], g.host, w.guests = w, w, append(w.guests, g)
	}
	for _, w := range old {
		t.deliver(w.mail)
	}
}

func (t *Threads) onAll(do func(*worker)) {
	var group sync.WaitGroup
	for _, w := range t.workers[1:] {
		group.Go(func() { do(w) })
	}
	do(t.workers[0])
	group.Wait()
}

// Advance runs a leg.
func (t *Threads) Advance(ctx context.Context, coordinator *lp.Coordinator, leg commit.Leg) error {
	t.ctx, t.coordinator = ctx, coordinator
	for verdict := coordinator.Open(leg); ; verdict = t.round.verdict {
		t.open(verdict)
		if t.crowding.most > 1 {
			t.crowding.start = usage{at: t.now(), got: processorTime()}
		}
		began := t.earlier
		if t.runLeg((*worker).run); len(t.workers) < t.crowding.most {
			t.crowded += t.earlier - began
		}
		if t.round.threads == 0 {
			return t.round.err
		}
		t.share(t.round.threads)
	}
}

// Crowded returns the seconds, of the legs that have ended, in which a busy machine made the LPs share fewer threads.
func (t *Threads) Crowded() float64 { return t.crowded.Seconds() }

// newThreads returns how many threads should run the LPs after this round, or 0 for no change.
func (t *Threads) newThreads() int {
	now, threads := usage{at: t.now()}, len(t.workers)
	if t.Restless {
		return threads%t.crowding.most + 1
	}
	if !t.crowding.due(now.at) {
		return 0
	}
	now.got = processorTime()
	for _, w := range t.workers {
		now.wanted += w.wantedCore
	}
	if next := t.crowding.judge(now, threads); next != threads {
		return next
	}
	return 0
}

func (t *Threads) open(verdict *wire.Verdict) {
	t.round, t.started = round{verdict: verdict}, time.Now()
	t.unreported.Store(int32(len(t.workers)))
	t.phase.Add(2)
}

func (t *Threads) runLeg(run func(*worker)) {
	t.onAll(run)
	t.earlier, t.started = t.now(), time.Now()
}

func (t *Threads) now() time.Duration { return t.earlier + time.Since(t.started) }

// Elapsed returns the seconds spent in the legs that have ended.
func (t *Threads) Elapsed() float64 { return t.earlier.Seconds() }

// request starts a round, unless one has started since the phase given.
func (t *Threads) request(phase uint64) {
	if phase%2 == 0 && t.phase.CompareAndSwap(phase, phase+1) {
		t.wakeAll()
	}
}

// reported holds the round, on this worker, if all have now reported.
func (t *Threads) reported(w *worker) {
	if t.unreported.Add(-1) > 0 {
		return
	}
	if t.outpost != nil {
		t.outpost.report()
		return
	}
	var outcome round
	began := t.now()
	outcome.verdict, outcome.done, outcome.err = t.coordinator.Round(t.reports, t.ctx.Err() != nil)
	w.rested += t.now() - began // the sink may wait for a pipe or a disk, which is no want of a core
	if !outcome.done {
		outcome.threads = t.newThreads()
	}
	t.announce(outcome)
}

func (t *Threads) announce(outcome round) {
	t.round = outcome
	t.unreported.Store(int32(len(t.workers)))
	t.phase.Add(1)
	t.wakeAll()
}

// allReady reports whether every worker is ready for a round in this phase, with no mail to make it think again.
func (t *Threads) allReady(phase uint64) bool {
	for _, w := range t.workers {
		if w.readyIn.Load() != phase || w.hasMail.Load() {
			return false
		}
	}
	return true
}

func (t *Threads) wakeAll() {
	for _, w := range t.workers {
		w.wake()
	}
}
