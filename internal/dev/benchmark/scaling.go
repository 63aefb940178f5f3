package main

import (
	"fmt"
	"strconv"
	"strings"
)

const timersNet = `
params: {n: 100, wait: "uniform(0.5, 1.5)"}
places: {Here: n, There: 0}
transitions:
  go: {delay: wait, servers: infinite, in: Here, out: There}
  return: {delay: wait, servers: infinite, in: There, out: Here}
measures: {here: mean(Here)}
`

// spreadNet has ten classes of 1,000 timers, whose delays span so many orders of magnitude.
const spreadNet = `
params: {orders: 0}
places:
  Here[i in 0..9]: 1000
transitions:
  wait[i in 0..9]:
    delay: uniform(0.5 * 10 ^ (i * orders / 9), 1.5 * 10 ^ (i * orders / 9))
    servers: infinite
    in: Here[i]
    out: Here[i]
measures:
  fastest: throughput(wait[0])
`

const sharedNet = `
params: {n: 10}
places:
  Pool: 1
  Away[i in 1..n]: 0
transitions:
  take[i in 1..n]:
    rate: (1 + i % 7) / n
    in: Pool
    out: Away[i]
  give[i in 1..n]:
    rate: 1
    in: Away[i]
    out: Pool
measures: {free: mean(Pool)}
`

// lockNet has n users of one lock. The gap is for how they take the lock.
const lockNet = `
params: {n: 10}
places:
  Lock: 1
  Thinking[i in 1..n]: 0
  Waiting[i in 1..n]: 1
  Inside[i in 1..n]: 0
transitions:
  ask[i in 1..n]:
    rate: 1
    in: Thinking[i]
    out: Waiting[i]
  enter[i in 1..n]:
    %s
    in: Waiting[i], Lock
    out: Inside[i]
  leave[i in 1..n]:
    rate: n / 2
    in: Inside[i]
    out: Thinking[i], Lock
measures: {free: mean(Lock)}
`

// scaling compares the cost of a firing at the last of some values of a param with that at the first.
// A logarithmic cost is allowed the ratio of their logarithms.
func scaling(b *bench) table {
	t, timers := targets(), b.write("timers", timersNet)
	t[0][1] = "last over first"
	crowds := []string{"10", "100", "1000", "10000"}
	for _, row := range []struct {
		what, net, param string
		values           []string
		ceiling          float64
	}{
		{"tokens under a rate", b.testCase("ring"), "tokens", []string{"100", "10000", "1000000"}, 1.2},
		{"timers", timers, "n", []string{"100", "10000", "1000000"}, 3},
		{"transitions that take from one place", b.write("shared", sharedNet), "n", crowds, 4},
		{"transitions that take a lock and a place of their own", b.write("lock", fmt.Sprintf(lockNet, "rate: 1 + i % 7")), "n", crowds, 4},
		{"that do so with infinite servers", b.write("pool", fmt.Sprintf(lockNet, "rate: 1 + i % 7\n    servers: infinite")), "n", crowds, 4},
		{"immediates that do so", b.write("immediates", fmt.Sprintf(lockNet, "delay: immediate")), "n", crowds, 4},
		{"orders of magnitude in the delays of 10000 timers", b.write("spread", spreadNet), "orders", []string{"0", "9"}, 2},
		{"as the delay of 10000 timers, which tie under the second", timers, "wait", []string{"uniform(0.5, 1.5)", "1"}, 2},
	} {
		var jobs []job
		for _, value := range row.values {
			set, firings := map[string]string{row.param: value}, b.length(1.2e6)
			if count, _ := strconv.ParseFloat(value, 64); row.param == "n" && !b.quick {
				firings = max(firings, 9*count) // all timers are made, and their memory touched, before the timing starts
			}
			if row.param == "wait" {
				set["n"] = "10000"
			}
			jobs = append(jobs, job{Kind: steadyJob, Net: row.net, Set: set, Firings: uint64(firings)})
		}
		var costs []string
		results := b.inTurn(jobs...)
		for _, r := range results {
			costs = append(costs, r.nanoseconds().brief())
		}
		what := fmt.Sprintf("%s %s: %s ns per firing", strings.Join(row.values, " / "), row.what, strings.Join(costs, " / "))
		t.atMost(what, results[len(results)-1].nanoseconds().over(results[0].nanoseconds()), row.ceiling)
	}
	return t
}
