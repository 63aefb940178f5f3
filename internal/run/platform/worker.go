package platform

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/lp"
)

// A worker with nothing to do spins before it parks, since waking it costs the worker that is behind. It spins longer while
// its waits are short, and hardly at all once they are long, as on a busy machine, where it would take the core from others.
const shortestSpin, longestSpin = 20 * time.Microsecond, 400 * time.Microsecond

// A worker calls a round at least this often, so that progress shows and an interrupt is seen, however slow the steps.
const longestRound = 100 * time.Millisecond

// guest is an LP on a worker.
type guest struct {
	index  int
	lp     *lp.LP
	host   *worker
	status wire.Status
	spent  [wire.Activities]time.Duration
}

// worker runs some LPs on one goroutine.
type worker struct {
	threads *Threads
	guests  []*guest
	seen    uint64        // the phase that it has acted on
	heard   time.Duration // when it did
	spin    time.Duration
	taken   []wire.Envelope // mail in hand

	// Since it began to run: when that was, how long it has held rounds or chosen to park, and the rest as of its last report.
	began, rested, wantedCore time.Duration

	// The time since is being charged to this guest and activity.
	charged  *guest
	activity wire.Activity
	since    time.Duration

	_       [cacheLine]byte
	lock    sync.Mutex
	mail    []wire.Envelope
	hasMail atomic.Bool
	parked  atomic.Bool
	bell    chan time.Time // rung with the time
	sent    atomic.Int64   // of an outpost's mailbox for another host: when it was last emptied
	_       [cacheLine]byte
	readyIn atomic.Uint64 // the phase in which all its LPs are ready for a round, or 0
	_       [cacheLine]byte
}

func newWorker(t *Threads) *worker {
	return &worker{threads: t, spin: shortestSpin, bell: make(chan time.Time, 1), charged: &guest{}}
}

// Now is part of wire.Meter.
func (g *guest) Now() float64 { return g.host.threads.now().Seconds() }

// Switch is part of wire.Meter.
func (g *guest) Switch(to wire.Activity) wire.Activity {
	w := g.host
	from := w.activity
	w.charge(w.charged, to)
	return from
}

func (w *worker) charge(g *guest, activity wire.Activity) {
	if g != w.charged || activity != w.activity {
		now := w.threads.now()
		w.charged.spent[w.activity] += now - w.since
		w.charged, w.activity, w.since = g, activity, now
	}
}

func (w *worker) run() {
	t := w.threads
	w.since, w.seen = t.now(), max(t.phase.Load(), 2)&^1-1
	w.began, w.rested = w.since, 0
	for {
		if w.hasMail.Load() {
			w.readMail()
		}
		// A verdict is always followed by some work, even if the next round has been called already.
		if phase := t.phase.Load(); phase != w.seen && w.seen%2 == 0 {
			w.report()
		} else if phase != w.seen && !w.apply() {
			return
		}
		g := w.pick()
		if g != nil {
			w.step(g)
		}
		if t.outpost != nil && !t.outpost.tend(w, g != nil && g.status.State == wire.Running) {
			return
		}
		w.vote()
		if g == nil {
			w.wait()
		}
	}
}

func (w *worker) guestOf(index int32) *guest { return w.guests[int(index)-w.guests[0].index] }

func (w *worker) readMail() {
	w.setReady(0)
	w.charge(w.charged, wire.Communication)
	w.lock.Lock()
	w.taken, w.mail = w.mail, w.taken[:0]
	w.hasMail.Store(false)
	w.lock.Unlock()
	for mail := w.taken; len(mail) > 0; {
		n := 1
		for n < len(mail) && mail[n].To == mail[0].To {
			n++
		}
		g := w.guestOf(mail[0].To)
		w.charge(g, wire.Communication)
		g.lp.Receive(mail[:n])
		g.status.State, g.status.Ready, g.status.Next = wire.Running, false, min(g.status.Next, mail[0].Time)
		w.post(g)
		mail = mail[n:]
	}
}

// post passes on a guest's outbox.
func (w *worker) post(g *guest) {
	if out := g.lp.Outbox(); len(out) > 0 {
		w.charge(g, wire.Communication)
		w.threads.deliver(out)
	}
}

// deliver takes each receiver's lock once for a run of messages.
func (t *Threads) deliver(out []wire.Envelope) {
	for owners := t.owners; len(out) > 0; {
		to, n := owners[out[0].To], 1
		for n < len(out) && owners[out[n].To] == to {
			n++
		}
		to.lock.Lock()
		to.mail = append(to.mail, out[:n]...)
		if len(to.mail) == n {
			to.hasMail.Store(true)
		}
		to.lock.Unlock()
		to.wake()
		out = out[n:]
	}
}

func (w *worker) report() {
	t := w.threads
	w.seen++
	for _, g := range w.guests {
		w.charge(g, wire.Communication)
		var seconds wire.Seconds
		for activity, spent := range g.spent {
			seconds[activity] = spent.Seconds()
		}
		t.report(g.index, seconds, w.since.Seconds())
		w.post(g)
	}
	w.wantedCore = w.since - w.began - w.rested
	t.reported(w)
}

// apply passes on the verdict, and reports whether the worker goes on.
func (w *worker) apply() bool {
	round := &w.threads.round
	if w.seen++; round.done || round.threads > 0 {
		w.charge(w.charged, wire.Idling)
		return false
	}
	for _, g := range w.guests {
		w.charge(g, wire.Simulation)
		g.lp.Apply(round.verdict)
		g.status = wire.Status{Next: g.status.Next}
		w.post(g)
	}
	w.heard = w.since
	return true
}

// pick returns the guest that can run and is furthest behind, which keeps those of one worker from rolling each other back.
func (w *worker) pick() (next *guest) {
	for _, g := range w.guests {
		if g.status.State <= wire.Paused && (next == nil || g.status.Next < next.status.Next) {
			next = g
		}
	}
	return next
}

func (w *worker) step(g *guest) {
	w.charge(g, wire.Simulation)
	work := g.lp.Work()
	firings := work.Firings
	g.status = g.lp.Run(w.threads.slice)
	Spend(time.Duration(work.Firings-firings) * w.threads.grain)
	w.post(g)
	if g.status.State == wire.Paused {
		w.charge(g, wire.Blocking)
		if w.threads.grain > 0 || g.status.Pause > 1 { // otherwise looking for mail takes as long as a firing
			Spend(g.spent[wire.Simulation] / time.Duration(max(work.Firings, 1)) * time.Duration(g.status.Pause))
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

func (w *worker) vote() {
	if w.seen%2 == 1 {
		return
	}
	ready, urgent := true, w.since-w.heard > longestRound
	for _, g := range w.guests {
		ready, urgent = ready && g.status.Ready, urgent || g.status.Urgent
	}
	if !ready {
		w.setReady(0)
	} else {
		w.setReady(w.seen)
	}
	if urgent && w.threads.outpost != nil {
		w.threads.outpost.insists.Store(true)
	}
	if urgent || ready && w.threads.allReady(w.seen) {
		w.threads.request(w.seen)
	}
}

func (w *worker) setReady(phase uint64) {
	if w.readyIn.Load() != phase {
		w.readyIn.Store(phase)
	}
}

// wait returns when there is mail, or the phase has changed.
func (w *worker) wait() {
	blocked, activity := w.guests[0], wire.Idling
	for _, g := range w.guests {
		if g.status.State == wire.Waiting {
			blocked, activity = g, wire.Blocking
		}
	}
	w.charge(blocked, activity)
	began := w.threads.now()
	// An outpost's thread waits for the network, which may need this very core.
	for ; w.threads.outpost == nil && w.threads.now()-began < w.spin; runtime.Gosched() {
		for range 4000 {
			if w.wanted() {
				return
			}
		}
	}
	for w.parked.Store(true); !w.wanted(); w.parked.Store(true) {
		parked := time.Now()
		rung := <-w.bell
		w.rested += min(time.Since(parked), max(rung.Sub(parked), 0)+wakingTime)
	}
	w.parked.Store(false)
	if w.threads.now()-began < longestSpin {
		w.spin = min(2*w.spin, longestSpin)
	} else {
		w.spin = max(w.spin/2, shortestSpin)
	}
}

func (w *worker) wanted() bool { return w.hasMail.Load() || w.threads.phase.Load() != w.seen }

func (w *worker) wake() {
	if w.parked.Load() && w.parked.CompareAndSwap(true, false) {
		select {
		case w.bell <- time.Now():
		default:
		}
	}
}
