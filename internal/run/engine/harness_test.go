package engine_test

import (
	"cmp"
	"context"
	"math"
	"slices"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/nets"
	"github.com/spnsim/spnsim/petri"
)

func builtin(tb testing.TB, name string, params ...string) *petri.Net {
	tb.Helper()
	source, ok := nets.Source(name)
	if !ok {
		tb.Fatalf("no built-in net %s", name)
	}
	return testcases.Net(tb, string(source), params...)
}

// everything gives each transition and place a class of its own. Every other transition is only counted.
func everything(net *petri.Net) commit.Classes {
	classes := commit.Classes{Timed: []bool{false}}
	next := func(timed bool) int32 {
		classes.Timed = append(classes.Timed, timed)
		return int32(len(classes.Timed) - 1)
	}
	for t := range net.Transitions {
		classes.Transition = append(classes.Transition, next(t%2 == 0))
	}
	for range net.Places {
		classes.Place = append(classes.Place, next(true))
	}
	return classes
}

// outcome is all that a trajectory shows. It must not depend on how the trajectory was carried out.
type outcome struct {
	Trace   []commit.Firing
	Records []commit.Record // the timed ones, and after each mark the sums of the others
	Stops   []commit.Stop
	State   *commit.State
	Fault   string

	timed  []bool
	counts map[int32]int64
}

func (o *outcome) Observe(records []commit.Record) {
	for _, r := range records {
		if o.timed[r.Class] {
			o.Records = append(o.Records, r)
		} else {
			o.counts[r.Class] += r.Amount
		}
	}
}

func (o *outcome) Mark(time float64) {
	o.Records = append(o.Records, commit.Record{Time: time, Class: math.MaxInt32})
	for class, amount := range o.counts {
		o.Records = append(o.Records, commit.Record{Time: time, Class: class, Amount: amount})
	}
}

// trial is a trajectory under way.
type trial struct {
	outcome
	tb         testing.TB
	net        *petri.Net
	seed       uint64
	trajectory *engine.Trajectory
	progress   func(gvt float64)
	untraced   bool // which lets the engines take their fastest paths
}

func newTrial(tb testing.TB, net *petri.Net, seed uint64, options engine.Options) *trial {
	tb.Helper()
	return startTrial(&trial{tb: tb, net: net, seed: seed}, options)
}

func newUntracedTrial(tb testing.TB, net *petri.Net, seed uint64, options engine.Options) *trial {
	tb.Helper()
	return startTrial(&trial{tb: tb, net: net, seed: seed, untraced: true}, options)
}

func startTrial(t *trial, options engine.Options) *trial {
	t.tb.Helper()
	t.timed, t.counts = everything(t.net).Timed, map[int32]int64{}
	t.restart(options, nil)
	return t
}

func (t *trial) restart(options engine.Options, from *commit.State) {
	t.tb.Helper()
	plan, err := engine.Prepare(t.net, everything(t.net), options)
	if err != nil {
		t.tb.Fatal(err)
	}
	start := engine.Start{Seed: t.seed, From: from, Sink: wire.Sink{
		Observer: &t.outcome,
		Trace: func(rows []commit.Firing) error {
			t.Trace = append(t.Trace, rows...)
			return nil
		},
		Progress: func(gvt float64) {
			if t.progress != nil {
				t.progress(gvt)
			}
		},
	}}
	if t.untraced {
		start.Sink.Trace = nil
	}
	if t.trajectory, err = plan.Start(start); err != nil {
		t.tb.Fatal(err)
	}
}

// advance commits a leg, less the marks that have passed, and reports whether the trajectory can go on.
func (t *trial) advance(ctx context.Context, leg commit.Leg) (commit.Stop, bool) {
	t.tb.Helper()
	leg.Marks = slices.DeleteFunc(slices.Clone(leg.Marks), func(mark float64) bool { return mark <= t.trajectory.Time() })
	if len(leg.Marks) == 0 {
		return commit.Reached, true
	}
	stop, err := t.trajectory.Advance(ctx, leg)
	if err != nil {
		t.outcome = outcome{Fault: err.Error()}
		return stop, false
	}
	if t.State, err = t.trajectory.State(); err != nil {
		t.tb.Fatal(err)
	}
	return stop, true
}

func (t *trial) run(legs ...commit.Leg) *trial {
	t.tb.Helper()
	for _, leg := range legs {
		stop, ok := t.advance(t.tb.Context(), leg)
		if !ok {
			break
		}
		t.Stops = append(t.Stops, stop)
	}
	return t
}

// shown returns the outcome, with the records of each instant in a fixed order.
func (t *trial) shown() outcome {
	t.tb.Helper()
	if !slices.IsSortedFunc(t.Records, func(a, b commit.Record) int { return cmp.Compare(a.Time, b.Time) }) {
		t.tb.Error("records are out of time order")
	}
	slices.SortFunc(t.Records, func(a, b commit.Record) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Class, b.Class), cmp.Compare(a.Amount, b.Amount))
	})
	return outcome{Trace: t.Trace, Records: t.Records, Stops: t.Stops, State: t.State, Fault: t.Fault}
}

func until(time float64) commit.Leg { return commit.Leg{Marks: []float64{time}} }

var sequential = engine.Options{Protocol: "sequential"}

var (
	cm5, _          = platform.Parse("cm5")
	workstations, _ = platform.Parse("workstations")
)
