package cluster

import (
	"context"
	"fmt"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/run/platform"
)

// Client hands one model's work to a cluster. It is a study.Executor.
type Client struct {
	conn     *nats.Conn
	endpoint *link.Endpoint
	name     string // the address, without secrets
	build    build
	timing   timing
	census   census // at the start
	queue    *queue
	closing  sync.Once

	incidents incidents
	notebook  notebook
}

// Connect fails within seconds unless there is a server, and a worker of this release that computes as this process does.
func Connect(ctx context.Context, access Access) (*Client, error) {
	c := &Client{name: Redact(access.URL), build: ownBuild(), timing: access.times()}
	c.incidents.pause = c.timing.Outage
	// A refusal is looked for wherever work stands still.
	conn, err := access.connect(ctx, "spnsim client", c.incidents.handlers(c.notebook.add, func(error) {})...)
	if err != nil {
		return nil, err
	}
	c.conn = conn
	c.queue, err = newQueue(c)
	if err == nil {
		c.endpoint, err = link.Listen(conn, c.timing.Timing, c.queue.answerClaim)
	}
	if err != nil {
		conn.Close()
		return nil, err
	}
	c.census, err = c.awaitWorkers(ctx, c.timing.start)
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// Close stops whatever the workers are doing for the client, and takes its jobs off the queue.
func (c *Client) Close() {
	c.closing.Do(func() {
		c.queue.close()
		c.endpoint.Close()
		hangUp(c.conn, c.timing.request)
	})
}

// Place implements study.Executor. The LPs of a single run are spread over the workers, and its coordinator stays here.
func (c *Client) Place(task *study.Task) (annotate func(*study.Summary)) {
	var run *remoteLPs
	launch := func(config wire.Config) platform.Platform {
		run = newRemoteLPs(c, task, config)
		return run
	}
	task.Engine.Platform.Cluster = &platform.Cluster{Address: c.name, Cores: c.census.cores(), Launch: launch}
	return func(summary *study.Summary) { c.annotate(summary, run) }
}

// annotate says where a task ran. The run is nil unless it had LPs on the workers.
func (c *Client) annotate(summary *study.Summary, run *remoteLPs) {
	summary.EngineNotes = append(summary.EngineNotes, c.notebook.take()...)
	if len(c.census.others) > 0 {
		other := c.census.others[0]
		summary.EngineNotes = append(summary.EngineNotes, fmt.Sprintf("%v is left out: %v", other, other.Build.admit(c.build)))
	}
	if run != nil {
		summary.EngineNotes = append(summary.EngineNotes, run.notes...)
		summary.Seconds -= run.loading.Seconds()
		summary.LoadSeconds += run.loading.Seconds()
	} else if !c.queue.used() {
		summary.EngineNotes = append(summary.EngineNotes, "one LP needs no worker, so it ran on this machine")
	}
}

// Slots implements study.Executor.
func (c *Client) Slots() int { return max(2*c.census.cores(), minSlots) }

// Execute implements study.Executor. All the jobs of one client must have the same source.
func (c *Client) Execute(ctx context.Context, job study.Job) (study.Outcome, error) {
	r, err := c.queue.await(ctx, job)
	if out := &r.Outcome; out.Summary != nil {
		out.Summary.Engine.Platform = c.name
		out.Summary.EngineNotes = append(out.Summary.EngineNotes, c.notebook.take()...)
	} else {
		out.Work.Platform = c.name
	}
	if r.Failure != nil {
		err = r.Failure
	}
	return r.Outcome, err
}
