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
	"unicode"

	"github.com/spnsim/spnsim/internal/cluster/link"
)

const (
	censusSubject = "spnsim.workers"
	// Nobody knows how many workers there are, so after the first answer the others get this long, and a few round trips.
	censusLinger = 40 * time.Millisecond
	// MaxCores is the most that one worker lends.
	MaxCores = 1 << 12
)

// card is a worker's answer to a census.
type card struct {
	Name  string // of its endpoint
	Host  string
	Build build
	Cores int
	Busy  int // the jobs and LPs that it has in hand
}

func (c card) String() string { return fmt.Sprintf("worker %s on %s", c.Name, printable(c.Host)) }

// printable makes another process's text safe for a terminal, and cuts it short.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return ' '
		}
		return r
	}, fmt.Sprintf("%.2000s", text))
}

// roll is the workers that answered a census.
type roll struct {
	workers []card // of this build, the least busy first
	others  []card
}

func (r *roll) cores() (cores int) {
	for _, worker := range r.workers {
		cores += worker.Cores
	}
	return cores
}

func (r *roll) add(answer []byte, own build) {
	var c card
	switch {
	case json.Unmarshal(answer, &c) != nil || !link.IsName(c.Name) || c.Cores < 1 || c.Cores > MaxCores:
	case c.Build != own:
		r.others = append(r.others, c)
	case !slices.ContainsFunc(r.workers, func(known card) bool { return known.Name == c.Name }):
		r.workers = append(r.workers, c)
	}
}

// census asks once who is there.
func (c *Client) census() (r roll) {
	answers, err := c.conn.SubscribeSync(c.conn.NewInbox())
	if err != nil {
		return r
	}
	defer answers.Unsubscribe() //nolint:errcheck // fails only on a closed connection
	began := time.Now()
	if c.conn.PublishRequest(censusSubject, answers.Subject, nil) != nil {
		return r
	}
	for deadline := began.Add(c.timing.request); ; {
		answer, err := answers.NextMsg(time.Until(deadline))
		if err != nil {
			break
		}
		if len(r.workers)+len(r.others) == 0 {
			deadline = time.Now().Add(censusLinger + min(3*time.Since(began), c.timing.request))
		}
		r.add(answer.Data, c.build)
	}
	slices.SortStableFunc(r.workers, func(a, b card) int { return cmp.Compare(a.Busy*b.Cores, b.Busy*a.Cores) })
	return r
}

// awaitWorkers repeats the census until a worker of this build answers, or the patience is spent.
func (c *Client) awaitWorkers(ctx context.Context, patience time.Duration) (roll, error) {
	for began := time.Now(); ; {
		r := c.census()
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

func (c *Client) noWorker(r roll) error {
	switch {
	case !c.conn.IsConnected():
		return c.noServer()
	case len(r.others) > 0:
		return fmt.Errorf("no worker at %s can take this run: %v refuses it: %w", c.name, r.others[0], r.others[0].Build.admit(c.build))
	}
	return fmt.Errorf(`no worker answers at %s; start one with "spnsim worker --nats %[1]s"`, c.name)
}

func (c *Client) noServer() error {
	return errors.New("the NATS server at " + c.name + " has gone and not come back; start it again, and go on with --resume if there is a checkpoint")
}
