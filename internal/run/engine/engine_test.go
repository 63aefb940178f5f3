package engine_test

import (
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/dev/property"
	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/run/protocol"
	"github.com/spnsim/spnsim/nets"
	"github.com/spnsim/spnsim/petri"
)

func firings(n uint64) commit.Leg { return commit.Leg{Marks: []float64{math.Inf(1)}, Firings: n} }

// Generated nets are too small for gates, wheels and sprints, so these are held to the naive rule as well.
func TestLargerNetsFollowTheNaiveRule(t *testing.T) {
	var all []*petri.Net
	for _, name := range nets.Names() {
		all = append(all, builtin(t, name))
	}
	for _, text := range awkwardNets[:5] {
		all = append(all, testcases.Net(t, text))
	}
	for i, net := range all {
		followsTheNaiveRule(t, net, int32(i%2))
	}
	property.Check(t, 20, func(t *property.T) {
		tree := pick[int32](t, 0, 1)
		generate := pick(t, netgen.Stations, netgen.Idioms)
		t.Logf("Tree is %d", tree)
		followsTheNaiveRule(t, logged(t, generate(t.Dice)), tree)
	})
}

func followsTheNaiveRule(tb testing.TB, net *petri.Net, tree int32) {
	run := newTrial(tb, net, 1, engine.Options{Protocol: "sequential", Tuning: engine.Tuning{Tree: tree}}).run(firings(1500))
	if run.Fault != "" {
		if !strings.Contains(run.Fault, "2^53") {
			tb.Fatalf("%s: %s", net.Name, run.Fault)
		}
		return
	}
	if err := naive.Replay(net, run.Trace); err != nil {
		tb.Fatalf("%s: %v", net.Name, err)
	}
	if dead, _ := naive.Dead(net, run.State.Marking); run.Stops[0] == commit.Deadlocked && !dead {
		tb.Fatalf("%s: a deadlock is reported at %v, and something can fire", net.Name, run.State.Time)
	}
}

// Large enough to be prefetched, and for LPs to sprint for long.
func TestLargeNetsCommitTheSequentialTrace(t *testing.T) {
	for _, net := range []*petri.Net{builtin(t, "torus", "n=132", "service=1"), builtin(t, "stations", "n=5000")} {
		legs := []commit.Leg{{Marks: []float64{1, 2, 3}, Firings: 20_000}, until(5)}
		want := newUntracedTrial(t, net, 3, sequential).run(legs...).shown()
		for _, options := range []engine.Options{{LPs: 2, Protocol: "timewarp"}, {LPs: 5, Send: "early"}} {
			same(t, newUntracedTrial(t, net, 3, options).run(legs...).shown(), want, net.Name)
		}
	}
}

func TestFaultsNameTheTransitionAndTheTime(t *testing.T) {
	const start = "places: {Go: 1, A: 0, B: 0, C: 0}\ntransitions:\n  go: {delay: 2.5, in: Go, out: A}\n"
	for _, c := range []struct{ transitions, want string }{
		{"  t: {delay: immediate, in: A, out: A}", "t at time 2.5: more than 1000 firings"},
		{"  t[0]: {delay: immediate, in: A, out: B}\n  t[1]: {delay: immediate, in: B, out: A}", "] at time 2.5: more than 1000 firings"},
		{"  t: {delay: 0 * A, in: A, out: A}", "more than 1000 firings"},
		{"  t: {rate: 1e100, in: A, out: A}", "more than 1000 firings"},
		{"  t: {rate: 1 - 2 * A, in: A}", "t at time 2.5: its rate is -1"},
		{"  t: {rate: 1 / B, in: A}", "t at time 2.5: its rate is +Inf"},
		{"  t: {delay: immediate, weight: B - A, in: A}", "t at time 2.5: its weight is -1"},
		{"  t: {delay: B - A, in: A}", "t at time 2.5: its delay is invalid"},
		{"  t: {delay: 1, in: A, out: {B: A / 2}}", "t at time 3.5: the weight of its arc on B is 0.5"},
		{"  t: {rate: 1, read: A, in: {B: B - A}}", "t at time 2.5: the weight of its arc on B is -1"},
		{"  t: {delay: 1, read: A, out: {B: 2^53}}", "t at time 4.5: place B would hold more than 2^53"},
		{"  u: {delay: 1, in: A, out: {B: 3e9}}\n  t: {delay: 1, servers: infinite, in: B}", "t at time 3.5: it needs 3000000000 timers"},
	} {
		net := testcases.Net(t, start+c.transitions)
		for _, options := range []engine.Options{{Protocol: "sequential"}, {Protocol: "timewarp", LPs: 3}} {
			options.MaxChain = 1000
			if got := newTrial(t, net, 1, options).run(until(10)).Fault; !strings.Contains(got, c.want) {
				t.Errorf("%s under %s:\n got %q\nwant %q", c.transitions, options.Protocol, got, c.want)
			}
		}
	}
}

func TestALoopInZeroTimeAcrossLPsEndsEarly(t *testing.T) {
	net := testcases.Net(t, `
places: {A: 1, B: 0}
transitions:
  a: {delay: immediate, in: A, out: B}
  b: {delay: immediate, in: B, out: A}`)
	run := newUntracedTrial(t, net, 1, engine.Options{Protocol: "timewarp", Platform: cm5, MaxChain: 200_000}).run(until(1))
	if executed := run.trajectory.Stats().Executed; !strings.Contains(run.Fault, "a at time 0: more than 200000 firings") || executed > 50_000 {
		t.Errorf("fault %q after %d steps", run.Fault, executed)
	}
}

// A rate that is invalid only between two firings of one instant is never in force.
func TestAnInvalidRateInAVanishingMarkingIsNoFault(t *testing.T) {
	net := testcases.Net(t, `
places: {Go: 1, A: 0, Late: 0, B: 0}
transitions:
  go: {delay: 1, in: Go, out: [A, Late]}
  catch_up: {delay: immediate, in: Late, out: B}
  t: {rate: 1 / B, in: A}`)
	if run := newTrial(t, net, 1, sequential).run(until(100)); run.Fault != "" || len(run.Trace) != 3 {
		t.Errorf("%d firings, fault %q", len(run.Trace), run.Fault)
	}
}

func TestAChainOfAMillionImmediatesEnds(t *testing.T) {
	net := testcases.Net(t, `
places: {Pile: 1e6, Moved: 0}
transitions:
  move: {delay: immediate, in: Pile, out: Moved}`)
	for _, options := range []engine.Options{sequential, {Protocol: "timewarp"}} {
		if got := unobserved(t, net, options, until(1)).Totals().Firings; got != 1e6 {
			t.Errorf("%s: %d firings", options.Protocol, got)
		}
	}
}

func unobserved(t *testing.T, net *petri.Net, options engine.Options, leg commit.Leg) *engine.Trajectory {
	t.Helper()
	plan, err := engine.Prepare(net, everything(net), options)
	if err != nil {
		t.Fatal(err)
	}
	trajectory, err := plan.Start(engine.Start{Seed: 1, Sink: wire.Sink{Observer: commit.Discard{}}})
	if err == nil {
		_, err = trajectory.Advance(t.Context(), leg)
	}
	if err != nil {
		t.Fatal(err)
	}
	return trajectory
}

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// The source outruns its consumer, and the clock never hears from anyone.
const runaway = `
places: {Queue: 0, Served: 0, Tick: 1, Silent: 0}
transitions:
  source: {rate: 10, out: Queue}
  serve: {delay: "uniform(0.5, 1.5)", in: Queue, out: Served}
  leave: {rate: 1, servers: infinite, in: Served}
  tick: {delay: 1, in: Tick, out: Tick}
  never: {rate: 1, in: Silent, out: Queue}`

func TestARunTenTimesLongerNeedsNoMoreMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	for _, net := range []*petri.Net{testcases.Net(t, runaway), builtin(t, "cycle", "tokens=100")} {
		for _, protocol := range protocol.Names() {
			options := engine.Options{Protocol: protocol, Platform: cm5, LPs: 4, Tuning: engine.Tuning{History: 256}}
			trajectory := unobserved(t, net, options, until(400))
			short := liveBytes()
			if _, err := trajectory.Advance(t.Context(), until(4000)); err != nil {
				t.Fatal(err)
			}
			// Keeping as little as 8 bytes of each firing would be over this.
			if grown := liveBytes() - short; grown > 300_000 {
				t.Errorf("%s under %s grew by %d bytes in %d firings", net.Name, protocol, grown, trajectory.Totals().Firings)
			}
			runtime.KeepAlive(trajectory)
		}
	}
}

func TestFiringsDoNotAllocate(t *testing.T) {
	for _, name := range []string{"torus", "stations", "cycle", "fms"} {
		for _, options := range []engine.Options{sequential, {Protocol: "timewarp", Platform: cm5}} {
			trajectory := unobserved(t, builtin(t, name), options, firings(30_000))
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			if _, err := trajectory.Advance(t.Context(), firings(60_000)); err != nil {
				t.Fatal(err)
			}
			runtime.ReadMemStats(&after)
			if allocations := after.Mallocs - before.Mallocs; allocations > 100 {
				t.Errorf("%s under %s: %v allocations in 30,000 firings", name, options.Protocol, allocations)
			}
		}
	}
}

// One moving token in a long ring keeps one LP busy at a time, which the size of the net does not tell.
func TestAutoFallsBackWhenLPsDoNotPay(t *testing.T) {
	net := testcases.Net(t, `
places:
  P[i in 0..2999]: i == 0
  Idle: 3000
transitions:
  t[i in 0..2999]: {rate: 1, in: "P[i]", out: "P[(i + 1) % 3000]"}`)
	leg := commit.Leg{Marks: []float64{1000, 20_000, 40_000}}
	auto := newTrial(t, net, 1, engine.Options{Platform: cm5}).run(leg)
	same(t, auto.shown(), newTrial(t, net, 1, sequential).run(leg).shown(), "auto")
	if stats := auto.trajectory.Stats(); stats.LPs != 2 || len(stats.Notes) != 1 {
		t.Errorf("%d LPs, notes %q", stats.LPs, stats.Notes)
	}
}

func TestAutoUsesLPsOnLargeNetsOnly(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for param, want := range map[string]int{"n=16": 1, "n=64": 2} {
		if got := newTrial(t, builtin(t, "torus", param), 1, engine.Options{}).trajectory.Stats().LPs; got != want {
			t.Errorf("torus %s: %d LPs, want %d", param, got, want)
		}
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for want, options := range map[string]engine.Options{
		"Options.LPs is -1":          {LPs: -1},
		"lazy":                       {Cancel: "lasy"},
		"early":                      {Send: "erly"},
		"Options.Processors":         {Processors: 2},
		"Options.Grain":              {Grain: -1},
		"needs at least 2 LPs":       {NeedChannels: true, LPs: 1},
		"Options.MaxChain is 300000": {MaxChain: 3e9},
	} {
		net := builtin(t, "cycle")
		var bad *petri.Error
		if _, err := engine.Prepare(net, everything(net), options); !errors.As(err, &bad) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want %q", options, err, want)
		}
	}
}

func TestADamagedStateIsRefused(t *testing.T) {
	net := builtin(t, "cycle")
	for name, damage := range map[string]func(*commit.State){
		"a place missing":   func(s *commit.State) { s.Marking = s.Marking[1:] },
		"negative tokens":   func(s *commit.State) { s.Marking[0] = -1 },
		"an overdue timer":  func(s *commit.State) { s.Timers[0].Time = 1 },
		"a foreign timer":   func(s *commit.State) { s.Timers[0].Transition = 7 },
		"a pause, no age":   func(s *commit.State) { s.Timers[0].Paused = true },
		"a clock's own tie": func(s *commit.State) { s.Timers[0].Tie = 1 },
	} {
		state := newTrial(t, net, 1, sequential).run(until(50)).State
		damage(state)
		plan, err := engine.Prepare(net, everything(net), sequential)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := plan.Start(engine.Start{From: state, Sink: wire.Sink{Observer: commit.Discard{}}}); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
