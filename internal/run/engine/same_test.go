package engine_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"strconv"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/lp"
)

// cases returns the seeds of a property test: SPNSIM_SOAK of them if that is set, from SPNSIM_FIRST on.
func cases(t *testing.T, usual uint64) (first, end uint64) {
	t.Helper()
	number := func(name string, unset uint64) uint64 {
		n, err := strconv.ParseUint(os.Getenv(name), 10, 64)
		if os.Getenv(name) == "" {
			return unset
		} else if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		return n
	}
	if testing.Short() {
		usual /= 10
	}
	first = number("SPNSIM_FIRST", 1)
	return first, first + number("SPNSIM_SOAK", usual)
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func parallelProtocols() (names []string) {
	for _, name := range engine.Protocols() {
		if name != "sequential" {
			names = append(names, name)
		}
	}
	return names
}

func randomOptions(rng *rand.Rand, platform string) engine.Options {
	o := engine.Options{
		LPs: 2 + rng.IntN(5), Protocol: pick(rng, parallelProtocols()...), MaxChain: 5000,
		Cancel: pick(rng, "lazy", "aggressive"), Send: pick(rng, "firing", "early"),
		Tuning: engine.Tuning{History: pick(rng, 4, 32, 256, 0), Tree: pick[int32](rng, 1, 6, 0)},
	}
	switch platform {
	case "shuffled":
		o.Tuning.Shuffle = rng.Uint64() | 1
	case "modelled":
		o.Platform, o.Processors = pick(rng, "cm5", "workstations"), rng.IntN(o.LPs)
	case "threads":
		if o.Tuning.Restless = rng.IntN(8) == 0; o.Tuning.Restless {
			o.Tuning.Threads = 3
		}
	}
	return o
}

func randomLegs(rng *rand.Rand) []commit.Leg {
	marks := []float64{0, 1, 2.5, 3, 10, 10.5, 20}
	return pick(rng,
		[]commit.Leg{until(30)},
		[]commit.Leg{{Marks: marks}, until(30)},
		[]commit.Leg{{Marks: marks, Firings: 1 + rng.Uint64N(200)}, until(30)},
		[]commit.Leg{{Marks: []float64{math.Inf(1)}, Firings: 1 + rng.Uint64N(300)}},
	)
}

func same(t *testing.T, got, want outcome, what string) {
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

func checkSame(t *testing.T, platform string, usual uint64) {
	t.Helper()
	first, end := cases(t, usual)
	var rollbacks, antimessages int64
	for seed := first; seed < end; seed++ {
		rng := rand.New(rand.NewPCG(seed, 0))
		net, options, legs := randomNet(t, rng), randomOptions(rng, platform), randomLegs(rng)
		what := fmt.Sprintf("SPNSIM_FIRST=%d, %s, %+v", seed, net.Name, options)
		want, start := newTrial(t, net, seed, reference).run(legs...).shown(), newTrial
		if rng.IntN(2) == 0 {
			want.Trace, start = nil, newUntracedTrial
			alone := reference
			alone.Tuning.Tree = options.Tuning.Tree
			same(t, start(t, net, seed, alone).run(legs...).shown(), want, "untraced, "+what)
		}
		parallel := start(t, net, seed, options).run(legs...)
		same(t, parallel.shown(), want, what)
		stats := parallel.trajectory.Stats()
		if options.Protocol == "btb" && stats.Antimessages > 0 || options.Protocol == "buckets" && stats.Rollbacks > 0 {
			t.Fatalf("%s: %d rollbacks and %d antimessages", what, stats.Rollbacks, stats.Antimessages)
		}
		rollbacks, antimessages = rollbacks+stats.Rollbacks, antimessages+stats.Antimessages
	}
	t.Logf("%d cases, %d rollbacks, %d antimessages", end-first, rollbacks, antimessages)
	if platform != "threads" && end-first >= 20 && antimessages == 0 {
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
	options := engine.Options{LPs: 2, Platform: "cm5", Control: func(lp.Setup) lp.Control { return &pauser{} }}
	same(t, newTrial(t, net, 1, options).run(until(20)).shown(), newTrial(t, net, 1, reference).run(until(20)).shown(), "pauser")
}

// A trace keeps the sequential engine to one step at a time, and without one it sprints and dashes.
func TestSprintsFollowTheSteps(t *testing.T) {
	first, end := cases(t, 300)
	for seed := first; seed < end; seed++ {
		rng := rand.New(rand.NewPCG(seed, 2))
		net, options := testcases.Net(t, randomIdioms(rng)), reference
		if seed%50 == 0 {
			net = builtin(t, "ring", "tokens=3000") // more busy servers than have their reciprocals in a table
		}
		options.MaxChain = pick[int64](rng, 3, 5000, 5000, 5000)
		legs := []commit.Leg{{Marks: []float64{1, 10, 100}, Firings: 1 + rng.Uint64N(500)}, {Marks: []float64{300}, Firings: 2000}}
		want := newTrial(t, net, seed, options).run(legs...).shown()
		want.Trace, options.Tuning.Tree = nil, pick[int32](rng, 1, 0, 0)
		same(t, newUntracedTrial(t, net, seed, options).run(legs...).shown(), want, fmt.Sprintf("SPNSIM_FIRST=%d", seed))
	}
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

// An interrupt falls wherever GVT happens to be, and the state then moves to other LPs under another protocol.
func TestInterruptedRunsGoOnUnderAnyEngine(t *testing.T) {
	first, end := cases(t, 250)
	moves := 0
	for seed := first; seed < end; seed++ {
		rng := rand.New(rand.NewPCG(seed, 1))
		net, leg := randomNet(t, rng), commit.Leg{Marks: []float64{5, 10, 30}}
		options := func() engine.Options {
			if rng.IntN(4) == 0 {
				return engine.Options{Protocol: "sequential", MaxChain: 5000, Tuning: engine.Tuning{Slice: 10}}
			}
			return randomOptions(rng, pick(rng, "shuffled", "modelled", "threads"))
		}
		moving := newTrial(t, net, seed, options())
		for hop := 0; ; hop++ {
			ctx, cancel := context.WithCancel(t.Context())
			moving.progress = func(p engine.Progress) {
				if hop < 3 && p.Time > float64(8*hop) {
					cancel()
				}
			}
			stop, ok := moving.advance(ctx, leg)
			if cancel(); !ok || stop != commit.Interrupted {
				break
			}
			if rng.IntN(3) > 0 {
				moving.restart(options(), moving.State)
				moves++
			}
		}
		want := newTrial(t, net, seed, reference).run(leg).shown()
		want.Stops = nil
		same(t, moving.shown(), want, fmt.Sprintf("SPNSIM_FIRST=%d, %s", seed, net.Name))
	}
	if end-first >= 20 && moves == 0 {
		t.Error("no run was interrupted")
	}
}
