package cluster

import (
	"context"
	"fmt"
	"slices"
	"unsafe"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/platform"
)

// host is a worker's part in one start of a run. It is the platform.Uplink of its LPs.
type host struct {
	worker  *Worker
	client  *link.Link
	peers   []*link.Link // by host, and nil for this one
	program *compile.Program
	node    *platform.Node
	lps     int
	ctx     context.Context
	fail    context.CancelCauseFunc
}

// host serves a link that a client has dialled, until the client hangs up or something fails.
func (w *Worker) host(client *link.Link) {
	h := &host{worker: w, client: client}
	h.ctx, h.fail = context.WithCancelCause(w.ctx)
	defer h.leave()
	k, err := refusalKind, guard(h.start)
	if err == nil {
		w.log(fmt.Sprintf("hosting %d of the %d LPs of client %s", h.lps, len(h.program.Parts), client.Peer()))
		k = troubleKind
		err = guard(h.serve)
	}
	if cause := context.Cause(h.ctx); cause != nil {
		k, err = troubleKind, cause
	}
	if client.Err() == nil {
		w.log(fmt.Sprintf("gave up the run of client %s: %s", client.Peer(), relayed(err.Error())))
		client.Send(asJSON(k, failureOf(err)))
	}
}

func (h *host) leave() {
	h.fail(nil)
	if h.node != nil {
		h.node.Stop()
	}
	h.worker.busy.Add(int64(-h.lps))
	h.client.Finish()
	// The client hears of a failure from the worker that had it, before the others find their peer gone.
	<-h.client.Done()
	for _, peer := range h.peers {
		if peer != nil {
			peer.Close()
		}
	}
}

func (h *host) start() error {
	var o order
	message, err := h.client.Receive(h.ctx)
	if err == nil {
		err = fromJSON(message, orderKind, &o)
	}
	if err != nil {
		return err
	}
	experiment, err := h.prepare(&o)
	if err != nil {
		return err
	}
	h.program = experiment.Plan().Program()
	share := platform.Share{Bounds: o.Bounds, Host: slices.Index(o.Hosts, h.worker.endpoint.Name()), Threads: h.worker.cores}
	if err := vetOrder(&o, h.program); err != nil {
		return err
	}
	from, err := h.receiveState()
	if err != nil || share.Host < 0 {
		return errMalformed
	}
	config := wire.Config{Seed: o.Seed, From: from, Tracing: o.Tracing, Arrivals: o.Arrivals,
		Aggressive: o.Aggressive, History: o.History, Interval: o.Interval}
	h.node = experiment.Plan().Node(config, share, h)
	own := spanOf(o.Bounds, share.Host)
	h.lps = own.end - own.first
	h.peers = make([]*link.Link, len(o.Hosts))
	h.worker.busy.Add(int64(h.lps))
	for other, name := range o.Hosts {
		if other != share.Host {
			h.peers[other] = h.join(name, o.Conversation, spanOf(o.Bounds, other), own)
		}
	}
	h.client.Send([]byte{byte(readyKind)})
	return nil
}

func (h *host) prepare(o *order) (*study.Experiment, error) {
	if err := h.worker.admit(o.Build, o.Task); err != nil {
		return nil, err
	}
	o.Task.Engine.Platform.Cluster = &platform.Cluster{Cores: o.Cores}
	return study.Prepare(o.Task)
}

// receiveState returns nil for the initial marking.
func (h *host) receiveState() (*commit.State, error) {
	message, err := h.client.Receive(h.ctx)
	k, body := open(message)
	state := &commit.State{Marking: make([]int64, len(h.program.Net.Places))}
	if err != nil || k != stateKind || decode(body, func(in *codec) { in.state(state) }) != nil {
		return nil, errMalformed
	}
	if state.Time < 0 {
		return nil, nil
	}
	state.Sort()
	return state, h.program.CheckState(state)
}

func (h *host) join(name string, conversation uint64, from, to span) *link.Link {
	var mail []wire.Envelope
	peer := h.worker.endpoint.Join(name, conversation, func(message []byte) error {
		const size = int(unsafe.Sizeof(mail[0]))
		if len(message)%size != 0 {
			return errMalformed
		}
		mail = slices.Grow(mail[:0], len(message)/size)[:len(message)/size]
		copy(bytesOf(mail), message)
		err := vetMail(mail, from, to, h.program)
		if err == nil {
			h.node.Deliver(mail)
		}
		return err
	})
	go func() {
		<-peer.Done()
		// If the peer has died or the run is over, the client knows as soon. It is left the time to say so.
		if sleep(h.ctx, 2*h.worker.timing.Beat) {
			h.fail(fmt.Errorf("it lost touch with worker %s: %w", name, peer.Err()))
		}
	}()
	return peer
}

// serve does what the client says. It only ever returns an error.
func (h *host) serve() error {
	var lastMark float64
	for {
		message, err := h.client.Receive(h.ctx)
		if err != nil {
			return err
		}
		switch k, body := open(message); k {
		case callKind:
			h.node.Call()
		case verdictKind:
			verdict, done := new(wire.Verdict), false
			err = decode(body, func(in *codec) { in.verdict(verdict, &done) })
			if err == nil {
				lastMark, err = vetVerdict(verdict, lastMark)
			}
			if err != nil || !h.node.Apply(verdict, done) {
				return errMalformed
			}
		case saveKind:
			var state commit.State
			if !h.node.Save(&state) {
				return errMalformed
			}
			h.client.Send(encode(stateKind, func(out *codec) { out.state(&state) }))
		default:
			return errMalformed
		}
	}
}

// Post implements platform.Uplink.
func (h *host) Post(to int, mail []wire.Envelope) { h.peers[to].Send(slices.Clone(bytesOf(mail))) }

// Report implements platform.Uplink.
func (h *host) Report(reports []*wire.Report, insist bool) {
	h.client.Send(encode(reportsKind, func(out *codec) { out.reports(reports, &insist) }))
}

// Fail implements platform.Uplink.
func (h *host) Fail(err error) { h.fail(err) }
