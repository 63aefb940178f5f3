package platform

import (
	"runtime"
	"sync/atomic"
	"time"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/lp"
)

// A thread with nothing to do spins before it parks, since waking it costs the thread that is behind. It spins longer while
// its waits are short, and hardly at all once they are long, as on a busy machine, where it would take the core from others.
const shortestSpin, longestSpin = 20 * time.Microsecond, 400 * time.Microsecond

// A thread calls a round at least this often, so that progress shows and an interrupt is seen, however slow the steps.
const longestRound = 100 * time.Millisecond

// hostedLP is an LP on a thread.
type hostedLP struct {
	index  int
	lp     *lp.LP
	thread *thread
	status wire.Status
	spent  [wire.Activities]time.Duration
}

// thread runs some LPs on one goroutine.
type thread struct {
	pool   *Threads
	hosted []*hostedLP
	seen   phase         // the phase that it has acted on
	heard  time.Duration // when it did
	spin   time.Duration
	taken  []wire.Envelope // mail in hand

	// Since it began to run: when that was, how long it has held rounds or chosen to park, and the rest as of its last report.
	began, rested, wantedCore time.Duration

	// The time since is being charged to this LP and activity.
	charged  *hostedLP
	activity wire.Activity
	since    time.Duration

	// Other threads write the mailbox and read readyIn, so each has its own cache line.
	_ [cacheLine]byte
	mailbox
	_       [cacheLine]byte
	readyIn atomic.Uint64 // the phase in which all its LPs are ready for a round, or notReady
	_       [cacheLine]byte
}

func newThread(p *Threads) *thread {
	return &thread{pool: p, spin: shortestSpin, mailbox: mailbox{bell: make(chan time.Time, 1)}, charged: &hostedLP{}}
}

// Now is part of wire.Meter.
func (h *hostedLP) Now() float64 { return h.thread.pool.now().Seconds() }

// Switch is part of wire.Meter.
func (h *hostedLP) Switch(to wire.Activity) wire.Activity {
	th := h.thread
	from := th.activity
	th.charge(th.charged, to)
	return from
}

func (th *thread) charge(h *hostedLP, activity wire.Activity) {
	if h != th.charged || activity != th.activity {
		now := th.pool.now()
		th.charged.spent[th.activity] += now - th.since
		th.charged, th.activity, th.since = h, activity, now
	}
}

// run is the thread's loop. It returns when the leg is done, or other threads are to take over.
func (th *thread) run() {
	p := th.pool
	th.seen = p.currentPhase().beforeVerdict() // so that it starts by applying the verdict that is out
	th.since = p.now()
	th.began, th.rested = th.since, 0
	for {
		if th.hasMail.Load() {
			th.readMail()
		}
		if !th.followRound() {
			return
		}
		h := th.pick()
		if h != nil {
			th.step(h)
		}
		if p.node != nil && !p.node.flush(th, h != nil && h.status.State == wire.Running) {
			return
		}
		th.vote()
		if h == nil {
			th.wait()
		}
	}
}

// followRound reports or applies a verdict, if either is due, and says whether the thread goes on.
// It takes one phase at a time, so a verdict is always followed by some work, even if the next round has been called already.
func (th *thread) followRound() bool {
	switch {
	case th.pool.currentPhase() == th.seen:
		return true
	case th.seen.inRound():
		return th.apply()
	}
	th.report()
	return true
}

func (th *thread) lpOf(index int32) *hostedLP { return th.hosted[int(index)-th.hosted[0].index] }

func (th *thread) readMail() {
	th.setReady(notReady)
	th.charge(th.charged, wire.Communication)
	th.taken = th.take(th.taken)
	for mail := th.taken; len(mail) > 0; {
		n := 1
		for n < len(mail) && mail[n].To == mail[0].To {
			n++
		}
		h := th.lpOf(mail[0].To)
		th.charge(h, wire.Communication)
		h.lp.Receive(mail[:n])
		h.status.State, h.status.Ready = wire.Running, false
		h.status.Next = min(h.status.Next, mail[0].Time)
		th.post(h)
		mail = mail[n:]
	}
}

// post passes on an LP's outbox.
func (th *thread) post(h *hostedLP) {
	if out := h.lp.Outbox(); len(out) > 0 {
		th.charge(h, wire.Communication)
		th.pool.deliver(out)
	}
}

func (th *thread) report() {
	p := th.pool
	th.seen++
	for _, h := range th.hosted {
		th.charge(h, wire.Communication)
		var seconds wire.Seconds
		for activity, spent := range h.spent {
			seconds[activity] = spent.Seconds()
		}
		p.report(h.index, seconds, th.since.Seconds())
		th.post(h)
	}
	th.wantedCore = th.since - th.began - th.rested
	p.reported(th)
}

// apply passes on the verdict, and reports whether the thread goes on.
func (th *thread) apply() bool {
	round := &th.pool.round
	th.seen++
	if round.done || round.threads > 0 {
		th.charge(th.charged, wire.Idling)
		return false
	}
	for _, h := range th.hosted {
		th.charge(h, wire.Simulation)
		h.lp.Apply(round.verdict)
		h.status = wire.Status{Next: h.status.Next}
		th.post(h)
	}
	th.heard = th.since
	return true
}

// pick returns the LP that can run and is furthest behind, which keeps those of one thread from rolling each other back.
func (th *thread) pick() (next *hostedLP) {
	for _, h := range th.hosted {
		if canRun(h.status) && (next == nil || h.status.Next < next.status.Next) {
			next = h
		}
	}
	return next
}

func (th *thread) step(h *hostedLP) {
	th.charge(h, wire.Simulation)
	work := h.lp.Work()
	firings := work.Firings
	h.status = h.lp.Run(th.pool.slice)
	Spend(time.Duration(work.Firings-firings) * th.pool.grain)
	th.post(h)
	if h.status.State == wire.Paused {
		th.charge(h, wire.Blocking)
		if th.pool.grain > 0 || h.status.Pause > 1 { // otherwise looking for mail takes as long as a firing
			Spend(h.spent[wire.Simulation] / time.Duration(max(work.Firings, 1)) * time.Duration(h.status.Pause))
		}
	}
}

// Spend keeps the processor busy for a while.
func Spend(d time.Duration) {
	if d <= 0 {
		return
	}
	for start := time.Now(); time.Since(start) < d; {
		continue
	}
}

// vote calls a round if an LP insists on one, or if all LPs of all threads are ready.
func (th *thread) vote() {
	if th.seen.inRound() {
		return
	}
	ready, urgent := true, th.since-th.heard > longestRound
	for _, h := range th.hosted {
		ready = ready && h.status.Ready
		urgent = urgent || h.status.Urgent
	}
	if ready {
		th.setReady(th.seen)
	} else {
		th.setReady(notReady)
	}
	if urgent && th.pool.node != nil {
		th.pool.node.insists.Store(true)
	}
	if urgent || ready && th.pool.allReady(th.seen) {
		th.pool.request(th.seen)
	}
}

// setReady writes only a change, since a write takes the cache line from the threads that read it.
func (th *thread) setReady(in phase) {
	if th.readyIn.Load() != uint64(in) {
		th.readyIn.Store(uint64(in))
	}
}

// wait returns when there is mail, or the phase has changed.
func (th *thread) wait() {
	blocked, activity := th.hosted[0], wire.Idling
	for _, h := range th.hosted {
		if h.status.State == wire.Waiting {
			blocked, activity = h, wire.Blocking
		}
	}
	th.charge(blocked, activity)
	began := th.pool.now()
	// A node's thread waits for the network, which may need this very core.
	for ; th.pool.node == nil && th.pool.now()-began < th.spin; runtime.Gosched() {
		for range 4000 {
			if th.wanted() {
				return
			}
		}
	}
	// It says that it is parked before each look, so that news in between rings the bell.
	for th.parked.Store(true); !th.wanted(); th.parked.Store(true) {
		parked := time.Now()
		rung := <-th.bell
		th.rested += min(time.Since(parked), max(rung.Sub(parked), 0)+wakingTime)
	}
	th.parked.Store(false)
	if th.pool.now()-began < longestSpin {
		th.spin = min(2*th.spin, longestSpin)
	} else {
		th.spin = max(th.spin/2, shortestSpin)
	}
}

func (th *thread) wanted() bool { return th.hasMail.Load() || th.pool.currentPhase() != th.seen }
