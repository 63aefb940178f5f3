package cluster

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// hostGroup is the workers that host a run's LPs, from one start until the run ends or one of them is lost.
type hostGroup struct {
	config  *wire.Config
	workers []workerInfo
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
	worker workerInfo
	cause  error
}

func (l *loss) Error() string { return fmt.Sprintf("%v was lost: %v", l.worker, l.cause) }
func (l *loss) Unwrap() error { return l.cause }

// share gives each of the first workers a run of LPs, in proportion to its cores and at least one.
func share(workers []workerInfo, lps int) (bounds []int) {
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

// dialHosts sends workers their orders, and the state to start from.
func dialHosts(endpoint *link.Endpoint, workers []workerInfo, o order, config *wire.Config, from *commit.State) *hostGroup {
	o.Bounds = share(workers, len(config.Program.Parts))
	o.Conversation = link.NewConversation()
	hosts := len(o.Bounds) - 1
	// Each host has room for an answer, a failure, and the end of its link.
	g := &hostGroup{config: config, workers: workers[:hosts], bounds: o.Bounds, answers: make(chan answer, 4*hosts)}
	for range config.Program.Parts {
		g.reports = append(g.reports, new(wire.Report))
	}
	for host, worker := range g.workers {
		o.Hosts = append(o.Hosts, worker.Name)
		l := endpoint.Dial(worker.Name, func(message []byte) error {
			if len(g.answers) >= 3*hosts {
				return errors.New("it talks out of turn")
			}
			g.answers <- answer{host: host, message: message}
			return nil
		})
		g.links = append(g.links, l)
		go func() {
			<-l.Done()
			g.answers <- answer{host: host, err: l.Err()}
		}()
	}
	g.tell(asJSON(orderKind, o))
	g.tell(encode(stateKind, func(out *codec) { out.state(from) }))
	return g
}

func (g *hostGroup) tell(message []byte) {
	for _, l := range g.links {
		l.Send(message)
	}
}

func (g *hostGroup) close() {
	for _, l := range g.links {
		l.Close()
	}
}

// hear takes one answer of a kind from each host, in any order. take is told which hosts have answered.
func (g *hostGroup) hear(want kind, take func(host int, body []byte, heard []bool) error) error {
	heard := make([]bool, len(g.links))
	for range heard {
		a := <-g.answers
		k, body := open(a.message)
		var said failure
		switch err := a.err; {
		case err != nil:
		case k == refusalKind && fromJSON(a.message, k, &said) == nil:
			return fmt.Errorf("%v refuses the run: %w", g.workers[a.host], &said)
		case k == troubleKind && fromJSON(a.message, k, &said) == nil:
			a.err = &said
		case k != want || heard[a.host]:
			a.err = errMalformed
		default:
			heard[a.host] = true
			a.err = take(a.host, body, heard)
		}
		if a.err != nil {
			return &loss{g.workers[a.host], a.err}
		}
	}
	return nil
}

func (g *hostGroup) awaitReady() error {
	return g.hear(readyKind, func(int, []byte, []bool) error { return nil })
}

func (g *hostGroup) announce(verdict *wire.Verdict, done bool) {
	g.tell(encode(verdictKind, func(out *codec) { out.verdict(verdict, &done) }))
}

// collect fills the reports. A host sends its own as soon as its LPs are ready for a round, so a barrier costs one round trip.
func (g *hostGroup) collect() error {
	called := false
	return g.hear(reportsKind, func(host int, body []byte, heard []bool) error {
		lps, insist := spanOf(g.bounds, host), false
		err := decode(body, func(in *codec) { in.reports(g.reports[lps.first:lps.end], &insist) })
		for lp := lps.first; lp < lps.end && err == nil; lp++ {
			err = vetReport(g.reports[lp], lp, g.config)
		}
		for other, l := range g.links {
			if insist && !called && !heard[other] {
				l.Send([]byte{byte(callKind)})
			}
		}
		called = called || insist
		return err
	})
}

// save fetches the state between two legs.
func (g *hostGroup) save(time float64) (*commit.State, error) {
	state := &commit.State{Time: time, Marking: make([]int64, len(g.config.Program.Net.Places))}
	g.tell([]byte{byte(saveKind)})
	err := g.hear(stateKind, func(_ int, body []byte, _ []bool) error {
		part := commit.State{Marking: state.Marking}
		err := decode(body, func(in *codec) { in.state(&part) })
		state.Timers, state.Clocks = append(state.Timers, part.Timers...), append(state.Clocks, part.Clocks...)
		return err
	})
	if err != nil {
		return nil, err
	}
	state.Sort()
	if err := g.config.Program.CheckState(state); err != nil {
		return nil, &loss{g.workers[0], err}
	}
	return state, nil
}
