package cluster

import (
	"bytes"
	"context"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/dev/natstest"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/nets"
)

// quick notices at once what is certain, and is patient wherever a busy machine could mislead it.
var quick = timing{
	Timing: link.Timing{Tick: 4 * time.Millisecond, Beat: 20 * time.Millisecond, Absent: 100 * time.Millisecond,
		Silent: 20 * time.Second, Outage: 20 * time.Second},
	start: 20 * time.Second, latecomer: 30 * time.Millisecond, retry: 10 * time.Millisecond,
	redo: 300 * time.Millisecond, request: 5 * time.Second, keep: 20 * time.Millisecond,
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(option.TextOf(err).In(option.Flags), words) {
		t.Errorf("got %v, not an error with %q", err, words)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// site is a server and its workers.
type site struct {
	*natstest.Server
	t       *testing.T
	access  Access
	workers []*Worker
}

func newSite(t *testing.T, workers int, changes ...func(*server.Options)) *site {
	t.Parallel()
	s := &site{Server: natstest.Start(t, changes...), t: t}
	s.access = Access{URL: s.URL(), timing: quick}
	for range workers {
		s.add(WorkerOptions{})
	}
	return s
}

func (s *site) add(options WorkerOptions) *Worker {
	options.Access, options.Cores = s.access, max(options.Cores, 1)
	w, err := StartWorker(s.t.Context(), options)
	must(s.t, err)
	stopped := make(chan error, 1)
	go func() { stopped <- w.Wait() }()
	s.t.Cleanup(func() { must(s.t, <-stopped) })
	s.workers = append(s.workers, w)
	return w
}

// remove stops the oldest worker. If it is killed, it tells nobody.
func (s *site) remove(killed bool) {
	w := s.workers[0]
	if s.workers = s.workers[1:]; killed {
		w.conn.Close()
	}
	w.stop(errStopped)
}

// connect waits until the census has found every worker.
func (s *site) connect() *Client {
	c, err := Connect(s.t.Context(), s.access)
	must(s.t, err)
	s.t.Cleanup(c.Close)
	for c.census.size() < len(s.workers) {
		c.census = c.takeCensus()
	}
	return c
}

// idle waits until the workers have let go of everything.
func (s *site) idle() {
	s.t.Helper()
	for _, w := range s.workers {
		eventually(s.t, "the workers are idle", func() bool { return w.busy.Load() == 0 && w.endpoint.Links() == 0 })
	}
}

func builtIn(name string, until float64, set ...string) study.Task {
	source, _ := nets.Source(name)
	task := study.Task{File: name, Source: string(source), Settings: study.Settings{Until: &until, Warmup: new(0.0), Set: map[string]string{}}}
	for _, assignment := range set {
		param, value, _ := strings.Cut(assignment, "=")
		task.Settings.Set[param] = value
	}
	return task
}

func onLPs(task study.Task, protocol string, lps int) study.Task {
	task.Engine.Protocol, task.Engine.LPs = protocol, lps
	return task
}

func runOn(ctx context.Context, executor study.Executor, task study.Task, s study.Study) (*study.Summary, error) {
	s.Executor = executor
	return s.Run(ctx, task)
}

// answerOf leaves out how a summary came about.
func answerOf(t *testing.T, summary *study.Summary) string {
	t.Helper()
	bare := *summary
	bare.Engine, bare.EngineNotes, bare.Seconds, bare.LoadSeconds = engine.Stats{}, nil, 0, 0
	text, err := json.Marshal(bare)
	must(t, err)
	return string(text)
}

// same runs a task on the cluster and here, and expects one answer and, of a single run, one trace.
func same(t *testing.T, c *Client, task study.Task, around study.Study) *study.Summary {
	t.Helper()
	var trace, wantTrace bytes.Buffer
	var local study.Study
	if task.Settings.Replications < 2 {
		around.Observer.Trace, local.Observer.Trace = &trace, &wantTrace
	}
	got, err := runOn(t.Context(), c, task, around)
	must(t, err)
	task.Engine = engine.Options{Protocol: "sequential"}
	want, err := runOn(t.Context(), new(study.Local), task, local)
	must(t, err)
	if a, b := answerOf(t, got), answerOf(t, want); a != b || want.Firings == 0 {
		t.Errorf("%s under %s gives\n%.600s\nand not\n%.600s", task.File, got.Engine.Protocol, a, b)
	}
	if trace.String() != wantTrace.String() {
		t.Errorf("%s under %s: the traces differ, with %d and %d bytes", task.File, got.Engine.Protocol, trace.Len(), wantTrace.Len())
	}
	return got
}

// sweep calls each as every point is handed on.
func sweep(ctx context.Context, t *testing.T, executor study.Executor, task study.Task, axis study.Axis,
	each func(point int)) (answers []string, _ error) {
	err := study.Study{Executor: executor}.Sweep(ctx, task, study.Grid{Axes: []study.Axis{axis}}, func(_ []string, point *study.Summary) error {
		each(len(answers))
		answers = append(answers, answerOf(t, point))
		return nil
	})
	return answers, err
}
