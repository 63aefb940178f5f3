package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"sync"
	"sync/atomic"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster/link"
)

// WorkerOptions says what a worker lends, and to whom.
type WorkerOptions struct {
	Access
	Cores  int // from 1 to MaxCores
	Limits Limits
	Log    func(line string) // goroutines share it; may be nil

	build build // zero but in tests
}

// Worker lends a process's cores to the clients of one NATS server.
type Worker struct {
	conn     *nats.Conn
	endpoint *link.Endpoint
	roster   *roster
	build    build
	timing   timing
	cores    int
	limits   Limits
	log      func(string)
	hostname string

	ctx      context.Context
	stop     context.CancelCauseFunc
	slots    sync.WaitGroup
	occupied chan struct{} // an entry for each core that a job has
	busy     atomic.Int64
	warned   atomic.Bool
	sessions sessions
}

var errStopped = errors.New("it was stopped")

// StartWorker returns once clients can find the worker, which must first pass a test of arithmetic.
// It works until the context ends.
func StartWorker(ctx context.Context, options WorkerOptions) (*Worker, error) {
	w := &Worker{build: options.build, timing: options.times(), cores: options.Cores, limits: options.Limits, log: options.Log}
	if w.build == (build{}) {
		w.build = ownBuild()
	}
	if err := w.build.Proof.check(); err != nil {
		return nil, err
	}
	if w.log == nil {
		w.log = func(string) {}
	}
	w.hostname, _ = os.Hostname() // it is only for messages
	w.ctx, w.stop = context.WithCancelCause(context.WithoutCancel(ctx))
	context.AfterFunc(ctx, func() { w.stop(errStopped) })
	var err error
	trouble := &incidents{pause: w.timing.Outage}
	// The connection outlives a refusal, so work would be taken and never done.
	handlers := trouble.handlers(w.log, func(refusal error) { w.stop(options.explain(refusal)) })
	handlers = append(handlers,
		nats.ReconnectHandler(func(*nats.Conn) { w.log("the NATS server is back") }),
		nats.ClosedHandler(func(conn *nats.Conn) {
			w.stop(options.explain(errors.Join(conn.LastError(), nats.ErrConnectionClosed)))
		}),
	)
	w.conn, err = options.connect(ctx, "spnsim worker", handlers...)
	if err != nil {
		return nil, err
	}
	if err := w.open(); err != nil {
		w.stop(err)
		w.conn.Close()
		return nil, options.explain(err)
	}
	return w, nil
}

func (w *Worker) open() error {
	js, err := jetstream.New(w.conn)
	if err != nil {
		return err
	}
	w.endpoint, err = link.Listen(w.conn, w.timing.Timing, w.host)
	if err != nil {
		return err
	}
	w.roster, err = newRoster(w.conn, w.Name())
	if err == nil {
		_, err = w.conn.Subscribe(censusSubject, w.answerCensus)
	}
	if err == nil {
		err = w.conn.FlushTimeout(w.timing.Silent)
	}
	if err != nil {
		w.endpoint.Close()
		return err
	}
	consumer := w.declare(js)
	w.occupied = make(chan struct{}, w.cores)
	for range w.cores + 1 {
		w.slots.Go(func() { w.pull(js, consumer) })
	}
	return nil
}

// Name is how clients call the worker.
func (w *Worker) Name() string { return w.endpoint.Name() }

// Wait returns when the worker has stopped and handed back its work. The error is nil if its context ended.
func (w *Worker) Wait() error {
	for sleep(w.ctx, w.timing.Silent) {
		w.sessions.forget(w.timing.Outage)
	}
	w.slots.Wait()
	w.endpoint.Close()
	hangUp(w.conn, w.timing.request)
	if err := context.Cause(w.ctx); !errors.Is(err, errStopped) {
		return err
	}
	return nil
}

func (w *Worker) info() workerInfo {
	return workerInfo{Name: w.Name(), Host: w.hostname, Build: w.build, Cores: w.cores, Busy: int(w.busy.Load()), Knows: w.roster.size()}
}

func (w *Worker) answerCensus(msg *nats.Msg) {
	if data, err := json.Marshal(w.info()); err == nil && w.ctx.Err() == nil {
		_ = msg.Respond(data) // a client that hears nobody asks again
	}
}

// admit refuses a task that the worker cannot or may not run, and lowers the limits of any other.
func (w *Worker) admit(b build, task *study.Task) error {
	if err := w.build.admit(b); err != nil {
		return err
	}
	return w.limits.impose(task)
}

func guard(work func() error) (err error) {
	defer study.Guard(&err)
	return work()
}
