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
// There is no goroutine for the coordinator: the last thread to report holds the round.
type Threads struct {
	local
	hosted    []*hostedLP
	threads   []*thread
	mailboxes []*mailbox // by LP
	slice     int
	grain     time.Duration
	started   time.Time     // of the leg in hand
	earlier   time.Duration // spent in the legs before

	ctx         context.Context
	coordinator *lp.Coordinator
	round       round
	crowding    crowding
	crowded     time.Duration // spent on fewer threads than it was given
	// Restless changes the number of threads at every round, for tests.
	Restless bool
	node     *Node // in place of the coordinator, if that is in another process

	_          [cacheLine]byte
	phase      atomic.Uint64 // holds a phase
	_          [cacheLine]byte
	unreported atomic.Int32
}

// phase counts up by one when a round is called, and by one when its verdict is out.
// A thread so learns from one atomic word whether it has to report, to apply a verdict, or neither.
type phase uint64

// notReady is a phase in which no thread ever runs, since the first leg opens with phase 2.
const notReady phase = 0

// inRound reports whether a round has been called, and its verdict is not yet out.
func (p phase) inRound() bool { return p%2 == 1 }

// beforeVerdict returns the phase that the latest verdict ended.
func (p phase) beforeVerdict() phase {
	if p.inRound() {
		return p - 2
	}
	return p - 1
}

func (p *Threads) currentPhase() phase { return phase(p.phase.Load()) }

// round is the coordinator's last answer.
type round struct {
	verdict *wire.Verdict
	done    bool
	err     error
	threads int // unless 0, so many threads take over, starting with the verdict
}

// cacheLine is two lines of 64 bytes, since processors fetch them in pairs.
const cacheLine = 128

// NewThreads makes count LPs on at most so many threads. Each runs slice steps at a time, and spends grain on each firing.
func NewThreads(count, threads, slice int, grain time.Duration, newLP Maker) *Threads {
	p := &Threads{local: newLocal(count), mailboxes: make([]*mailbox, count), grain: grain, started: time.Now()}
	p.makeLPs(0, count, threads, slice, newLP)
	p.crowding.most = len(p.threads)
	return p
}

// makeLPs makes count LPs, from the first on, and shares them among threads.
func (p *Threads) makeLPs(first, count, threads, slice int, newLP Maker) {
	for index := range count {
		p.hosted = append(p.hosted, &hostedLP{index: first + index})
	}
	p.slice = slice
	p.share(threads)
	p.onAll(func(th *thread) {
		for _, h := range th.hosted {
			h.lp = newLP(h.index, h)
			p.lps[h.index] = h.lp
		}
	})
}

// share hands the LPs, and their mail, to new threads. None of the old may be running.
func (p *Threads) share(threads int) {
	old := p.threads
	p.threads = make([]*thread, min(len(p.hosted), threads))
	for i := range p.threads {
		p.threads[i] = newThread(p)
	}
	for i, h := range p.hosted {
		th := p.threads[hostOf(i, len(p.hosted), len(p.threads))]
		h.thread = th
		th.hosted = append(th.hosted, h)
		p.mailboxes[h.index] = &th.mailbox
	}
	for _, th := range old {
		p.deliver(th.mail)
	}
}

func (p *Threads) onAll(do func(*thread)) {
	var group sync.WaitGroup
	for _, th := range p.threads[1:] {
		group.Go(func() { do(th) })
	}
	do(p.threads[0])
	group.Wait()
}

// Advance runs a leg.
func (p *Threads) Advance(ctx context.Context, coordinator *lp.Coordinator, leg commit.Leg) error {
	p.ctx, p.coordinator = ctx, coordinator
	for verdict := coordinator.Open(leg); ; verdict = p.round.verdict {
		p.open(verdict)
		if p.crowding.most > 1 {
			p.crowding.start = usage{at: p.now(), got: processorTime()}
		}
		began := p.earlier
		p.runLeg((*thread).run)
		if len(p.threads) < p.crowding.most {
			p.crowded += p.earlier - began
		}
		if p.round.threads == 0 {
			return p.round.err
		}
		p.share(p.round.threads)
	}
}

// Crowded returns the seconds, of the legs that have ended, in which a busy machine made the LPs share fewer threads.
func (p *Threads) Crowded() float64 { return p.crowded.Seconds() }

// newThreads returns how many threads should run the LPs after this round, or 0 for no change.
func (p *Threads) newThreads() int {
	now, threads := usage{at: p.now()}, len(p.threads)
	if p.Restless {
		return threads%p.crowding.most + 1
	}
	if !p.crowding.due(now.at) {
		return 0
	}
	now.got = processorTime()
	for _, th := range p.threads {
		now.wanted += th.wantedCore
	}
	if next := p.crowding.judge(now, threads); next != threads {
		return next
	}
	return 0
}

func (p *Threads) open(verdict *wire.Verdict) {
	p.round = round{verdict: verdict}
	p.started = time.Now()
	p.unreported.Store(int32(len(p.threads)))
	p.phase.Add(2) // as if a round had been called and had given this verdict
}

func (p *Threads) runLeg(run func(*thread)) {
	p.onAll(run)
	p.earlier = p.now()
	p.started = time.Now()
}

func (p *Threads) now() time.Duration { return p.earlier + time.Since(p.started) }

// Elapsed returns the seconds spent in the legs that have ended.
func (p *Threads) Elapsed() float64 { return p.earlier.Seconds() }

// request starts a round, unless one has started since the phase given.
func (p *Threads) request(since phase) {
	if !since.inRound() && p.phase.CompareAndSwap(uint64(since), uint64(since+1)) {
		p.wakeAll()
	}
}

// reported holds the round, on this thread, if all have now reported.
func (p *Threads) reported(th *thread) {
	if p.unreported.Add(-1) > 0 {
		return
	}
	if p.node != nil {
		p.node.report()
		return
	}
	var outcome round
	began := p.now()
	outcome.verdict, outcome.done, outcome.err = p.coordinator.Round(p.reports, p.ctx.Err() != nil)
	th.rested += p.now() - began // the sink may wait for a pipe or a disk, which is no want of a core
	if !outcome.done {
		outcome.threads = p.newThreads()
	}
	p.announce(outcome)
}

func (p *Threads) announce(outcome round) {
	p.round = outcome
	p.unreported.Store(int32(len(p.threads)))
	p.phase.Add(1)
	p.wakeAll()
}

// allReady reports whether every thread is ready for a round in this phase, with no mail to make it think again.
func (p *Threads) allReady(in phase) bool {
	for _, th := range p.threads {
		if phase(th.readyIn.Load()) != in || th.hasMail.Load() {
			return false
		}
	}
	return true
}

func (p *Threads) wakeAll() {
	for _, th := range p.threads {
		th.wake()
	}
}

// deliver takes each mailbox's lock once for a run of messages.
func (p *Threads) deliver(out []wire.Envelope) {
	for len(out) > 0 {
		to, n := p.mailboxes[out[0].To], 1
		for n < len(out) && p.mailboxes[out[n].To] == to {
			n++
		}
		to.put(out[:n])
		out = out[n:]
	}
}
