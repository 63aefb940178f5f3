package engine_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/dev/property"
	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/run/protocol"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/petri"
)

// check tests a property, on a tenth of its cases if the test is short, and returns their number.
func check(t *testing.T, usual int, test func(*property.T)) int {
	t.Helper()
	if testing.Short() {
		usual /= 10
	}
	return property.Check(t, usual, test)
}

func pick[V any](t *property.T, choices ...V) V { return property.OneOf(t.Dice, choices...) }

func parallelProtocols() (names []string) {
	for _, name := range protocol.Names() {
		if name != "sequential" {
			names = append(names, name)
		}
	}
	return names
}

func randomOptions(t *property.T, platform string) engine.Options {
	o := engine.Options{
		LPs: t.Between(2, 6), Protocol: pick(t, parallelProtocols()...), MaxChain: 5000,
		Cancel: pick(t, "aggressive", "lazy"), Send: pick(t, "firing", "early"),
		Tuning: engine.Tuning{History: pick(t, 0, 256, 32, 4), Tree: pick[int32](t, 0, 6, 1)},
	}
	switch platform {
	case "shuffled":
		o.Tuning.Shuffle = 1 + t.Seed()
	case "modelled":
		o.Platform = pick(t, cm5, workstations)
		o.Processors = t.IntN(6) % o.LPs
	case "threads":
		if t.Chance(0.125) {
			o.Tuning.Restless = true
			o.Tuning.Threads = 3
		}
	}
	t.Logf("%s on %d LPs, %s cancellation, send %s, platform %v, %d processors, %+v",
		o.Protocol, o.LPs, o.Cancel, o.Send, o.Platform, o.Processors, o.Tuning)
	return o
}

func randomLegs(t *property.T) []commit.Leg {
	marks := []float64{0, 1, 2.5, 3, 10, 10.5, 20}
	count := 1 + t.Bits(8)
	return pick(t,
		[]commit.Leg{{Marks: []float64{math.Inf(1)}, Firings: count}},
		[]commit.Leg{until(30)},
		[]commit.Leg{{Marks: marks}, until(30)},
		[]commit.Leg{{Marks: marks, Firings: count}, until(30)},
	)
}

func same(t testing.TB, got, want outcome, what string) {
	t.Helper()
	if reflect.DeepEqual(got, want) {
		return
	}
	for i := range min(len(got.Trace), len(want.Trace)) {
		if got.Trace[i] != want.Trace[i] {
			t.Fatalf("%s: firing %d is %v, and sequentially %v", what, i, got.Trace[i], want.Trace[i])
		}
	}
	t.Fatalf("%s:\n got %d firings, %d records, stops %v, fault %q, state %+v\nwant %d firings, %d records, stops %v, fault %q, state %+v", what,
		len(got.Trace), len(got.Records), got.Stops, got.Fault, got.State, len(want.Trace), len(want.Records), want.Stops, want.Fault, want.State)
}

var reference = engine.Options{Protocol: "sequential", MaxChain: 5000}

// The net is drawn last, so that the other choices stay as they are while it shrinks.
func checkSame(t *testing.T, platform string, usual int) {
	t.Helper()
	var rollbacks, antimessages int64
	cases := checkOnNets(t, usual, func(t *property.T, drawNet netSource) {
		seed, untraced, legs := t.Seed(), t.Chance(0.5), randomLegs(t)
		t.Logf("seed %d, untraced %v, legs %+v", seed, untraced, legs)
		options := randomOptions(t, platform)
		net := drawNet(t)
		want, start := newTrial(t, net, seed, reference).run(legs...).shown(), newTrial
		if untraced {
			want.Trace, start = nil, newUntracedTrial
			alone := reference
			alone.Tuning.Tree = options.Tuning.Tree
			same(t, start(t, net, seed, alone).run(legs...).shown(), want, "untraced")
		}
		parallel := start(t, net, seed, options).run(legs...)
		same(t, parallel.shown(), want, "on LPs")
		stats := parallel.trajectory.Stats()
		if options.Protocol == "btb" && stats.Antimessages > 0 || options.Protocol == "buckets" && stats.Rollbacks > 0 {
			t.Fatalf("%d rollbacks and %d antimessages", stats.Rollbacks, stats.Antimessages)
		}
		rollbacks, antimessages = rollbacks+stats.Rollbacks, antimessages+stats.Antimessages
	})
	t.Logf("%d cases, %d rollbacks, %d antimessages", cases, rollbacks, antimessages)
	if platform != "threads" && cases >= 20 && antimessages == 0 {
		t.Error("no case needed an antimessage, so the test shows little")
	}
}

func TestShuffledLPsCommitTheSequentialTrace(t *testing.T) { checkSame(t, "shuffled", 1000) }
func TestModelledLPsCommitTheSequentialTrace(t *testing.T) { checkSame(t, "modelled", 300) }
func TestThreadsCommitTheSequentialTrace(t *testing.T)     { checkSame(t, "threads", 300) }

// pauser lets its LP run only while it is at GVT, and never votes for a round.
type pauser struct {
	lp.Optimistic
	gvt float64
}

func (p *pauser) Round(round lp.Round) { p.gvt = round.GVT }

func (p *pauser) Admit(view *lp.View) lp.Decision {
	if view.Next <= p.gvt {
		return lp.Decision{Steps: 1}
	}
	return lp.Decision{Pause: 1}
}

func TestAControlThatPausesUntilGVTMovesCannotStallARun(t *testing.T) {
	net := builtin(t, "cycle")
	options := engine.Options{LPs: 2, Platform: cm5, Control: func(lp.Setup) lp.Control { return &pauser{} }}
	same(t, newTrial(t, net, 1, options).run(until(20)).shown(), newTrial(t, net, 1, reference).run(until(20)).shown(), "pauser")
}

// A trace keeps the sequential engine to one step at a time, and without one it sprints and dashes.
func TestSprintsFollowTheSteps(t *testing.T) {
	check(t, 300, func(t *property.T) {
		seed, tree := t.Seed(), pick[int32](t, 0, 0, 1)
		options := reference
		options.MaxChain = pick[int64](t, 5000, 5000, 5000, 3)
		legs := []commit.Leg{{Marks: []float64{1, 10, 100}, Firings: 1 + t.Bits(9)}, {Marks: []float64{300}, Firings: 2000}}
		t.Logf("seed %d, MaxChain %d, Tree %d, legs %+v", seed, options.MaxChain, tree, legs)
		var net *petri.Net
		if t.Chance(0.02) {
			net = loggedBuiltin(t, "ring", "tokens=3000") // more busy servers than have their reciprocals in a table
		} else {
			net = logged(t, netgen.Idioms(t.Dice))
		}
		want := newTrial(t, net, seed, options).run(legs...).shown()
		want.Trace = nil
		options.Tuning.Tree = tree
		same(t, newUntracedTrial(t, net, seed, options).run(legs...).shown(), want, "untraced")
	})
}

// The queue's waits are about one step of the clock, and each of its cascades draws its clock twice.
func TestAClockThatIsDrawnAgainLosesItsChain(t *testing.T) {
	net := testcases.Net(t, `
name: redrawn
places: {Start: 1, Q: 0, J: 0}
transitions:
  go: {delay: 1, in: Start, out: {Q: 2}}
  work: {rate: 1.5e15, servers: infinite, in: Q, out: J}
  back: {delay: immediate, in: J, out: Q}
`)
	for seed := range uint64(50) {
		leg := commit.Leg{Marks: []float64{2}, Firings: 40}
		want := newTrial(t, net, seed, reference).run(leg).shown()
		want.Trace = nil
		same(t, newUntracedTrial(t, net, seed, reference).run(leg).shown(), want, fmt.Sprint("seed ", seed))
	}
}

func randomEngine(t *property.T) engine.Options {
	if t.Chance(0.75) {
		return randomOptions(t, pick(t, "shuffled", "modelled", "threads"))
	}
	t.Log("sequential")
	return engine.Options{Protocol: "sequential", MaxChain: 5000, Tuning: engine.Tuning{Slice: 10}}
}

// An interrupt falls wherever GVT happens to be, and the state then moves to other LPs under another protocol.
func TestInterruptedRunsGoOnUnderAnyEngine(t *testing.T) {
	const hops = 3
	moves := 0
	cases := checkOnNets(t, 250, func(t *property.T, drawNet netSource) {
		seed, leg := t.Seed(), commit.Leg{Marks: []float64{5, 10, 30}}
		// Where threads are interrupted varies from run to run, so all is drawn beforehand.
		first := randomEngine(t)
		var next [hops]*engine.Options // nil to go on as before
		for hop := range next {
			if t.Chance(2.0 / 3) {
				t.Logf("after interrupt %d:", hop+1)
				next[hop] = new(randomEngine(t))
			}
		}
		t.Logf("seed %d", seed)
		net := drawNet(t)
		moving := newTrial(t, net, seed, first)
		for hop := 0; ; hop++ {
			ctx, cancel := context.WithCancel(t.Context())
			moving.progress = func(gvt float64) {
				if hop < hops && gvt > float64(8*hop) {
					cancel()
				}
			}
			stop, ok := moving.advance(ctx, leg)
			if cancel(); !ok || stop != commit.Interrupted {
				break
			}
			if next[hop] != nil {
				moving.restart(*next[hop], moving.State)
				moves++
			}
		}
		want := newTrial(t, net, seed, reference).run(leg).shown()
		want.Stops = nil
		same(t, moving.shown(), want, "interrupted")
	})
	if cases >= 20 && moves == 0 {
		t.Error("no run was interrupted")
	}
}
