package cluster

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/kernel/fire"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// crew is the workers that host a run's LPs, from one start until the run ends or one of them is lost.
type crew struct {
	config  *wire.Config
	workers []card
	bounds  []int
	links   []*link.Link
	answers chan answer
	reports []*wire.Report // by LP
}

// answer is a host's message, or the end of its link.
type answer struct {
	host    int
	message []byte
	err     error
}

// loss is the failure of one worker, after which the run can go on without it.
type loss struct {
	worker card
	cause  error
}

func (l *loss) Error() string { return fmt.Sprintf("%v was lost: %v", l.worker, l.cause) }
func (l *loss) Unwrap() error { return l.cause }

// share gives each of the first workers a run of LPs, in proportion to its cores and at least one.
func share(workers []card, lps int) (bounds []int) {
	counts := slices.Repeat([]int{1}, min(len(workers), lps))
	for range lps - len(counts) {
		best := 0
		for i := range counts {
			if (counts[i]+1)*workers[best].Cores < (counts[best]+1)*workers[i].Cores {
				best = i
			}
		}
		counts[best]++
	}
	bounds = []int{0}
	for i, count := range counts {
		bounds = append(bounds, bounds[i]+count)
	}
	return bounds
}

// hire sends workers their orders, and the state to start from.
func hire(endpoint *link.Endpoint, workers []card, o order, config *wire.Config, from *commit.State) *crew {
	o.Bounds, o.Conversation = share(workers, len(config.Program.Parts)), link.NewConversation()
	hosts := len(o.Bounds) - 1
	// Each host has room for an answer, a failure, and the end of its link.
	c := &crew{config: config, workers: workers[:hosts], bounds: o.Bounds, answers: make(chan answer, 4*hosts)}
	for range config.Program.Parts {
		c.reports = append(c.reports, new(wire.Report))
	}
	for host, worker := range c.workers {
		o.Hosts = append(o.Hosts, worker.Name)
		l := endpoint.Dial(worker.Name, func(message []byte) error {
			if len(c.answers) >= 3*hosts {
				return errors.New("it talks out of turn")
			}
			c.answers <- answer{host: host, message: message}
			return nil
		})
		c.links = append(c.links, l)
		go func() {
			<-l.Done()
			c.answers <- answer{host: host, err: l.Err()}
		}()
	}
	c.tell(asJSON(orderKind, o))
	c.tell(encode(stateKind, func(out *codec) { out.state(from) }))
	return c
}

func (c *crew) tell(message []byte) {
	for _, l := range c.links {
		l.Send(message)
	}
}

func (c *crew) dismiss() {
	for _, l := range c.links {
		l.Close()
	}
}

// hear takes one answer of a kind from each host, in any order. take is told which hosts have answered.
func (c *crew) hear(want kind, take func(host int, body []byte, heard []bool) error) error {
	heard := make([]bool, len(c.links))
	for range heard {
		a := <-c.answers
		k, body := open(a.message)
		var said failure
		switch err := a.err; {
		case err != nil:
		case k == refusalKind && fromJSON(a.message, k, &said) == nil:
			return fmt.Errorf("%v refuses the run: %w", c.workers[a.host], &said)
		case k == troubleKind && fromJSON(a.message, k, &said) == nil:
			a.err = &said
		case k != want || heard[a.host]:
			a.err = errMalformed
		default:
			heard[a.host] = true
			a.err = take(a.host, body, heard)
		}
		if a.err != nil {
			return &loss{c.workers[a.host], a.err}
		}
	}
	return nil
}

func (c *crew) awaitReady() error {
	return c.hear(readyKind, func(int, []byte, []bool) error { return nil })
}

func (c *crew) announce(verdict *wire.Verdict, done bool) {
	c.tell(encode(verdictKind, func(out *codec) { out.verdict(verdict, &done) }))
}

// collect fills the reports. A host sends its own as soon as its LPs are ready for a round, so a barrier costs one round trip.
func (c *crew) collect() error {
	called := false
	return c.hear(reportsKind, func(host int, body []byte, heard []bool) error {
		lps, insist := spanOf(c.bounds, host), false
		err := decode(body, func(in *codec) { in.reports(c.reports[lps.first:lps.end], &insist) })
		for lp := lps.first; lp < lps.end && err == nil; lp++ {
			err = vetReport(c.reports[lp], lp, c.config)
		}
		for other, l := range c.links {
			if insist && !called && !heard[other] {
				l.Send([]byte{byte(callKind)})
			}
		}
		called = called || insist
		return err
	})
}

// save fetches the state between two legs.
func (c *crew) save(time float64) (*commit.State, error) {
	state := &commit.State{Time: time, Marking: make([]int64, len(c.config.Program.Net.Places))}
	c.tell([]byte{byte(saveKind)})
	err := c.hear(stateKind, func(_ int, body []byte, _ []bool) error {
		part := commit.State{Marking: state.Marking}
		err := decode(body, func(in *codec) { in.state(&part) })
		state.Timers, state.Clocks = append(state.Timers, part.Timers...), append(state.Clocks, part.Clocks...)
		return err
	})
	if err != nil {
		return nil, err
	}
	fire.SortState(state)
	if err := c.config.Program.CheckState(state); err != nil {
		return nil, &loss{c.workers[0], err}
	}
	return state, nil
}
