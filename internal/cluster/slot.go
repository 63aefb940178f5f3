package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/support/option"
)

var errUnwanted = errors.New("the client no longer wants the job")

// errBusy hands back a job that was taken ahead, and has not soon found a free core.
var errBusy = errors.New("the worker is busy")

// pull takes one job at a time from the queue. A worker has one more of these than cores, so that short jobs follow without a gap.
func (w *Worker) pull(js jetstream.JetStream, consumer jetstream.Consumer) {
	for w.ctx.Err() == nil {
		if consumer == nil {
			consumer = w.declare(js)
			if consumer == nil {
				sleep(w.ctx, w.timing.redo/6)
				continue
			}
		}
		ctx, cancel := context.WithTimeout(w.ctx, w.timing.redo/2)
		msg, err := consumer.Next(jetstream.FetchContext(ctx))
		cancel()
		switch {
		case errors.Is(err, nats.ErrTimeout): // the server's own answer that there is no work
		case err != nil: // it may have restarted, and forgotten the queue
			consumer = nil
			sleep(w.ctx, w.timing.Tick/10)
		case errors.Is(w.take(msg), errBusy) && w.occupy(w.ctx):
			<-w.occupied
		}
	}
}

// occupy takes a core, and reports whether one came free before the context ended.
func (w *Worker) occupy(ctx context.Context) bool {
	select {
	case w.occupied <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (w *Worker) declare(js jetstream.JetStream) jetstream.Consumer {
	ctx, cancel := context.WithTimeout(w.ctx, w.timing.request)
	defer cancel()
	consumer, err := declareConsumer(ctx, js, w.build, w.timing.redo)
	_, refused := errors.AsType[*jetstream.APIError](err)
	if (refused || lacksJetStream(err)) && w.warned.CompareAndSwap(false, true) {
		w.log(fmt.Sprintf("the server gives no JetStream work queue, so there will be no replications or sweeps until it does: %v", err))
	}
	if err != nil {
		return nil
	}
	return consumer
}

// take settles one ticket. Whichever of its answers to the server is lost, the job is only offered again.
func (w *Worker) take(msg jetstream.Msg) (err error) {
	var t ticket
	if json.Unmarshal(msg.Data(), &t) != nil || !link.IsName(t.Client) {
		_ = msg.Term()
		return errMalformed
	}
	w.busy.Add(1)
	defer w.busy.Add(-1)
	session, client := w.sessions.of(t.Client, w.cores), w.endpoint.Dial(t.Client, nil)
	defer client.Finish()
	ctx, stop := context.WithCancel(w.ctx)
	defer stop()
	go func() {
		defer stop()
		for busy := time.NewTicker(w.timing.redo / 4); ; {
			select {
			case <-busy.C:
				_ = msg.InProgress()
			case <-client.Done():
				return
			case <-ctx.Done():
				return
			}
		}
	}()
	if !session.isGone() {
		err = w.work(ctx, client, t.Job, session)
	}
	if err := client.Err(); errors.Is(err, link.ErrAbsent) || errors.Is(err, link.ErrSilent) {
		session.markGone(w.timing.Absent)
	}
	if w.ctx.Err() != nil || errors.Is(err, errBusy) {
		_ = msg.Nak()
	} else {
		_ = msg.Ack() // a client that still lacks the outcome offers the ticket again
	}
	return err
}

func (w *Worker) work(ctx context.Context, client *link.Link, id uint64, session *session) error {
	source, local := session.recall()
	client.Send(asJSON(claimKind, claim{Job: id, HasSource: source != ""}))
	var a assignment
	if message, err := client.Receive(ctx); err != nil || fromJSON(message, jobKind, &a) != nil || a.Job.Task == nil {
		return errUnwanted
	}
	if source != "" {
		a.Job.Task.Source = source
	}
	var out study.Outcome
	err := errors.Join(w.admit(a.Build, a.Job.Task), vetJob(&a.Job))
	if err != nil {
		err = fmt.Errorf("%v refuses the job: %w", w.info(), err)
	} else {
		session.remember(a.Job.Task.Source)
		// A job has one core. Its LPs then run on the goroutine that guards against panics.
		a.Job.Task.Engine.Tuning.Threads = 1
		soon, cancel := context.WithTimeout(w.ctx, w.timing.retry)
		defer cancel()
		if !w.occupy(soon) {
			return errBusy
		}
		out, err = local.Execute(ctx, a.Job)
		<-w.occupied
	}
	if ctx.Err() != nil {
		return errUnwanted
	}
	message := asJSON(outcomeKind, result{out, failureOf(err)})
	if k, body := open(message); k != outcomeKind {
		message = asJSON(outcomeKind, result{Failure: failureOf(fmt.Errorf("a job's outcome cannot be sent: %s", body))})
	} else if len(message) > link.MaxMessage {
		tooLarge := option.Errorf("a job's outcome is over 1 GiB; leave out %v, or ask for fewer measures", option.All)
		message = asJSON(outcomeKind, result{Failure: failureOf(tooLarge)})
	}
	client.Send(message)
	return nil
}
