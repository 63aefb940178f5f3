package spnsim

import (
	"math"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/petri"
)

func TestResultsWarnOfSlips(t *testing.T) {
	model := modelOf(t, "places: {Jobs: 1}\ntransitions:\n  serve: {delay: exp(2), in: Jobs, out: Jobs}")
	for _, replications := range []int{1, 2} {
		r := mustRun(t, model, Options{Until: new(100.0), Replications: replications})
		if len(r.Warnings) == 0 || !strings.HasPrefix(r.Warnings[0], "net.yaml:3:18: exp(x)") {
			t.Errorf("%d replications warn %q", replications, r.Warnings)
		}
	}
	if _, err := Solve(t.Context(), model, Options{}); err == nil || !strings.Contains(err.Error(), "exponential(rate=x)") {
		t.Errorf("solve gives %v", err)
	}
}

// With arrivals and service at rate 1 and a patience of d, a queue in order of arrival loses the share 1 / (2 + d).
func TestTheRemedyForATimeOutIsExact(t *testing.T) {
	r := mustRun(t, modelOf(t, `
places: {Waiting: 0, Timers: 0, Free: 1, Talking: 0}
transitions:
  arrive: {rate: 1, out: [Waiting, Timers]}
  expire: {delay: 3, servers: infinite, in: Timers}
  hang_up: {delay: immediate, guard: Waiting > Timers, in: Waiting}
  answer: {delay: immediate, in: [Waiting, Free], out: Talking}
  finish: {rate: 1, in: Talking, out: Free}
measures: {lost: throughput(hang_up) / throughput(arrive)}
`), Options{Until: new(2e5)})
	if lost := r.Measures[0].Value; !(math.Abs(lost-0.2) < 0.006) || len(r.Warnings) > 0 {
		t.Errorf("%v are lost, with the warnings %q", lost, r.Warnings)
	}
}

func TestACountWithinRoundingIsWhole(t *testing.T) {
	const net = `
params: {n: 7}
places:
  P[i in 1..n]: {tokens: n, capacity: n}
  Q: 100
transitions:
  t: {delay: "erlang(n, 1)", servers: n, priority: n, in: {"P[n]": n}}
  u: {rate: 1, guard: Q == 100, in: {Q: 0.07 * Q}}
run: {replications: n, seed: n}
`
	bind := func(n string) (*petri.Net, error) {
		return modelOf(t, net).Petri().Bind(petri.Binding{Set: []string{"n=" + n}})
	}
	for _, n := range []string{"0.07 * 100", "(1 - 0.93) * 100", "(1 - 0.9999) * 70000"} {
		got, err := bind(n)
		if err != nil {
			t.Fatal(err)
		}
		rule := got.RuleOf(0)
		if len(got.Places) != 8 || got.Places[0] != (petri.Place{Tokens: 7, Capacity: 7}) || got.ArcsOf(0)[0].Weight != 7 ||
			rule.Servers != 7 || rule.Priority != 7 || rule.Delay.Args[0].Value != 7 || got.Run.Replications != 7 || *got.Run.Seed != 7 {
			t.Errorf("with n = %s, the net is %+v", n, got)
		}
	}
	for _, n := range []string{"7.000000001", "6.5", "1e15 + 0.5"} {
		if _, err := bind(n); err == nil || !strings.Contains(err.Error(), "must be a whole number") {
			t.Errorf("with n = %s, the error is %v", n, err)
		}
	}
	exact, err := Solve(t.Context(), modelOf(t, strings.Replace(net, `"erlang(n, 1)"`, "immediate", 1)), Options{Measures: []string{"q=mean(Q)"}})
	if err != nil || exact.Measures[0].Value != 93 {
		t.Errorf("solve gives %+v, %v; want 93", exact, err)
	}
}
