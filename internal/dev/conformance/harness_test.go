package conformance

import (
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/dev/property"
	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/petri"
)

func long() bool { return os.Getenv("SPNSIM_LONG") != "" }

// eachRandomNet runs a test on each of count nets. It shrinks a net on which the test fails, and prints it.
func eachRandomNet(t *testing.T, count int, options netgen.Options, test func(testing.TB, *petri.Net)) {
	t.Helper()
	if long() {
		count *= 20
	}
	property.Check(t, count, func(t *property.T) {
		source := netgen.Ring(t.Dice, options)
		t.Logf("the net:\n%s", source)
		test(t, testcases.Net(t, source))
	})
}

// simulator returns the firings of one replication.
type simulator func(replication int, until float64) []commit.Firing

func plainSimulator(t testing.TB, net *petri.Net) simulator {
	return func(replication int, until float64) []commit.Firing {
		firings, err := naive.Simulate(net, uint64(replication), until, 1e7)
		if err != nil {
			t.Fatal(err)
		}
		return firings
	}
}

type unobserved struct{}

func (unobserved) Observe([]commit.Record) {}
func (unobserved) Mark(float64)            {}

func sequentialEngine(t testing.TB, net *petri.Net) simulator {
	classes := commit.Classes{Transition: make([]int32, len(net.Transitions)), Place: make([]int32, len(net.Places)), Timed: []bool{false}}
	plan, err := engine.Prepare(net, classes, engine.Options{Protocol: "sequential"})
	if err != nil {
		t.Fatal(err)
	}
	return func(replication int, until float64) (firings []commit.Firing) {
		trajectory, err := plan.Start(engine.Start{Seed: 1, Replication: replication, Sink: wire.Sink{
			Observer: unobserved{},
			Trace:    func(more []commit.Firing) error { firings = append(firings, more...); return nil },
		}})
		if err != nil {
			t.Fatal(err)
		}
		defer trajectory.Close()
		if _, err := trajectory.Advance(t.Context(), commit.Leg{Marks: []float64{until}}); err != nil {
			t.Fatal(err)
		}
		return firings
	}
}

// census is a net whose probes look at every place and transition.
type census struct {
	*petri.Net
	names []string
}

func takeCensus(net *petri.Net, ofPlaces, ofTransitions petri.ProbeKind) census {
	own := *net
	own.Probes, own.Measures = nil, nil
	c := census{Net: &own}
	add := func(name string, probe petri.Probe) {
		c.names, own.Probes = append(c.names, name), append(own.Probes, probe)
	}
	for p := range int32(len(net.Places)) {
		tokens := &expr.Expr{Op: expr.Var, Index: p}
		add(net.PlaceName(p), petri.Probe{Kind: ofPlaces, Expr: tokens})
		// A product shows faults of correlation, which leave each mean alone.
		other := (p + 1) % int32(len(net.Places))
		product := &expr.Expr{Op: expr.Mul, Args: []*expr.Expr{tokens, {Op: expr.Var, Index: other}}}
		add(net.PlaceName(p)+" * "+net.PlaceName(other), petri.Probe{Kind: ofPlaces, Expr: product})
	}
	for i := range int32(len(net.Transitions)) {
		add(net.TransitionName(i), petri.Probe{Kind: ofTransitions, Transitions: []int32{i}})
	}
	return c
}

// estimate is a mean with its standard error.
type estimate struct{ mean, stderr float64 }

func exactly(values []float64) []estimate {
	estimates := make([]estimate, len(values))
	for i, value := range values {
		estimates[i].mean = value
	}
	return estimates
}

// sample estimates each probe from independent replications.
func (c census) sample(t testing.TB, simulate simulator, replications int, warmup, until float64) []estimate {
	t.Helper()
	samples := make([][]float64, len(c.Probes))
	for replication := range replications {
		values, err := naive.Probe(c.Net, simulate(replication, until), warmup, until)
		if err != nil {
			t.Fatal(err)
		}
		for i, value := range values {
			samples[i] = append(samples[i], value)
		}
	}
	estimates, n := make([]estimate, len(samples)), float64(replications)
	for i, values := range samples {
		mean, sd := stat.MeanStdDev(values, nil)
		// What is too rare to turn up leaves no mark on sd, so allow for a few such replications.
		estimates[i] = estimate{mean, sd/math.Sqrt(n) + 3/n}
	}
	return estimates
}

// sigmas is wide enough for the hundred thousand comparisons of a long test.
const sigmas = 5.5

func (c census) agree(t testing.TB, who string, got, want []estimate) {
	t.Helper()
	for i, name := range c.names {
		if stderr := math.Hypot(got[i].stderr, want[i].stderr); !(math.Abs(got[i].mean-want[i].mean) <= sigmas*stderr) {
			t.Errorf("%s, %s: got %.5g, want %.5g; the standard error is %.2g", who, name, got[i].mean, want[i].mean, stderr)
		}
	}
}
