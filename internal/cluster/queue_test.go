package cluster

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/dev/natstest"
	"github.com/spnsim/spnsim/petri"
)

func (s *site) emptyQueue() {
	s.t.Helper()
	js, err := jetstream.New(s.Connect())
	must(s.t, err)
	eventually(s.t, "the queue is empty", func() bool {
		stream, err := js.Stream(s.t.Context(), streamName)
		return err == nil && stream.CachedInfo().State.Msgs == 0
	})
}

func tokens(most int) study.Axis {
	axis := study.Axis{Name: "tokens"}
	for n := range most {
		axis.Values = append(axis.Values, strconv.Itoa(n+1))
	}
	return axis
}

// sameSweep has more points than the client has slots, so that much is yet to do when each is first called.
func (s *site) sameSweep(each func(point int)) {
	s.t.Helper()
	task, axis := builtIn("cycle", 2000), tokens(3*minSlots)
	task.Settings.Replications = 2
	got, err := sweep(s.t.Context(), s.t, s.connect(), task, axis, each)
	must(s.t, err)
	want, err := sweep(s.t.Context(), s.t, new(study.Local), task, axis, func(int) {})
	if must(s.t, err); !slices.Equal(got, want) {
		s.t.Errorf("the %d points differ from the %d of a local sweep", len(got), len(want))
	}
}

func TestReplicationsGiveTheLocalResult(t *testing.T) {
	s := newSite(t, 2)
	c := s.connect()
	task := builtIn("kanban", 200)
	task.Settings.Replications, task.Settings.All = 40, true
	if got := same(t, c, task, study.Study{}); got.Engine.Platform != s.URL() || !c.queue.used() {
		t.Errorf("they ran on %s", got.Engine.Platform)
	}
	task.Settings.Replications, task.Settings.Precision, task.Settings.Warmup, task.Settings.AutoWarmup = 4, 0.2, nil, true
	same(t, c, onLPs(task, "timewarp", 2), study.Study{})
	c.Close()
	s.idle()
	s.emptyQueue()
}

func TestWorkersComeAndGo(t *testing.T) {
	s := newSite(t, 2)
	s.sameSweep(func(point int) {
		if point < 4 {
			s.remove(point%2 == 0)
			s.add(WorkerOptions{})
		}
	})
}

func TestJobOfAKilledWorkerIsRedone(t *testing.T) {
	s := newSite(t, 1)
	c, task := s.connect(), builtIn("cycle", 20)
	task.Engine.Grain = 10 * time.Millisecond
	outcomes := make(chan study.Outcome)
	go func() {
		out, _ := c.Execute(t.Context(), study.Job{Task: &task})
		outcomes <- out
	}()
	eventually(t, "the job is under way", func() bool { p := c.queue.pending(1); return p != nil && p.holders.Load() > 0 })
	s.remove(true)
	s.add(WorkerOptions{})
	if out := <-outcomes; out.Summary == nil || out.Summary.Stop != "until" {
		t.Errorf("got %+v", out)
	}
}

func TestSweepOutlivesARestartOfTheServer(t *testing.T) {
	s := newSite(t, 2)
	s.sameSweep(func(point int) {
		if point == 0 {
			s.Restart()
		}
	})
}

func TestLossAndRepetitionOfMessagesChangeNoSweep(t *testing.T) {
	s := newSite(t, 2)
	s.Lose("spnsim.link.>", 5)
	s.Lose(jobsPrefix+">", 10)
	s.Repeat("spnsim.*.>", 3)
	s.sameSweep(func(int) {})
}

func TestErrorOfAPointComesBackAsItIs(t *testing.T) {
	s := newSite(t, 1)
	task, axis := builtIn("cycle", 10), study.Axis{Name: "tokens", Values: []string{"1", "-1"}}
	_, want := sweep(t.Context(), t, new(study.Local), task, axis, func(int) {})
	points, err := sweep(t.Context(), t, s.connect(), task, axis, func(int) {})
	if _, input := errors.AsType[*petri.Error](err); !input || len(points) != 1 || err.Error() != want.Error() {
		t.Errorf("got %d points and %v, not %v", len(points), err, want)
	}
}

// endless starts a sweep that no worker can finish, and waits until one is at it.
func (s *site) endless(ctx context.Context, c *Client) <-chan error {
	ended := make(chan error, 1)
	go func() {
		_, err := sweep(ctx, s.t, c, builtIn("cycle", 1e15), tokens(minSlots), func(int) {})
		ended <- err
	}()
	eventually(s.t, "a job is under way", func() bool { return s.workers[0].busy.Load() > 0 })
	return ended
}

func TestInterruptedOrKilledSweepLeavesNothing(t *testing.T) {
	s := newSite(t, 1)
	s.access.timing.Outage = 200 * time.Millisecond
	ctx, interrupt := context.WithCancel(t.Context())
	c := s.connect()
	ended := s.endless(ctx, c)
	interrupt()
	must(t, <-ended)
	c.Close()
	s.idle()
	s.emptyQueue()

	c = s.connect()
	ended = s.endless(t.Context(), c)
	c.conn.Close()
	wantError(t, <-ended, "has gone")
	s.emptyQueue()
	s.idle()
}

func TestSweepWithoutWorkersLeftIsAnError(t *testing.T) {
	s := newSite(t, 1)
	s.access.timing.Outage = 200 * time.Millisecond
	ended := s.endless(t.Context(), s.connect())
	s.remove(true)
	wantError(t, <-ended, "no worker answers")
}

func TestWorkersOnDifferentServersOfACluster(t *testing.T) {
	t.Parallel()
	s := &site{t: t}
	for i, member := range natstest.Cluster(t) {
		s.Server, s.access = member, Access{URL: member.URL(), timing: quick}
		// Subscriptions take a while to reach the other servers, and JetStream drops requests until it has a leader.
		if s.access.timing.Absent, s.access.timing.request = quick.Silent, time.Second; i < 2 {
			s.add(WorkerOptions{})
		}
	}
	s.sameSweep(func(int) {})
	same(t, s.connect(), onLPs(builtIn("torus", 100, "n=6"), "timewarp", 2), study.Study{})
}

func TestQueueNeedsJetStream(t *testing.T) {
	s := newSite(t, 1, func(o *server.Options) { o.JetStream = false })
	_, err := sweep(t.Context(), t, s.connect(), builtIn("cycle", 10), tokens(2), func(int) {})
	wantError(t, err, "has no JetStream")
}

func TestJobTakenAheadGoesToAnIdleWorker(t *testing.T) {
	s := newSite(t, 1)
	ctx, interrupt := context.WithCancel(t.Context())
	c, ended := s.connect(), make(chan error)
	go func() {
		_, err := sweep(ctx, t, c, builtIn("cycle", 1e15), tokens(2), func(int) {})
		ended <- err
	}()
	eventually(t, "a job is under way", func() bool { return len(s.workers[0].occupied) > 0 })
	late := s.add(WorkerOptions{})
	eventually(t, "the other job is", func() bool { return len(late.occupied) > 0 })
	interrupt()
	must(t, <-ended)
}
