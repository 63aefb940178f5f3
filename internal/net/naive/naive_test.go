package naive_test

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/dev/property"
	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/petri"
)

func TestRule(t *testing.T) {
	const places = "places: {A: 6, B: {tokens: 2, capacity: 3}, C: 0}\ntransitions:\n  t: {rate: 1, %s}"
	for arcs, want := range map[string]string{
		"in: {A: 2}":                         "degree 3 leaves [4 2 0]",
		"in: [A, B]":                         "degree 2 leaves [5 1 0]",
		"out: C":                             "degree 1 leaves [6 2 1]",
		"in: {A: 1, C: C}":                   "degree 6 leaves [5 2 0]",
		"in: {C: C}":                         "degree 1 leaves [6 2 0]",
		"in: {A: 4}, read: {A: 6}":           "degree 1 leaves [2 2 0]",
		"read: {A: 7}":                       "disabled",
		"inhibit: {A: 6}":                    "disabled",
		"inhibit: {C: C}":                    "disabled",
		"out: {B: 2}":                        "disabled",
		"in: B, out: {B: 2}":                 "degree 2 leaves [6 3 0]",
		"reset: B, out: {B: B + 1}":          "degree 1 leaves [6 3 0]",
		"guard: C > 0, in: {A: 1 / C}":       "disabled",
		"read: C, in: {A: 1 / C}":            "disabled",
		"in: {A: 1 / C}, read: {B: A}":       "disabled",
		"in: {A: A / 4}":                     "weight 1.5",
		"out: {C: B - A}":                    "weight -4",
		"out: {A: 9007199254740992 - A + 1}": "more than 2^53",
	} {
		net := testcases.Net(t, fmt.Sprintf(places, arcs))
		marking, got := naive.Initial(net), "disabled"
		degree, err := naive.Degree(net, marking, 0)
		if degree > 0 {
			marking, err = naive.Fire(net, marking, 0, nil)
			got = fmt.Sprintf("degree %d leaves %v", degree, marking)
		}
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", arcs, got, want)
		}
	}
}

// parse reads a trace written as "name@time name@time".
func parse(t *testing.T, net *petri.Net, trace string) (firings []commit.Firing) {
	t.Helper()
	for word := range strings.FieldsSeq(trace) {
		name, at, _ := strings.Cut(word, "@")
		time, err := strconv.ParseFloat(at, 64)
		if err != nil {
			t.Fatal(err)
		}
		for i := range int32(len(net.Transitions)) {
			if net.TransitionName(i) == name {
				firings = append(firings, commit.Firing{Time: time, Transition: i})
			}
		}
	}
	return firings
}

const shop = `
places: {Jobs: 0, Done: 0, Other: 0}
transitions:
  add: {rate: 1, out: Jobs}
  steal: {rate: 1, in: Jobs}
  work: {delay: 10, servers: 2, memory: %s, in: Jobs, out: [Done, Other]}
  ship: {delay: immediate, priority: 2, in: Done}
  scrap: {delay: immediate, in: Done}
  log: {delay: immediate, in: Other}
`

func TestReplay(t *testing.T) {
	for _, test := range []struct{ memory, trace, want string }{
		{"enabling", "add@1 work@11 ship@11 log@11", ""},
		{"enabling", "add@1 work@11 log@11 ship@11", ""},
		{"enabling", "add@1 add@2 steal@3 add@4 work@11 ship@11 log@11 work@14 ship@14 log@14", ""},
		{"age", "add@1 add@2 steal@3 add@4 work@11 ship@11 log@11 work@13 ship@13 log@13", ""},
		{"age", "add@1 add@2 steal@4 steal@5 add@6 work@12 ship@12 log@12 add@13 work@21 ship@21 log@21", ""},
		{"age", "add@1 steal@3 add@4 work@14 ship@14 log@14", "overdue since 12"},
		{"enabling", "add@1 steal@3 add@4 work@12 ship@12 log@12", "ends at 14"},
		{"enabling", "add@1 add@1.5 add@2 work@11 ship@11 log@11 work@11.5 ship@11.5 log@11.5 work@12", "ends at 21"},
		{"enabling", "steal@1", "not enabled"},
		{"enabling", "add@0", "no time has passed"},
		{"enabling", "add@2 add@1", "runs back"},
		{"enabling", "add@1 add@11", "work is overdue"},
		{"enabling", "add@1 work@11 ship@11", "log is still enabled"},
		{"enabling", "add@1 work@11 ship@11 log@12", "log is still enabled"},
		{"enabling", "add@1 work@11 ship@11 add@11 log@11", "log is still enabled"},
		{"enabling", "add@1 work@11 scrap@11 log@11", "ship is enabled and has a higher priority"},
	} {
		net := testcases.Net(t, fmt.Sprintf(shop, test.memory))
		err := naive.Replay(net, parse(t, net, test.trace))
		if (err == nil) != (test.want == "") || !strings.Contains(fmt.Sprint(err), test.want) {
			t.Errorf("%s, %s: got %v, want %q", test.memory, test.trace, err, test.want)
		}
	}
	ties := testcases.Net(t, string(testcases.Source(t, "ties.yaml")))
	if err := naive.Replay(ties, parse(t, ties, "never@1")); !strings.Contains(fmt.Sprint(err), "due too") {
		t.Errorf("a timer of low priority won a tie: got %v", err)
	}
}

func TestSimulatedTracesAreLegal(t *testing.T) {
	property.Check(t, 100, func(t *property.T) {
		seed := t.Seed()
		source := netgen.Ring(t.Dice, netgen.Options{})
		t.Logf("seed %d, and the net:\n%s", seed, source)
		net := testcases.Net(t, source)
		firings, err := naive.Simulate(net, seed, 30, 1e5)
		if err != nil {
			t.Fatal(err)
		}
		if err := naive.Replay(net, firings); err != nil {
			t.Fatal(err)
		}
	})
}

func TestSimulateEndsALoopInZeroTime(t *testing.T) {
	net := testcases.Net(t, "places: {P: 1}\ntransitions: {spin: {delay: immediate, read: P}}")
	if _, err := naive.Simulate(net, 1, 1, 100); !errors.Is(err, naive.ErrTooManyFirings) {
		t.Errorf("got %v", err)
	}
}

func TestProbe(t *testing.T) {
	net := testcases.Net(t, `
places: {P: 3, Passing: 0}
transitions: {take: {delay: 2, in: P, out: Passing}, pass: {delay: immediate, in: Passing}}
measures: {a: mean(P), b: throughput(take), c: count(pass), d: final(P + 1), e: first(P < 2), f: first(Passing > 0), g: first(deadlock)}`)
	firings, err := naive.Simulate(net, 1, 11, 100)
	if err != nil {
		t.Fatal(err)
	}
	got, err := naive.Probe(net, firings, 3, 11)
	if want := "[0.5 0.25 2 1 4 NaN 6]"; err != nil || fmt.Sprint(got) != want {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
