package conformance

import (
	"testing"

	"github.com/spnsim/spnsim/internal/analysis/solve"
	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/petri"
)

func tracesAreLegal(t testing.TB, net *petri.Net) {
	simulate := sequentialEngine(t, net)
	for replication := range 2 {
		if err := naive.Replay(net, simulate(replication, 50)); err != nil {
			t.Fatalf("replication %d: %v", replication, err)
		}
	}
}

func TestEngineTracesAreLegal(t *testing.T) {
	t.Run("everything", func(t *testing.T) { eachRandomNet(t, 200, netgen.Options{}, tracesAreLegal) })
	// Replay knows when a timer is due only if its delay is fixed.
	t.Run("fixed delays", func(t *testing.T) {
		eachRandomNet(t, 200, netgen.Options{Without: netgen.Distributions}, tracesAreLegal)
	})
	for _, c := range testcases.All(t) {
		t.Run(c.Name(), func(t *testing.T) { tracesAreLegal(t, c.Net(t)) })
	}
}

func TestEngineAgreesWithPlainSimulator(t *testing.T) {
	agree := func(t testing.TB, net *petri.Net) {
		const replications, until = 300, 6
		c := takeCensus(net, petri.Mean, petri.Count)
		c.agree(t, "engine", c.sample(t, sequentialEngine(t, net), replications, 0, until),
			c.sample(t, plainSimulator(t, net), replications, 0, until))
	}
	eachRandomNet(t, 30, netgen.Options{}, agree)
	t.Run("a tie is drawn by timer", func(t *testing.T) {
		agree(t, testcases.Net(t, `
places: {Many: 3, Turn: 1, Away: 0}
transitions:
  many: {delay: 1, servers: infinite, in: Many, inhibit: Away, out: [Many, Away]}
  one: {delay: 1, weight: 1.5, in: Turn, inhibit: Away, out: [Turn, Away]}
  again: {delay: immediate, in: Away}`))
	})
	t.Run("a paused timer keeps what it drew", func(t *testing.T) {
		agree(t, testcases.Net(t, `
places: {Up: 1, Down: 0, Jobs: 2}
transitions:
  fail: {rate: 4, in: Up, out: Down}
  mend: {rate: 8, in: Down, out: Up}
  work: {delay: 'uniform(0.4, 0.6)', memory: age, servers: 2, in: Jobs, read: Up, out: Jobs}`))
	})
}

func solved(t testing.TB, c census, options solve.Options) []estimate {
	t.Helper()
	result, err := solve.Solve(t.Context(), c.Net, options)
	if err != nil {
		t.Fatal(err)
	}
	return exactly(result.Probes)
}

// Values at a horizon have no bias from the start, so any difference is a fault.
func TestSimulatorsAgreeWithSolver(t *testing.T) {
	agree := func(t testing.TB, net *petri.Net) {
		const until = 3
		c := takeCensus(net, petri.Final, petri.Count)
		want := solved(t, c, solve.Options{Until: until})
		c.agree(t, "engine", c.sample(t, sequentialEngine(t, net), 1000, 0, until), want)
		c.agree(t, "plain", c.sample(t, plainSimulator(t, net), 200, 0, until), want)
	}
	eachRandomNet(t, 40, netgen.Options{Markovian: true}, agree)
	for _, file := range []string{"confusion.yaml", "repair.yaml", "stations.yaml", "batch.yaml"} {
		t.Run(file, func(t *testing.T) { agree(t, testcases.Net(t, string(testcases.Source(t, file)))) })
	}
}

func TestLongRunAgreesWithPlainSimulator(t *testing.T) {
	eachRandomNet(t, 10, netgen.Options{Markovian: true, Without: netgen.Leaks}, func(t testing.TB, net *petri.Net) {
		c := takeCensus(net, petri.Mean, petri.Throughput)
		c.agree(t, "plain", c.sample(t, plainSimulator(t, net), 60, 60, 120), solved(t, c, solve.Options{}))
	})
}
