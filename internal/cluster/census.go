package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/support/option"
)

const (
	censusSubject = "spnsim.workers"
	// After the first answer, workers that the others have not heard of get this long.
	censusLinger = 10 * time.Millisecond
	// MaxCores is the most that one worker lends.
	MaxCores = 1 << 12
)

// workerInfo is a worker's answer to a census.
type workerInfo struct {
	Name  string // of its endpoint
	Host  string
	Build build
	Cores int
	Busy  int // the jobs and LPs that it has in hand
	Knows int // the size of its roster
}

func (c workerInfo) String() string { return fmt.Sprintf("worker %s on %s", c.Name, relayed(c.Host)) }

// census is the workers that answered a census.
type census struct {
	workers []workerInfo // of this build, the least busy first
	others  []workerInfo
	known   int // the most workers that any has heard of
}

func (r *census) size() int { return len(r.workers) + len(r.others) }

func (r *census) cores() (cores int) {
	for _, worker := range r.workers {
		cores += worker.Cores
	}
	return cores
}

func (r *census) add(answer []byte, own build) {
	var c workerInfo
	if json.Unmarshal(answer, &c) != nil || !link.IsName(c.Name) || c.Cores < 1 || c.Cores > MaxCores {
		return
	}
	list := &r.workers
	if c.Build != own {
		list = &r.others
	}
	if !slices.ContainsFunc(*list, func(known workerInfo) bool { return known.Name == c.Name }) {
		*list = append(*list, c)
		r.known = max(r.known, c.Knows)
	}
}

// takeCensus asks once who is there.
func (c *Client) takeCensus() (r census) {
	answers, err := c.conn.SubscribeSync(c.conn.NewInbox())
	if err != nil {
		return r
	}
	defer answers.Unsubscribe() //nolint:errcheck // fails only on a closed connection
	if c.conn.PublishRequest(censusSubject, answers.Subject, nil) != nil {
		return r
	}
	var first time.Time
	for deadline := time.Now().Add(c.timing.request); ; {
		answer, err := answers.NextMsg(time.Until(deadline))
		if err != nil {
			break
		}
		r.add(answer.Data, c.build)
		if first.IsZero() {
			first = time.Now()
		}
		deadline = first.Add(censusLinger)
		if r.size() < r.known {
			deadline = first.Add(c.timing.latecomer)
		}
	}
	if r.size() < r.known { // some have gone, and the next census need not wait for them
		var names []string
		for _, worker := range slices.Concat(r.workers, r.others) {
			names = append(names, worker.Name)
		}
		_ = c.conn.Publish(presentSubject, []byte(strings.Join(names, " ")))
	}
	slices.SortStableFunc(r.workers, func(a, b workerInfo) int { return cmp.Compare(a.Busy*b.Cores, b.Busy*a.Cores) })
	return r
}

// awaitWorkers repeats the census until a worker of this build answers, or the patience is spent.
func (c *Client) awaitWorkers(ctx context.Context, patience time.Duration) (census, error) {
	for began := time.Now(); ; {
		r := c.takeCensus()
		switch {
		case len(r.workers) > 0:
			return r, nil
		case time.Since(began) >= patience || c.conn.IsClosed():
			return r, c.noWorker(r)
		case !sleep(ctx, c.timing.retry):
			return r, ctx.Err()
		}
	}
}

func (c *Client) noWorker(r census) error {
	switch refusal := c.refusal(); {
	case !c.conn.IsConnected():
		return c.noServer()
	case refusal != nil:
		return refusal
	case len(r.others) > 0:
		return fmt.Errorf("no worker at %s can take this run: %v refuses it: %w", c.name, r.others[0], r.others[0].Build.admit(c.build))
	}
	return option.Errorf(`no worker answers at %s; start one with "spnsim worker %v %s"`, c.name, option.Server, c.name)
}

// refusal returns what the server has denied the client, or nil.
func (c *Client) refusal() error {
	err := c.incidents.refused(c.conn)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, nats.ErrPermissionViolation):
		return forbidden(c.name, err)
	}
	return fmt.Errorf("the NATS server at %s allows too few subscriptions (%w); a client needs 3", c.name, err)
}

func forbidden(address string, violation error) error {
	return fmt.Errorf("the NATS server at %s forbids a subject (%w); allow spnsim.>, _INBOX.> and $JS.>", address, violation)
}

func (c *Client) noServer() error {
	if last := c.conn.LastError(); refusesCredentials(last) {
		return fmt.Errorf("the NATS server at %s no longer takes the credentials: %w", c.name, last)
	}
	if rejection := c.incidents.rejected(); rejection != nil {
		return fmt.Errorf("the NATS server at %s cannot be joined again: %w", c.name, rejection)
	}
	return option.Errorf("the NATS server at %s has gone and not come back; start it again, and go on with %v if there is a checkpoint",
		c.name, option.Resume)
}
