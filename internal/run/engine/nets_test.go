package engine_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/petri"
)

// randomNet mostly returns a generated net, and otherwise a small built-in one, since few generated regions are stations.
func randomNet(t *testing.T, rng *rand.Rand) *petri.Net {
	t.Helper()
	switch rng.IntN(16) {
	case 0:
		return builtin(t, "torus", pick(rng, []string{"n=2", "service=1"}, []string{"n=6", "service=1"}, []string{"n=14", "service=4"})...)
	case 1:
		name := pick(rng, "kanban", "stations", "pipeline", "timeshared", "avalanche", "fms")
		if name == "avalanche" {
			return builtin(t, name, "n=16", "slow=0")
		}
		return builtin(t, name)
	case 4:
		return testcases.Net(t, randomStations(rng))
	case 5, 6:
		return testcases.Net(t, randomIdioms(rng))
	case 2:
		return builtin(t, "cycle", "tokens="+pick(rng, "1", "4", "100"), "d1="+pick(rng, "1", "exponential(mean=1)"), "d2="+pick(rng, "2", "uniform(1, 2)"))
	case 3:
		return testcases.Net(t, pick(rng, awkwardNets...))
	}
	return testcases.Net(t, netgen.Random(rng.Uint64(), netgen.Options{}))
}

// randomStations returns a net of stations with one or two places, which fork, join, batch and drain. One in five ends in a fault.
func randomStations(rng *rand.Rand) string {
	n, text := 4+rng.IntN(pick(rng, 8, 90)), &strings.Builder{}
	fmt.Fprintf(text, "name: stations\nplaces:\n  A[i in 0..%d]: i %% 3\n  B[i in 0..%d]: 5\ntransitions:\n  source: {rate: 2, out: 'A[0]'}\n", n-1, n-1)
	extreme := rng.IntN(5 * n)
	for i := range n {
		in, servers := pick(rng, "A[%[1]d]", "A[%[1]d]", "A[%[1]d], B[%[1]d]"), pick(rng, "1", "1", "3")
		for k := range 1 + rng.IntN(3) {
			rate, weight, out := 0.1+rng.Float64()/2, pick(rng, "1", "1", "2"), ""
			if i == extreme && k == 0 {
				rate, weight = pick(rng, 1e100, 1), pick(rng, "1", "2^52")
			}
			for _, place := range pick(rng, nil, []string{"A"}, []string{"A"}, []string{"A"}, []string{"A", "B"}) {
				out += fmt.Sprintf("'%s[%d]': %s, ", place, (i+1+rng.IntN(3))%n, weight)
			}
			fmt.Fprintf(text, "  t[%d,%d]: {rate: %v, servers: %s, in: '%s', out: {%s}}\n", i, k, rate, servers, fmt.Sprintf(in, i), out)
		}
	}
	return text.String()
}

// randomIdioms returns a net of queues, servers and junctions, with a general region here and there. Their sends fork and
// meet again within an instant, and their delays tie. One in four has queues alone, and a few end in a fault.
func randomIdioms(rng *rand.Rand) string {
	n, text := 3+rng.IntN(pick(rng, 6, 40)), &strings.Builder{}
	fmt.Fprintf(text, "name: idioms\nplaces:\n  P[i in 0..%d, k in 0..2]: (i + k) %% 3\ntransitions:\n", n)
	fmt.Fprintf(text, "  source: {%s, out: 'P[0, 0]'}\n", pick(rng, "rate: 2", "delay: 0.5"))
	kinds, extreme, places := pick(rng, 1, 2, 4, 4), rng.IntN(5*n), make([]int, n+1)
	for i := range places {
		places[i] = pick(rng, 1, 1, 1, 2, 3)
	}
	for i := range n {
		in, kind := fmt.Sprintf("P[%d, 0]", i), rng.IntN(kinds)
		for k := 1; k < places[i]; k++ {
			in += fmt.Sprintf(", P[%d, %d]", i, k)
		}
		servers, moves := pick(rng, "1", "1", "2", "8"), 1+rng.IntN(pick(rng, 2, 5))
		if kind == 1 {
			moves = 1
		}
		for move := range moves {
			timing, weight := fmt.Sprintf("rate: %v, servers: %s", 0.1+rng.Float64(), servers), pick(rng, "1", "1", "1", "1", "2")
			if kind == 1 {
				timing = pick(rng, "delay: 1", "delay: 0.5, priority: 2", "delay: 'uniform(0, 2)', memory: age",
					"delay: 'empirical(1e-300, 1)'", "delay: 'gamma(0.5, 2)', weight: 3", "delay: 1, servers: 2")
			} else if kind > 1 {
				timing = fmt.Sprintf("delay: immediate, weight: %d", 1+rng.IntN(3))
			}
			// Region n is a sink. Immediates send only towards it, so that their cascades end.
			outs := map[[2]int]string{}
			for range pick(rng, 0, 1, 1, 1, 1, 2, 3) {
				to := i + 1 + rng.IntN(3)
				if kind > 1 {
					to = min(to, n)
				}
				to %= n + 1
				if i == extreme && (to == n || kinds == 1) {
					weight = "2^52"
				}
				k := rng.IntN(places[to])
				outs[[2]int{to, k}] = fmt.Sprintf("'P[%d, %d]': %s", to, k, weight)
			}
			fmt.Fprintf(text, "  t[%d,%d]: {%s, in: '%s', out: {%s}}\n", i, move, timing, in, strings.Join(slices.Sorted(maps.Values(outs)), ", "))
		}
	}
	return text.String()
}

// In pooledCrowd, two crowded places set the degree of some transitions and not of others.
const pooledCrowd = `
name: pooled_crowd
places:
  Pool: 9
  Tools: 4
  Job[i in 1..18]: i % 4
  Rest[i in 1..18]: 0
transitions:
  work[i in 1..18]: {rate: i / 9, servers: infinite, in: {Pool: 1 + i % 2, Tools: 1, "Job[i]": 1}, out: {Pool: 1, Tools: 1, "Rest[i]": 1}}
  wait[i in 1..18]: {delay: 0.5 + i / 7, memory: age, servers: 3, in: "Rest[i], Pool", out: "Job[i % 18 + 1], Pool"}
  fill: {rate: 1, inhibit: {Pool: 4}, out: {Pool: 3}}
  leak: {rate: 1, servers: infinite, in: Pool}
  lend: {rate: 1, in: {Tools: 2}}
  give: {rate: 2, inhibit: {Tools: 5}, out: Tools}
`

// awkwardNets have what generated nets lack: crowded places, long chains, several amounts in one message, and faults.
var awkwardNets = []string{`
name: crowd
places:
  Lock: 1
  Job[i in 1..20]: i % 2
  Held[i in 1..20]: 0
  Rest[i in 1..20]: 0
  Open: 1
  Shut: 0
transitions:
  take[i in 1..20]: {rate: i * Lock, in: "Lock, Job[i]", out: "Held[i]"}
  give[i in 1..20]: {rate: 20, in: "Held[i]", out: "Lock, Rest[i % 20 + 1]"}
  wake[i in 1..20]: {delay: "uniform(0, 1)", memory: age, read: Open, in: "Rest[i]", out: "Job[i]"}
  shut: {rate: 1, in: Open, out: Shut}
  open: {delay: 0.5, in: Shut, out: Open}
`, `
name: guarded_crowd
places:
  Mode: 0
  Pool: 3
  Job[i in 1..20]: i % 3
  Pick[i in 1..20]: 0
transitions:
  flip: {rate: 2, inhibit: {Mode: 2}, out: Mode}
  flop: {rate: 1, reset: Mode}
  work[i in 1..20]: {rate: "i * Job[i] / (1 + Pool)", guard: "Mode != 1 and Job[i] != 5", read: Pool, in: "Job[i]", out: "Pick[i]"}
  slow[i in 1..20]: {delay: 0.5, guard: Mode == 1, servers: 2, in: "Job[i], Pool", out: "Pick[i], Pool"}
  move[i in 1..20]: {delay: immediate, priority: i % 2, weight: 1 + Mode, guard: Mode < 2, in: "Pick[i]", out: "Job[i % 20 + 1]"}
  leak: {rate: 1, in: Pool}
  fill: {rate: 1, inhibit: {Pool: 3}, out: Pool}
`, pooledCrowd, `
name: chain
places: {Pile: 0, Moved: 0, Gone: 0}
transitions:
  fill: {rate: 0.3, out: {Pile: 150}}
  move: {delay: immediate, in: Pile, out: Moved}
  pack: {delay: immediate, in: {Moved: 50}, out: Gone}
  drop: {delay: 1, servers: infinite, in: Gone}
`, `
name: amounts
places: {A: 3, B: 0, C: 0, D: 0}
transitions:
  spread: {rate: 2, guard: A > 0, reset: A, out: {B: A, C: A, D: 1}}
  join: {delay: 0.25, servers: 2, in: [B, C], out: A}
  drain: {rate: 1, in: D}
`, `
name: fault
places: {A: 2, B: 0, C: 0, Count: 0}
transitions:
  there: {rate: 3, in: A, out: [B, Count]}
  back: {delay: 0.1, in: B, out: A}
  drain: {rate: 8 - Count, in: Count, out: C}
  refill: {rate: 1, in: C, out: {Count: 2}}
`, `
name: zeno
places: {Wait: 1, A: 0, B: 0, Tick: 1, Tock: 0}
transitions:
  begin: {rate: 0.05, in: Wait, out: A}
  ping: {delay: immediate, in: A, out: B}
  pong: {rate: 1e300, in: B, out: A}
  tick: {rate: 1, in: Tick, out: Tock}
  tock: {rate: 1, in: Tock, out: Tick}
`}
