package platform

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/lp"
)

// Uplink is an outpost's way to the rest of its run. Its methods must not wait for an answer, or keep their arguments.
type Uplink interface {
	// Post passes on mail for the LPs of another host. Calls for one host never overlap.
	Post(host int, mail []wire.Envelope)
	// Report passes on the reports of the outpost's LPs. If they insist, the other hosts should be called to the round.
	Report(reports []*wire.Report, insist bool)
	// Fail tells of a panic. The outpost has stopped.
	Fail(err error)
}

// Share says which of a run's LPs an outpost hosts.
type Share struct {
	Bounds  []int // host h has the LPs from Bounds[h] up to Bounds[h+1]
	Host    int
	Threads int
}

// Pace says how an outpost's threads divide their time.
type Pace struct {
	Slice int
	Grain time.Duration
	// Batch is the least time between two batches of mail from a thread that has work.
	Batch time.Duration
}

// Outpost is Threads for some of a run's LPs. The others, and the coordinator, are in other processes.
// One goroutine calls its methods, but any may call Deliver and Stop.
type Outpost struct {
	threads *Threads
	share   Share
	batch   time.Duration
	uplink  Uplink
	abroad  []*worker // by host, and nil for this one: each is only a mailbox

	insists, stopped atomic.Bool
	reported         atomic.Bool   // and awaits the verdict
	leg              chan struct{} // closed when the leg in hand has ended; nil between legs
}

// NewOutpost makes the LPs of a share.
func NewOutpost(share Share, pace Pace, newLP Maker, uplink Uplink) *Outpost {
	hosts := len(share.Bounds) - 1
	o := &Outpost{share: share, batch: pace.Batch, uplink: uplink, abroad: make([]*worker, hosts)}
	o.threads = &Threads{local: newLocal(share.Bounds[hosts]), owners: make([]*worker, share.Bounds[hosts]), grain: pace.Grain, started: time.Now(), outpost: o}
	for host := range hosts {
		if host != share.Host {
			o.abroad[host] = new(worker)
		}
		for index := share.Bounds[host]; index < share.Bounds[host+1]; index++ {
			o.threads.owners[index] = o.abroad[host]
		}
	}
	first, end := o.span()
	o.threads.seat(first, end-first, share.Threads, pace.Slice, func(index int, meter wire.Meter) *lp.LP {
		defer o.rescue()
		return newLP(index, meter)
	})
	return o
}

func (o *Outpost) span() (first, end int) {
	return o.share.Bounds[o.share.Host], o.share.Bounds[o.share.Host+1]
}

func (o *Outpost) rescue() {
	if cause := recover(); cause != nil {
		o.Stop()
		o.uplink.Fail(fmt.Errorf("an LP failed: %v", cause))
	}
}

// Deliver takes mail for the outpost's own LPs.
func (o *Outpost) Deliver(mail []wire.Envelope) { o.threads.deliver(mail) }

// Apply opens a leg, or ends a round and perhaps the leg. It reports whether a verdict of that kind was due.
func (o *Outpost) Apply(verdict *wire.Verdict, done bool) bool {
	t := o.threads
	switch {
	case o.stopped.Load():
		return false
	case verdict.Opens && !done && o.leg == nil:
		t.open(verdict)
		leg := make(chan struct{})
		o.leg = leg
		go func() {
			defer close(leg)
			t.runLeg(func(w *worker) {
				defer o.rescue()
				w.run()
			})
		}()
	case !verdict.Opens && o.reported.CompareAndSwap(true, false):
		if t.announce(round{verdict: verdict, done: done}); done {
			<-o.leg
			o.leg = nil
		}
	default:
		return false
	}
	return true
}

// Call makes the LPs report, unless they have since the last verdict.
func (o *Outpost) Call() {
	if o.leg != nil {
		o.threads.request(o.threads.phase.Load())
	}
}

// Save adds the state of the outpost's LPs. It reports false in the middle of a leg.
func (o *Outpost) Save(state *commit.State) bool {
	if o.leg != nil || o.stopped.Load() {
		return false
	}
	first, end := o.span()
	for _, process := range o.threads.lps[first:end] {
		process.Machine().Save(state)
	}
	return true
}

// Stop abandons the run. Each thread ends after the slice in hand.
func (o *Outpost) Stop() {
	o.stopped.Store(true)
	for _, w := range o.threads.workers {
		w.hasMail.Store(true)
		w.wake()
	}
}

// tend sends on the mail for other hosts if that is due, and reports whether the run goes on.
func (o *Outpost) tend(w *worker, busy bool) bool {
	for host, box := range o.abroad {
		if box == nil || !box.hasMail.Load() {
			continue
		}
		if !busy || o.threads.now()-time.Duration(box.sent.Load()) >= o.batch {
			w.charge(w.charged, wire.Communication)
			o.export(host, box)
			runtime.Gosched() // the goroutine that writes it to the network then needs no other thread woken
		}
	}
	return !o.stopped.Load()
}

func (o *Outpost) export(host int, box *worker) {
	box.lock.Lock()
	if len(box.mail) > 0 {
		o.uplink.Post(host, box.mail)
	}
	box.mail = box.mail[:0]
	box.hasMail.Store(false)
	box.sent.Store(int64(o.threads.now()))
	box.lock.Unlock()
}

// report takes the mail along, since one write to the network costs far more than its length.
func (o *Outpost) report() {
	for host, box := range o.abroad {
		if box != nil && box.hasMail.Load() {
			o.export(host, box)
		}
	}
	first, end := o.span()
	insists := o.insists.Swap(false)
	o.reported.Store(true)
	o.uplink.Report(o.threads.reports[first:end], insists)
	runtime.Gosched()
}
