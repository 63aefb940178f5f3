package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/lp"
)

const (
	// A state is kept no more often than leaves the run this many times what that took.
	keepShare = 100
	// maxLosses ends a run that loses worker after worker, and commits nothing between.
	maxLosses = 8
)

// remoteLPs is the platform.Platform of a run whose LPs are on workers.
// It keeps a committed state at intervals, and when a worker is lost it starts again from there on those that remain.
type remoteLPs struct {
	client      *Client
	config      wire.Config
	order       order
	coordinator *lp.Coordinator
	hosts       *hostGroup // nil before the first leg, and after a loss

	kept     *commit.State // its Time is negative for the initial marking
	keepNext time.Time
	losses   int    // since the firings were lostAt
	lostAt   uint64 // firings

	keptWork, lostWork []wire.Work // by LP: at the kept state, and that of the hosts before these
	loading, elapsed   time.Duration
	notes              []string
}

func newRemoteLPs(client *Client, task *study.Task, config wire.Config) *remoteLPs {
	lps := len(config.Program.Parts)
	s := &remoteLPs{client: client, config: config, kept: config.From, keptWork: make([]wire.Work, lps), lostWork: make([]wire.Work, lps)}
	if s.kept == nil {
		s.kept = &commit.State{Time: -1}
	}
	s.order = order{
		Build: client.build, Task: task, Cores: client.census.cores(), Fingerprint: config.Program.Fingerprint(), Seed: config.Seed,
		Tracing: config.Tracing, Arrivals: config.Arrivals, Aggressive: config.Aggressive,
		History: config.History, Interval: config.Interval,
	}
	return s
}

// Advance runs a leg, in as many pieces as there are states to keep.
func (s *remoteLPs) Advance(ctx context.Context, coordinator *lp.Coordinator, leg commit.Leg) error {
	began := time.Now()
	defer func() { s.elapsed += time.Since(began) }()
	s.coordinator = coordinator
	for {
		if err := s.finishLeg(ctx, coordinator.Open(leg)); err != nil {
			return err
		}
		stop := coordinator.Stop()
		if s.due() {
			if err := s.keep(); err != nil {
				return err
			}
		}
		next := slices.IndexFunc(leg.Marks, func(mark float64) bool { return mark > coordinator.Time() })
		if stop != commit.Interrupted || ctx.Err() != nil || next < 0 {
			return nil
		}
		leg.Marks = leg.Marks[next:]
	}
}

func (s *remoteLPs) due() bool { return time.Now().After(s.keepNext) }

// finishLeg holds rounds from a verdict on until the leg is done, whatever workers it loses.
func (s *remoteLPs) finishLeg(ctx context.Context, verdict *wire.Verdict) error {
	for {
		err := s.startHosts()
		if err == nil {
			err = s.rounds(ctx, verdict)
		}
		if err == nil {
			return nil
		}
		if err := s.recoverFrom(err); err != nil {
			return err
		}
		verdict = s.coordinator.Restart()
	}
}

// startHosts starts the LPs on workers, unless they run. It cannot be interrupted, since only LPs can bring a leg to the end of an instant.
func (s *remoteLPs) startHosts() (err error) {
	if s.hosts != nil {
		return nil
	}
	began, present := time.Now(), s.client.census
	if s.losses > 0 {
		present, err = s.client.awaitWorkers(context.Background(), s.client.timing.Outage)
		if err != nil {
			return fmt.Errorf("%s: %w", s.notes[len(s.notes)-1], err)
		}
	}
	s.hosts = dialHosts(s.client.endpoint, present.workers, s.order, &s.config, s.kept)
	if err := s.hosts.awaitReady(); err != nil {
		return err
	}
	workers := phrase.Count(len(s.hosts.workers), "worker")
	if s.losses == 0 {
		s.loading = time.Since(began)
		s.notes = append(s.notes, fmt.Sprintf("%d LPs started on %s", len(s.lostWork), workers))
	} else {
		s.notes[len(s.notes)-1] += fmt.Sprintf("; the run went on from time %.6g on %s", max(s.kept.Time, 0), workers)
	}
	s.keepNext = time.Now().Add(s.client.timing.keep)
	return nil
}

func (s *remoteLPs) rounds(ctx context.Context, verdict *wire.Verdict) (err error) {
	for done := false; ; {
		s.hosts.announce(verdict, done)
		if done {
			return nil
		}
		if err := s.hosts.collect(); err != nil {
			return err
		}
		for i, r := range s.hosts.reports {
			r.Work.Add(&s.lostWork[i])
		}
		verdict, done, err = s.coordinator.Round(s.hosts.reports, ctx.Err() != nil || s.due())
		if err != nil {
			return err
		}
	}
}

// recoverFrom lets the hosts go, and returns nil if others may do better.
func (s *remoteLPs) recoverFrom(err error) error {
	s.Close()
	if errors.Is(err, link.ErrNoServer) {
		return s.client.noServer()
	}
	if _, ok := errors.AsType[*loss](err); !ok {
		return err
	}
	if refusal := s.client.refusal(); refusal != nil { // the worker is not to blame
		return refusal
	}
	if firings := s.coordinator.Totals().Firings; firings > s.lostAt {
		s.losses, s.lostAt = 0, firings
	}
	s.losses++
	if s.losses > maxLosses {
		return fmt.Errorf("the run was started %d times without getting further: %w", s.losses, err)
	}
	s.notes = append(s.notes, err.Error())
	// What was committed after the kept state will be committed again, so it counts as wasted.
	_, work := s.coordinator.Work()
	for i := range work {
		s.lostWork[i] = work[i]
		s.lostWork[i].Committed = s.keptWork[i].Committed
	}
	return nil
}

// keep brings the kept state up to the end of the last leg.
func (s *remoteLPs) keep() error {
	for s.coordinator != nil && s.kept.Time < s.coordinator.Time() {
		began := time.Now()
		state, err := s.hosts.save(s.coordinator.Time())
		if err == nil {
			_, work := s.coordinator.Work()
			copy(s.keptWork, work)
			s.kept = state
			s.keepNext = time.Now().Add(max(s.client.timing.keep, keepShare*time.Since(began)))
			return nil
		}
		if err := s.recoverFrom(err); err != nil {
			return err
		}
		if err := s.finishLeg(context.Background(), s.coordinator.Restart()); err != nil {
			return err
		}
	}
	s.keepNext = time.Now().Add(s.client.timing.keep)
	return nil
}

// Save gives the state between two legs.
func (s *remoteLPs) Save(state *commit.State) error {
	if err := s.keep(); err != nil {
		return err
	}
	state.Marking, state.Timers, state.Clocks = slices.Clone(s.kept.Marking), slices.Clone(s.kept.Timers), slices.Clone(s.kept.Clocks)
	return nil
}

// Elapsed returns the seconds spent in legs.
func (s *remoteLPs) Elapsed() float64 { return s.elapsed.Seconds() }

// Close lets the workers go.
func (s *remoteLPs) Close() {
	if s.hosts != nil {
		s.hosts.close()
		s.hosts = nil
	}
}
