package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/support/option"
)

// minSlots keeps jobs waiting for workers that join later.
const minSlots = 16

// queue is a client's jobs. JetStream hands their tickets to workers, and again if one falls silent.
// The first outcome of a job counts, and any other is dropped.
type queue struct {
	client  *Client
	js      jetstream.JetStream
	ctx     context.Context // ends with the reason why no job can be done
	abandon context.CancelCauseFunc
	start   sync.Once
	issued  atomic.Uint64

	lock    sync.Mutex
	waiting map[uint64]*pending
}

type pending struct {
	job     study.Job
	ctx     context.Context // ends when the job is no longer wanted
	results chan result
	holders atomic.Int32 // the workers that are at it
}

func newQueue(client *Client) (*queue, error) {
	js, err := jetstream.New(client.conn)
	q := &queue{client: client, js: js, waiting: map[uint64]*pending{}}
	q.ctx, q.abandon = context.WithCancelCause(context.Background())
	return q, err
}

func (q *queue) used() bool { return q.issued.Load() > 0 }

func (q *queue) subject(job string) string {
	return jobsPrefix + q.client.build.token() + "." + q.client.endpoint.Name() + "." + job
}

func (q *queue) await(ctx context.Context, job study.Job) (result, error) {
	q.start.Do(q.open)
	ctx, unwanted := context.WithCancel(ctx)
	id, p := q.issued.Add(1), &pending{job: job, ctx: ctx, results: make(chan result, 1)}
	q.lock.Lock()
	q.waiting[id] = p
	q.lock.Unlock()
	defer func() {
		q.lock.Lock()
		delete(q.waiting, id)
		q.lock.Unlock()
		unwanted()
	}()
	// A server that restarts forgets its queue, so the ticket is offered again and again while no worker has it.
	for again := time.NewTicker(q.client.timing.redo / 2); ; {
		if p.holders.Load() == 0 {
			q.offer(id)
		}
		select {
		case r := <-p.results:
			return r, nil
		case <-ctx.Done():
			return result{}, nil
		case <-q.ctx.Done():
			return result{}, context.Cause(q.ctx)
		case <-again.C:
		}
	}
}

// offer does not wait for the server's answer, since it is repeated in any case.
func (q *queue) offer(id uint64) {
	if q.ctx.Err() == nil {
		_ = q.client.conn.Publish(q.ticketOf(id))
	}
}

func (q *queue) ticketOf(id uint64) (subject string, data []byte) {
	data, _ = json.Marshal(ticket{Client: q.client.endpoint.Name(), Job: id}) // a string and a number always encode
	return q.subject(strconv.FormatUint(id, 10)), data
}

// confirmOffer offers a waiting job and hears the answer. Without it, a stream that refuses every ticket would look like an idle one.
func (q *queue) confirmOffer() error {
	id, found := q.anyWaiting()
	if !found {
		return nil
	}
	ctx, cancel := context.WithTimeout(q.ctx, q.client.timing.request)
	defer cancel()
	subject, data := q.ticketOf(id)
	_, err := q.js.Publish(ctx, subject, data)
	const alreadyThere = "maximum messages per subject exceeded" // all failures to store share one code
	if err == nil || strings.Contains(err.Error(), alreadyThere) {
		return nil
	}
	return fmt.Errorf("the NATS server at %s takes no job into the stream %s: %w", q.client.name, streamName, err)
}

func (q *queue) anyWaiting() (id uint64, found bool) {
	q.lock.Lock()
	defer q.lock.Unlock()
	for id := range q.waiting {
		return id, true
	}
	return 0, false
}

var errNoJetStream = option.Errorf("has no JetStream, which replications and sweeps need; start it with %v", option.JetStream)

// declare makes the workers' consumer too, since the client would not hear of a refusal that only they got.
func (q *queue) declare() error {
	ctx, cancel := context.WithTimeout(q.ctx, q.client.timing.request)
	defer cancel()
	switch _, err := declareConsumer(ctx, q.js, q.client.build, q.client.timing.redo); {
	case lacksJetStream(err):
		return fmt.Errorf("the NATS server at %s %w", q.client.name, errNoJetStream)
	case err != nil:
		return fmt.Errorf("the NATS server at %s gives no work queue: %w", q.client.name, err)
	}
	return nil
}

func (q *queue) open() {
	// Any other failure may pass, as when servers are electing a leader, and watch gives it time.
	if err := q.declare(); errors.Is(err, errNoJetStream) {
		q.abandon(err)
		return
	}
	go q.watch()
}

// watch gives up the jobs once there has long been no server, no worker or no queue.
func (q *queue) watch() {
	c := q.client
	for failing := time.Duration(0); sleep(q.ctx, c.timing.redo/3); {
		began := time.Now()
		var err error
		if c.endpoint.Links() == 0 || !c.conn.IsConnected() {
			_, err = c.awaitWorkers(q.ctx, 0)
			if err == nil {
				err = q.declare()
			}
			if err == nil {
				err = q.confirmOffer()
			}
		}
		if refusal := c.refusal(); refusal != nil {
			q.abandon(refusal)
		}
		// A pause of this process counts for no more than one slow check.
		failing += c.timing.redo/3 + min(time.Since(began), c.timing.request)
		if err == nil {
			failing = 0
		} else if failing >= c.timing.Outage || c.conn.IsClosed() {
			q.abandon(err)
		}
	}
}

// answerClaim serves a link that a worker has dialled for a ticket.
func (q *queue) answerClaim(worker *link.Link) {
	defer worker.Finish()
	var c claim
	ctx, cancel := context.WithTimeout(q.ctx, q.client.timing.Silent)
	defer cancel()
	if message, err := worker.Receive(ctx); err != nil || fromJSON(message, claimKind, &c) != nil {
		return
	}
	p := q.pending(c.Job)
	if p == nil {
		worker.Send([]byte{byte(goneKind)})
		return
	}
	p.holders.Add(1)
	defer p.holders.Add(-1)
	job, task := p.job, *p.job.Task
	job.Task = &task
	if c.HasSource {
		task.Source = ""
	}
	worker.Send(asJSON(jobKind, assignment{Build: q.client.build, Job: job}))
	var r result
	if message, err := worker.Receive(p.ctx); err == nil && fromJSON(message, outcomeKind, &r) == nil && r.answers(job) {
		select {
		case p.results <- r:
		default:
		}
	}
	worker.Close()
}

func (q *queue) pending(id uint64) *pending {
	q.lock.Lock()
	defer q.lock.Unlock()
	return q.waiting[id]
}

// answers reports whether a result is the whole of what a job asks for, or says why not. Package study checks the rest.
func (r *result) answers(job study.Job) bool {
	done, summary := len(r.Outcome.Replications), r.Outcome.Summary
	if r.Failure != nil {
		return done <= job.Count
	}
	return done == job.Count && (summary != nil) == (job.Count == 0) && (summary == nil || !summary.Interrupted())
}

// close takes the tickets that are left off the queue. Workers drop any that it misses, when they find the client gone.
func (q *queue) close() {
	q.abandon(context.Canceled)
	if !q.used() || !q.client.conn.IsConnected() {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), q.client.timing.request)
	defer cancel()
	if stream, err := q.js.Stream(ctx, streamName); err == nil {
		_ = stream.Purge(ctx, jetstream.WithPurgeSubject(q.subject("*")))
	}
}
