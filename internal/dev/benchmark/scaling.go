package main

import (
	"fmt"
	"strconv"
	"strings"
)

const timersNet = `
params: {n: 10000, wait: "uniform(0.5, 1.5)"}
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
func scaling(b *bench) table {
	t := table{{"what changes", "its values", "ns per firing at each", "last over first"}}
	timers := b.write("timers", timersNet)
	lock := func(name, timing string) string { return b.write(name, fmt.Sprintf(lockNet, timing)) }
	crowds := []string{"10", "100", "1000", "10000"}
	for _, row := range []struct {
		what, net, param string
		values           []string
	}{
		{"tokens under a rate", b.testCase("ring"), "tokens", []string{"10000", "1000000"}},
		{"timers", timers, "n", []string{"100", "10000", "1000000"}},
		{"transitions that take from one place", b.write("shared", sharedNet), "n", crowds},
		{"transitions that take a lock and a place of their own", lock("lock", "rate: 1 + i % 7"), "n", crowds},
		{"the same, with infinite servers", lock("pool", "rate: 1 + i % 7\n    servers: infinite"), "n", crowds},
		{"the same, as immediates", lock("immediates", "delay: immediate"), "n", crowds},
		{"orders of magnitude in the delays of 10000 timers", b.write("spread", spreadNet), "orders", []string{"0", "9"}},
		{"the delay of 10000 timers, which tie if it is fixed", timers, "wait", []string{"uniform(0.5, 1.5)", "1"}},
	} {
		var jobs []job
		for _, value := range row.values {
			firings := b.length(1.2e6)
			if row.param == "n" && !b.quick {
				count, _ := strconv.ParseFloat(value, 64)
				firings = max(firings, 9*count) // all timers are made, and their memory touched, before the timing starts
			}
			jobs = append(jobs, job{Kind: steadyJob, Net: row.net, Set: map[string]string{row.param: value}, Firings: uint64(firings)})
		}
		var costs []string
		results := b.inTurn(jobs...)
		for _, r := range results {
			costs = append(costs, r.nanoseconds().brief())
		}
		growth := results[len(results)-1].nanoseconds().over(results[0].nanoseconds())
		t.add(row.what, strings.Join(row.values, " / "), strings.Join(costs, " / "), growth.String())
	}
	return t
}
