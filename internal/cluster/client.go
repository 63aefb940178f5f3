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
	"github.com/spnsim/spnsim/petri"
)

// Client hands one model's work to a cluster. It is a study.Executor.
type Client struct {
	conn     *nats.Conn
	endpoint *link.Endpoint
	name     string // the address, without secrets
	build    build
	timing   timing
	roll     roll // at the start
	queue    *queue
	closing  sync.Once
}

// Connect fails within seconds unless there is a server, and a worker of this release and architecture.
func Connect(ctx context.Context, access Access) (*Client, error) {
	conn, err := access.connect(ctx, "spnsim client")
	if err != nil {
		return nil, err
	}
	c := &Client{conn: conn, name: Redact(access.URL), build: ownBuild(), timing: access.times()}
	if c.queue, err = newQueue(c); err == nil {
		c.endpoint, err = link.Listen(conn, c.timing.Timing, c.queue.answerClaim)
	}
	if err != nil {
		conn.Close()
		return nil, err
	}
	if c.roll, err = c.awaitWorkers(ctx, c.timing.start); err != nil {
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

// Run carries out a task: replications through the queue, and a single run with its LPs spread over the workers.
func (c *Client) Run(ctx context.Context, model *petri.Model, task study.Task, hooks study.Hooks) (*study.Summary, error) {
	var run *spread
	task.Engine.Platform, task.Engine.ClusterCores = c.name, c.roll.cores()
	task.Engine.Launch = func(config wire.Config) platform.Platform {
		run = newSpread(c, &task, config)
		return run
	}
	experiment, err := study.Prepare(model, &task)
	if err != nil {
		return nil, err
	}
	hooks.Executor = c
	summary, err := experiment.Run(ctx, hooks)
	if err != nil {
		return nil, err
	}
	if len(c.roll.others) > 0 {
		other := c.roll.others[0]
		summary.EngineNotes = append(summary.EngineNotes, fmt.Sprintf("%v is left out: %v", other, other.Build.admit(c.build)))
	}
	if run != nil {
		summary.EngineNotes = append(summary.EngineNotes, run.notes...)
		summary.Seconds, summary.LoadSeconds = summary.Seconds-run.loading.Seconds(), summary.LoadSeconds+run.loading.Seconds()
	} else if !c.queue.used() {
		summary.EngineNotes = append(summary.EngineNotes, "one LP needs no worker, so it ran on this machine")
	}
	return summary, nil
}
