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

// Uplink is a node's way to the rest of its run. Its methods must not wait for an answer, or keep their arguments.
type Uplink interface {
	// Post passes on mail for the LPs of another host. Calls for one host never overlap.
	Post(host int, mail []wire.Envelope)
	// Report passes on the reports of the node's LPs. If they insist, the other hosts should be called to the round.
	Report(reports []*wire.Report, insist bool)
	// Fail tells of a panic. The node has stopped.
	Fail(err error)
}

// Share says which of a run's LPs a node hosts.
type Share struct {
	Bounds  []int // host h has the LPs from Bounds[h] up to Bounds[h+1]
	Host    int
	Threads int
}

// Pace says how a node's threads divide their time.
type Pace struct {
	Slice int
	Grain time.Duration
	// Batch is the least time between two batches of mail from a thread that has work.
	Batch time.Duration
}

// Node is Threads for some of a run's LPs. The others, and the coordinator, are in other processes.
// One goroutine calls its methods, but any may call Deliver and Stop.
type Node struct {
	pool   *Threads
	share  Share
	batch  time.Duration
	uplink Uplink
	remote []outbox // by host; this one's stays empty

	insists, stopped atomic.Bool
	reported         atomic.Bool   // and awaits the verdict
	leg              chan struct{} // closed when the leg in hand has ended; nil between legs
}

// outbox collects the mail for another host.
type outbox struct {
	mailbox
	sent atomic.Int64 // when it was last emptied
	_    [cacheLine]byte
}

// NewNode makes the LPs of a share.
func NewNode(share Share, pace Pace, newLP Maker, uplink Uplink) *Node {
	hosts := len(share.Bounds) - 1
	n := &Node{share: share, batch: pace.Batch, uplink: uplink, remote: make([]outbox, hosts)}
	lps := share.Bounds[hosts]
	n.pool = &Threads{local: newLocal(lps), mailboxes: make([]*mailbox, lps), grain: pace.Grain, started: time.Now(), node: n}
	for host := range hosts {
		for index := share.Bounds[host]; index < share.Bounds[host+1]; index++ {
			n.pool.mailboxes[index] = &n.remote[host].mailbox // makeLPs gives the node's own LPs theirs
		}
	}
	first, end := n.span()
	n.pool.makeLPs(first, end-first, share.Threads, pace.Slice, func(index int, meter wire.Meter) *lp.LP {
		defer n.rescue()
		return newLP(index, meter)
	})
	return n
}

func (n *Node) span() (first, end int) {
	return n.share.Bounds[n.share.Host], n.share.Bounds[n.share.Host+1]
}

func (n *Node) rescue() {
	if cause := recover(); cause != nil {
		n.Stop()
		n.uplink.Fail(fmt.Errorf("an LP failed: %v", cause))
	}
}

// Deliver takes mail for the node's own LPs.
func (n *Node) Deliver(mail []wire.Envelope) { n.pool.deliver(mail) }

// Apply opens a leg, or ends a round and perhaps the leg. It reports whether a verdict of that kind was due.
func (n *Node) Apply(verdict *wire.Verdict, done bool) bool {
	p := n.pool
	switch {
	case n.stopped.Load():
		return false
	case verdict.Opens && !done && n.leg == nil:
		p.open(verdict)
		leg := make(chan struct{})
		n.leg = leg
		go func() {
			defer close(leg)
			p.runLeg(func(th *thread) {
				defer n.rescue()
				th.run()
			})
		}()
	case !verdict.Opens && n.reported.CompareAndSwap(true, false):
		p.announce(round{verdict: verdict, done: done})
		if done {
			<-n.leg
			n.leg = nil
		}
	default:
		return false
	}
	return true
}

// Call makes the LPs report, unless they have since the last verdict.
func (n *Node) Call() {
	if n.leg != nil {
		n.pool.request(n.pool.currentPhase())
	}
}

// Save adds the state of the node's LPs. It reports false in the middle of a leg.
func (n *Node) Save(state *commit.State) bool {
	if n.leg != nil || n.stopped.Load() {
		return false
	}
	first, end := n.span()
	for _, process := range n.pool.lps[first:end] {
		process.Machine().Save(state)
	}
	return true
}

// Stop abandons the run. Each thread ends after the slice in hand.
func (n *Node) Stop() {
	n.stopped.Store(true)
	for _, th := range n.pool.threads {
		th.hasMail.Store(true)
		th.wake()
	}
}

// flush sends on the mail for other hosts if that is due, and reports whether the run goes on.
func (n *Node) flush(th *thread, busy bool) bool {
	for host := range n.remote {
		box := &n.remote[host]
		if !box.hasMail.Load() {
			continue
		}
		if !busy || n.pool.now()-time.Duration(box.sent.Load()) >= n.batch {
			th.charge(th.charged, wire.Communication)
			n.export(host)
			runtime.Gosched() // the goroutine that writes it to the network then needs no other thread woken
		}
	}
	return !n.stopped.Load()
}

// export posts under the lock, so that two threads cannot reorder a channel.
func (n *Node) export(host int) {
	box := &n.remote[host]
	box.lock.Lock()
	if len(box.mail) > 0 {
		n.uplink.Post(host, box.mail)
	}
	box.mail = box.mail[:0]
	box.hasMail.Store(false)
	box.sent.Store(int64(n.pool.now()))
	box.lock.Unlock()
}

// report takes the mail along, since one write to the network costs far more than its length.
func (n *Node) report() {
	for host := range n.remote {
		if n.remote[host].hasMail.Load() {
			n.export(host)
		}
	}
	first, end := n.span()
	insists := n.insists.Swap(false)
	n.reported.Store(true)
	n.uplink.Report(n.pool.reports[first:end], insists)
	runtime.Gosched()
}
