package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

type values = map[string]float64

// expect solves a net and holds its measures to a relative tolerance.
func expect(t *testing.T, net *petri.Net, options Options, want values, tolerance float64) *Result {
	t.Helper()
	result, err := Solve(t.Context(), net, options)
	if err != nil {
		t.Fatal(err)
	}
	got := values{}
	for _, measure := range net.Measures {
		got[measure.Name] = expr.Eval(measure.Value, result.Probes)
	}
	for name, want := range want {
		value, ok := got[name]
		if !ok || !(value == want || math.Abs(value/want-1) <= tolerance || math.IsNaN(value) && math.IsNaN(want)) {
			t.Errorf("%s is %v, want %v", name, value, want)
		}
	}
	return result
}

func TestCases(t *testing.T) {
	for _, c := range testcases.All(t) {
		if c.States == 0 {
			continue
		}
		t.Run(c.Name(), func(t *testing.T) {
			if got := expect(t, c.Net(t), Options{Until: c.Number(t, "--until")}, c.Measures, 1e-9).States; got != c.States {
				t.Errorf("%d states, want %d", got, c.States)
			}
		})
	}
}

const machine = `
params: {fail: 0.5, mend: 2}
places: {Up: 1, Down: 0}
transitions:
  fails: {rate: fail, in: Up, out: Down}
  mends: {rate: mend, in: Down, out: Up}
measures:
  down: final(Down)
  repairs: count(mends)
`

func TestHorizons(t *testing.T) {
	for _, test := range []struct{ fail, mend, warmup, until float64 }{
		{0.5, 2, 0, 1e-6}, {0.5, 2, 0, 1}, {0.5, 2, 0.25, 1}, {1, 1, 0, 300}, {0.5, 2, 10, 1e15}, {1e-12, 1e3, 0, 5}, {0.5, 2, 0, 1e300},
	} {
		t.Run(fmt.Sprint(test), func(t *testing.T) {
			both := test.fail + test.mend
			down := func(time float64) float64 { return -test.fail / both * math.Expm1(-both*time) }
			repairs := func(time float64) float64 { return test.mend * (test.fail*time - down(time)) / both }
			net := testcases.Net(t, machine, fmt.Sprint("fail=", test.fail), fmt.Sprint("mend=", test.mend))
			expect(t, net, Options{Until: test.until, Warmup: test.warmup},
				values{"down": down(test.until), "repairs": repairs(test.until) - repairs(test.warmup)}, 1e-9)
		})
	}
}

func TestClosedForms(t *testing.T) {
	for _, test := range []struct {
		name, net string
		until     float64
		want      values
		note      string
	}{
		{name: "nothing to fire", until: 5, note: "deadlocks with probability 1", net: `
places: {P: 3}
transitions: {t: {rate: 0, in: P}}
measures: {m: mean(P), f: final(P), c: count(t), d: first(deadlock)}`,
			want: values{"m": 3, "f": 3, "c": 0, "d": 0}},
		{name: "a firing that changes nothing is no deadlock", until: 5, note: "never happens", net: `
places: {P: 3}
transitions: {t: {rate: 2, servers: 2, in: P, out: P}}
measures: {x: throughput(t), c: count(t), d: first(deadlock)}`,
			want: values{"x": 4, "c": 20, "d": math.NaN()}},
		{name: "loops of immediates", net: `
places: {Rest: 1, A: 0, B: 0}
transitions:
  go: {rate: 2, in: Rest, out: A}
  spin: {delay: immediate, weight: 3, in: A, out: A}
  there: {delay: immediate, in: A, out: B}
  back: {delay: immediate, weight: 1e12, in: B, out: A}
  leave: {delay: immediate, in: B, out: Rest}
measures: {spin: throughput(spin), back: throughput(back), leave: throughput(leave), seen: first(A > 0)}`,
			want: values{"spin": 6 * (1e12 + 1), "back": 2e12, "leave": 2, "seen": math.NaN()}},
		{name: "a vanishing start and two ends", until: 1, note: "one of 2 separate sets", net: `
places: {Start: 1, Dead: 0, A: 0, B: 0}
transitions:
  die: {delay: immediate, in: Start, out: Dead}
  live: {delay: immediate, weight: 3, in: Start, out: A}
  ab: {rate: 1, in: A, out: B}
  ba: {rate: 2, in: B, out: A}
measures: {a: mean(A), dead: mean(Dead), x: throughput(ab), c: count(live), d: first(deadlock), b: first(B > 0)}`,
			want: values{"a": 0.5, "dead": 0.25, "x": 0.5, "c": 0.75, "d": 0, "b": 1}},
		{name: "gambler's ruin", note: "probability 0.3;", net: `
places: {Mine: 30, Yours: 70}
transitions:
  win: {rate: 0.5, in: Yours, read: Mine, out: Mine}
  lose: {rate: 0.5, in: Mine, read: Yours, out: Yours}
measures: {rich: prob(Yours == 0), over: first(deadlock), won: first(Yours == 0)}`,
			want: values{"rich": 0.3, "over": 30 * 70, "won": (100*100 - 30*30) / 3.0}},
		{name: "a rare overflow", net: `
places: {Q: {capacity: 200}}
transitions: {arrive: {rate: 1, out: Q}, serve: {rate: 2, in: Q}}
measures: {full: prob(Q == 200), when: first(Q == 200)}`,
			want: values{"full": 0x1p-201, "when": 0x1p201}},
		{name: "a long queue that stays full", note: "too long", net: `
places: {Q: {tokens: 20000, capacity: 20000}}
transitions: {arrive: {rate: 2, out: Q}, serve: {rate: 1, in: Q}}
measures: {room: mean(20000 - Q), empty: first(Q == 0)}`,
			want: values{"room": 1, "empty": math.Inf(1)}},
		{name: "slow decay beside a fast switch", until: 2e9, net: `
places: {A: 1, B: 0, Atoms: 5}
transitions:
  ab: {rate: 1e6, in: A, out: B}
  ba: {rate: 3e6, in: B, out: A}
  decay: {delay: exponential(mean=1e9), servers: infinite, memory: age, in: Atoms}
measures: {left: final(Atoms), gone: count(decay), switches: count(ab)}`,
			want: values{"left": 5 * math.Exp(-2), "gone": 5 - 5*math.Exp(-2), "switches": 0.75e6 * 2e9}},
		{name: "billions of tokens", net: `
places: {P: 3000000000, Q: 0}
transitions:
  there: {rate: 1, in: {P: 1000000000}, out: Q}
  back: {rate: 1, in: Q, out: {P: 1000000000}}
measures: {p: mean(P)}`,
			want: values{"p": 1.5e9}},
		{name: "growth that an immediate ends", net: `
places: {Q: 0}
transitions: {arrive: {rate: 1, out: Q}, batch: {delay: immediate, in: {Q: 500}}}
measures: {q: mean(Q), batches: throughput(batch)}`,
			want: values{"q": 249.5, "batches": 0.002}},
		{name: "growth that a rate, a guard or an inhibitor ends", net: `
places: {A: 0, B: 0, C: 0}
transitions:
  a: {rate: 300 - A, out: A}
  b: {rate: 1, guard: A == 300 and B < 300, out: B}
  c: {rate: 1, read: {B: 300}, inhibit: {C: 900}, out: C}
measures: {all: mean(A + B + C)}`,
			want: values{"all": 1500}},
	} {
		t.Run(test.name, func(t *testing.T) {
			result := expect(t, testcases.Net(t, test.net), Options{Until: test.until}, test.want, 1e-10)
			if notes := strings.Join(result.Notes, "\n"); !strings.Contains(notes, test.note) {
				t.Errorf("the notes %q lack %q", notes, test.note)
			}
		})
	}
}

func TestAll(t *testing.T) {
	result := expect(t, testcases.Net(t, machine), Options{Until: 1, All: true}, nil, 0)
	if got, want := fmt.Sprintf("%.10f %.10f", result.Places, result.Throughputs),
		fmt.Sprintf("%.10f %.10f", []float64{0.2, 0.8}, []float64{0.4, 0.4}); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRefusals(t *testing.T) {
	const queue = "places: {Q: 0, Idle: 1, Busy: 0}\ntransitions:\n  arrive: {rate: 1, out: Q}\n"
	for _, test := range []struct {
		net      string
		options  Options
		want     string
		netFault bool // an error of the run, not a refusal
	}{
		{net: queue + "  serve: {delay: 2, in: Q}", want: "the delay of serve is deterministic"},
		{net: queue + "  serve: {delay: 'uniform(1, 2)', in: Q}", want: "the delay of serve is uniform"},
		{net: queue + "  serve: {delay: exponential(mean=Q), in: Q}", want: "delay of serve reads the marking"},
		{net: queue + "  serve: {rate: 2, in: Q}", want: "Q has no bound, so"},
		{net: queue + "  start: {delay: immediate, in: [Q, Idle], out: Busy}\n  end: {rate: 2, in: Busy, out: Idle}", want: "Q has no bound, so"},
		{net: queue + "  grow: {rate: Q, out: {Q: 2}}", options: Options{MaxStates: 50}, want: "more than 50 states, and Q has grown"},
		{net: queue + "  grow: {rate: 2 * Q / 3, guard: Q > 0, out: {Q: 2}}", want: "Q has no bound, so"},
		{net: machine, options: Options{Until: 1, MaxStates: 1}, want: "more than 1 states; raise Options.MaxStates"},
		{net: machine, options: Options{Until: math.NaN()}, want: "the measure down needs a horizon"},
		{net: machine, options: Options{Until: 1, Warmup: 2}, want: "warm-up 2"},
		{net: machine, options: Options{Until: 1, MaxStates: -1}, want: "negative"},
		{net: queue + "  spin: {delay: immediate, read: {Q: 2}}", want: "Idle=1, Q=2: spin is in a loop", netFault: true},
		{net: queue + "  serve: {rate: 2 - Q, in: Q}", want: "Q=3: serve has rate -1", netFault: true},
		{net: queue + "  serve: {rate: 1, in: {Q: Q / 2}}", want: "serve and Q has weight 0.5", netFault: true},
	} {
		_, err := Solve(t.Context(), testcases.Net(t, test.net), test.options)
		if _, refused := errors.AsType[*petri.Error](err); err == nil || !strings.Contains(err.Error(), test.want) || refused == test.netFault {
			t.Errorf("%s\ngave %#v, want %q", test.net, err, test.want)
		}
	}
}

func TestRefusalsGiveTheLine(t *testing.T) {
	const queue = "places: {Q: 0}\ntransitions:\n  arrive: {rate: 1, out: Q}\n"
	for serve, line := range map[string]int{"delay: 2": 4, "delay: exponential(mean=Q)": 4, "rate: 2": 1, "rate: Q": 1} {
		_, err := Solve(t.Context(), testcases.Net(t, queue+"  serve: {in: Q, "+serve+"}"), Options{MaxStates: 50})
		if refusal, ok := errors.AsType[*petri.Error](err); !ok || refusal.Line != line {
			t.Errorf("%s gave %v, want line %d", serve, err, line)
		}
	}
}

func TestCascadeLimits(t *testing.T) {
	net := testcases.Net(t, "places: {Q: 0}\ntransitions: {pour: {delay: immediate, out: Q}}")
	for want, limits := range map[string]limits{"100 states": {100, 1e6, 1e6}, "fit in": {1e6, 100, 1e6}, "100 moves": {1e6, 1e6, 100}} {
		err := newCascade(net, limits).follow(t.Context(), pack([]int64{0}, nil))
		if text := fmt.Sprint(err); !strings.Contains(text, want) || !strings.Contains(text, "pour") || !strings.Contains(text, "Q has grown") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestInterrupt(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Solve(ctx, testcases.Net(t, machine), Options{Until: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkKanban(b *testing.B) {
	for _, n := range []string{"n=3", "n=4"} {
		b.Run(n, func(b *testing.B) {
			net := testcases.Net(b, string(testcases.Source(b, "kanban.yaml")), n)
			for b.Loop() {
				if _, err := Solve(b.Context(), net, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
