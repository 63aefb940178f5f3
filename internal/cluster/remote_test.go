package cluster

import (
	"bytes"
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/run/protocol"
	"github.com/spnsim/spnsim/petri"
)

func TestEveryProtocolGivesTheSequentialTrace(t *testing.T) {
	s := newSite(t, 1, func(o *server.Options) { o.JetStream, o.MaxPayload = false, 4096 })
	s.add(WorkerOptions{Cores: 2})
	c := s.connect()
	for i, protocol := range protocol.Names() {
		task := onLPs(builtIn("torus", 40, "n=6"), protocol, 2+i%4)
		task.Engine.Cancel = []string{"lazy", "aggressive"}[i%2]
		got := same(t, c, task, study.Study{})
		if spread := slices.ContainsFunc(got.EngineNotes,
			func(note string) bool { return strings.HasSuffix(note, "on 2 workers") }); spread == (protocol == "sequential") {
			t.Errorf("%s: %q", protocol, got.EngineNotes)
		}
	}
	s.idle()
}

func TestShareFollowsTheCores(t *testing.T) {
	for lps, want := range map[int][]int{2: {0, 1, 2}, 3: {0, 1, 2, 3}, 7: {0, 1, 5, 7}, 14: {0, 2, 10, 14}} {
		if got := share([]workerInfo{{Cores: 1}, {Cores: 4}, {Cores: 2}}, lps); !slices.Equal(got, want) {
			t.Errorf("%d LPs: got %v, not %v", lps, got, want)
		}
	}
}

// atRounds calls act at each of some GVT rounds.
func atRounds(act func(), rounds ...int) study.Study {
	round := 0
	return study.Study{Observer: study.Observer{Progress: func(study.Progress) {
		if round++; slices.Contains(rounds, round) {
			act()
		}
	}}}
}

func losses(summary *study.Summary) int {
	return strings.Count(strings.Join(summary.EngineNotes, "\n"), "the run went on")
}

// chain spends each instant on more firings than the history holds, so that a worker is lost in the middle of one.
const chain = `
places: {Tick: 1, A: 0, B: 0, Fuel: 0}
transitions:
  tick: {in: Tick, out: {Tick: 1, Fuel: 50}, delay: 1}
  start: {in: Fuel, out: A, delay: immediate}
  pass: {in: A, out: B, delay: immediate}
  end: {in: B, delay: immediate}
measures: {ends: count(end), waiting: mean(B)}
`

func TestEachFiringCountsOnceThroughLosses(t *testing.T) {
	s := newSite(t, 2)
	c := s.connect()
	counted := builtIn("torus", 1e9, "n=6")
	counted.Settings.Firings = 1500
	tasks := []study.Task{builtIn("torus", 600, "n=6"), counted, {File: "chain", Source: chain, Settings: study.Settings{Until: new(10.0)}}}
	seeds := uint64(3)
	if os.Getenv("SPNSIM_LONG") != "" {
		seeds = 150
	}
	for seed := range seeds {
		tasks = append(tasks,
			study.Task{File: "random", Source: netgen.Random(seed, netgen.Options{Without: netgen.Leaks}),
				Settings: study.Settings{Firings: 1500, All: true}})
	}
	lost := 0
	for i, task := range tasks {
		task = onLPs(task, []string{"timewarp", "auto", "btw", "buckets", "bsp", "padoc", "btb"}[i%7], 3)
		task.Engine.Tuning.History = 16
		c.census = s.connect().census
		around := atRounds(func() { s.remove(false); s.add(WorkerOptions{}) }, 1+i%5, 19+i%9, 20+i%9, 41+i%31)
		if task.Engine.Send = []string{"firing", "early"}[i/2%2]; i%2 == 0 { // so that there are states to go back to
			around.Checkpoints.Save, around.Checkpoints.Every = func(study.Saved) error { return nil }, time.Millisecond
		}
		lost += losses(same(t, c, task, around))
	}
	if lost < len(tasks) {
		t.Errorf("only %d workers were lost", lost)
	}
}

func TestRunGoesOnWithoutAKilledWorker(t *testing.T) {
	s := newSite(t, 3)
	task, saves := onLPs(builtIn("torus", 1000, "n=8"), "timewarp", 4), 0
	task.Engine.Tuning.History = 64
	around := atRounds(func() { s.remove(true) }, 30)
	around.Checkpoints.Every, around.Checkpoints.Save = time.Nanosecond, func(study.Saved) error {
		if saves++; saves == 3 { // between two legs
			s.remove(true)
		}
		return nil
	}
	got := same(t, s.connect(), task, around)
	if notes := strings.Join(got.EngineNotes, "\n"); losses(got) < 2 || !strings.HasSuffix(notes, "on 1 worker") ||
		got.Engine.Committed != 2*int64(got.Firings) {
		t.Errorf("%d steps were committed for %d firings, with these notes:\n%s", got.Engine.Committed, got.Firings, notes)
	}
}

func TestLossAndRepetitionOfMessagesChangeNoRun(t *testing.T) {
	s := newSite(t, 2)
	s.Lose("spnsim.link.>", 3)
	s.Repeat("spnsim.link.>", 5)
	if got := same(t, s.connect(), onLPs(builtIn("torus", 300, "n=8"), "timewarp", 3), study.Study{}); losses(got) > 0 {
		t.Errorf("the run was started again: %q", got.EngineNotes)
	}
}

func TestRunOutlivesARestartOfTheServer(t *testing.T) {
	s := newSite(t, 2)
	restarts := 0
	same(t, s.connect(), onLPs(builtIn("torus", 1000, "n=8"), "timewarp", 2), atRounds(func() { s.Restart(); restarts++ }, 3))
	if restarts != 1 {
		t.Errorf("there were %d restarts", restarts)
	}
}

func TestLosingTheLastWorkerOrTheServerIsAnError(t *testing.T) {
	s := newSite(t, 1)
	s.access.timing.Outage = 200 * time.Millisecond
	task := onLPs(builtIn("torus", 1e9, "n=4"), "timewarp", 2)
	_, err := runOn(t.Context(), s.connect(), task, atRounds(func() { s.remove(true) }, 2))
	wantError(t, err, "was lost: it has gone: no worker answers")
	s.add(WorkerOptions{})
	_, err = runOn(t.Context(), s.connect(), task, atRounds(s.Stop, 2))
	wantError(t, err, "has gone and not come back")
	s.idle()
}

func TestInterruptedRunResumesElsewhere(t *testing.T) {
	s := newSite(t, 2)
	task := onLPs(builtIn("stations", 300), "timewarp", 3)
	task.Engine.Tuning.History = 32
	ctx, interrupt := context.WithCancel(t.Context())
	around, saved := atRounds(interrupt, 8), study.Checkpoint{Task: task}
	around.Checkpoints.Every, around.Checkpoints.Save = time.Hour, func(now study.Saved) error { saved.Saved = now; return nil }
	c := s.connect()
	part, err := runOn(ctx, c, task, around)
	must(t, err)
	rest, err := runOn(t.Context(), c, onLPs(task, "btb", 2), study.Study{Checkpoints: study.Checkpoints{From: &saved}})
	must(t, err)
	if whole := same(t, c, task, study.Study{}); !part.Interrupted() || part.Firings == 0 || answerOf(t, rest) != answerOf(t, whole) {
		t.Errorf("it stopped on %s after %d firings, and then came to %d of %d", part.Stop, part.Firings, rest.Firings, whole.Firings)
	}
}

func TestArrivalsComeFromWorkers(t *testing.T) {
	s := newSite(t, 2)
	var arrivals bytes.Buffer
	got := same(t, s.connect(), onLPs(builtIn("cycle", 100), "padoc:mean", 2), study.Study{Observer: study.Observer{Arrivals: &arrivals}})
	if rows := strings.Count(arrivals.String(), "\n") - 1; int64(rows) != got.Engine.Messages {
		t.Errorf("%d rows for %d messages", rows, got.Engine.Messages)
	}
}

func TestFaultOfTheNetEndsTheRun(t *testing.T) {
	s := newSite(t, 2)
	task := onLPs(study.Task{File: "loop",
		Source: "places: {A: 1, B: 0}\ntransitions: {T: {in: A, out: B, delay: immediate}, U: {in: B, out: A, delay: immediate}}"}, "timewarp", 2)
	task.Engine.MaxChain = 50
	_, err := runOn(t.Context(), s.connect(), task, study.Study{})
	if _, input := errors.AsType[*petri.Error](err); input {
		t.Errorf("%v is taken for bad input", err)
	}
	wantError(t, err, "--max-chain")
	s.idle()
}

func TestRunsShareAClusterAndLeaveNothing(t *testing.T) {
	s := newSite(t, 2)
	var runs sync.WaitGroup
	for seed := range uint64(4) {
		task, c := onLPs(builtIn("torus", 200, "n=6"), "timewarp", 2), s.connect()
		if task.Settings.Seed = &seed; seed%2 == 1 {
			task.Settings.Replications = 10
		}
		runs.Go(func() {
			same(t, c, task, study.Study{})
			c.Close()
		})
	}
	runs.Wait()
	s.idle()
	s.emptyQueue()
}

func TestWorkersLetGoOfAKilledClient(t *testing.T) {
	s := newSite(t, 2)
	s.access.timing.Outage = 200 * time.Millisecond
	task, c := onLPs(builtIn("torus", 1e9, "n=4"), "timewarp", 2), s.connect()
	_, err := runOn(t.Context(), c, task, atRounds(c.conn.Close, 2))
	wantError(t, err, "has gone")
	s.idle()
}
