package engine_test

import (
	"testing"

	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/dev/property"
	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/petri"
)

// A netSource draws the net of a case, and logs it.
type netSource func(*property.T) *petri.Net

// checkOnNets tests a property on generated nets and then on fixed ones, and returns the number of cases.
// Only generated nets shrink, so they get the first chance to show a fault.
func checkOnNets(t *testing.T, usual int, test func(*property.T, netSource)) (cases int) {
	t.Helper()
	cases += check(t, usual*3/4, func(t *property.T) { test(t, generatedNet) })
	cases += check(t, usual/4, func(t *property.T) { test(t, fixedNet) })
	return cases
}

func generatedNet(t *property.T) *petri.Net {
	switch kind := t.IntN(12); {
	case kind < 9:
		return logged(t, netgen.Ring(t.Dice, netgen.Options{Without: netgen.Measures | netgen.FinalMeasures}))
	case kind < 11:
		return logged(t, netgen.Idioms(t.Dice))
	}
	return logged(t, netgen.Stations(t.Dice))
}

func fixedNet(t *property.T) *petri.Net {
	switch t.IntN(4) {
	case 0:
		return loggedBuiltin(t, "cycle",
			"tokens="+pick(t, "1", "4", "100"), "d1="+pick(t, "1", "exponential(mean=1)"), "d2="+pick(t, "2", "uniform(1, 2)"))
	case 1:
		return logged(t, pick(t, awkwardNets...))
	case 2:
		return loggedBuiltin(t, "torus", pick(t, []string{"n=2", "service=1"}, []string{"n=6", "service=1"}, []string{"n=14", "service=4"})...)
	}
	name := pick(t, "kanban", "stations", "pipeline", "timeshared", "avalanche", "fms")
	if name == "avalanche" {
		return loggedBuiltin(t, name, "n=16", "slow=0")
	}
	return loggedBuiltin(t, name)
}

// logged returns the net of a YAML text, which is shown if the case fails.
func logged(t *property.T, yaml string) *petri.Net {
	t.Logf("the net:\n%s", yaml)
	return testcases.Net(t, yaml)
}

func loggedBuiltin(t *property.T, name string, params ...string) *petri.Net {
	t.Logf("the net: the built-in %s, with %v", name, params)
	return builtin(t, name, params...)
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
