package petri

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/law"
	"github.com/spnsim/spnsim/internal/net/source"
)

func tryLoad(text string, binding Binding, limits Limits) (*Net, error) {
	model, err := Parse("net.yaml", []byte(text), limits)
	if err != nil {
		return nil, err
	}
	return model.Bind(binding)
}

func mustLoad(t testing.TB, text string) *Net {
	t.Helper()
	net, err := tryLoad(text, Binding{}, Limits{})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return net
}

// showExpr writes an expression in prefix form.
func showExpr(e *expr.Expr, name func(int32) string) string {
	var parts []string
	for _, index := range e.Indices {
		parts = append(parts, name(index))
	}
	for _, arg := range e.Args {
		parts = append(parts, showExpr(arg, name))
	}
	switch e.Op {
	case expr.Const:
		return expr.Format(e.Value)
	case expr.Var:
		return name(e.Index)
	}
	ops := strings.Fields("const var total + - * / % ^ neg < <= > >= == != and or not xor if min max abs floor ceil round sqrt exp log")
	return ops[e.Op] + "(" + strings.Join(parts, " ") + ")"
}

func showArcs(net *Net, t int32) string {
	var parts []string
	for _, arc := range net.ArcsOf(t) {
		weight := fmt.Sprint(arc.Weight)
		if arc.Expr != nil {
			weight = showExpr(arc.Expr, net.PlaceName)
		}
		parts = append(parts, fmt.Sprintf("%s %s %s", source.ArcKinds[arc.Kind].Key, net.PlaceName(arc.Place), weight))
	}
	return strings.Join(parts, "; ")
}

const somePlaces = "params: {n: 3}\nplaces:\n  A:\n  B:\n  Q[i in 0..2]:\n  G[x in 0..1, y in 0..1]:\n"

func TestFolding(t *testing.T) {
	for text, want := range map[string]string{
		"2 * n + A":                            "+(6 A)",
		"A + B + Q[*]":                         "total(A B Q[0] Q[1] Q[2])",
		"G[*, 1]":                              "total(G[0,1] G[1,1])",
		"G[1][0]":                              "G[1,0]",
		`"#A + #Q[n - 1]"`:                     "total(A Q[2])",
		"sum(Q[i] for i in 0..n-1 if i != 1)":  "total(Q[0] Q[2])",
		"sum(i * Q[i] for i in 1..2)":          "+(*(1 Q[1]) *(2 Q[2]))",
		"sum(Q[i] for i in 1..0)":              "0",
		"sum(i * j for i in 1..3, j in 1..i)":  "25",
		"max(Q[i] for i in 0..1)":              "max(Q[0] Q[1])",
		"min(4, n, A)":                         "min(3 A)",
		"if(n > 3, Q[3], A)":                   "A",
		"if(A, 1, B)":                          "if(A 1 B)",
		"n > 3 and Q[3] > 0":                   "0",
		"A > 0 or n == 3 or Q[3]":              "1",
		"n and A":                              "!=(A 0)",
		"TRUE And A < B":                       "<(A B)",
		"round(2.5) - round(-0.5) + xor(1, 0)": "5",
		"floor(7 / 2) + ceil(0.1) + abs(-1)":   "5",
		"A && !B || 2 * !A":                    "or(and(A not(B)) *(2 not(A)))",
		"SQRT(9) + log(exp(0)) + 1e-3 * 1_000": "4",
	} {
		net := mustLoad(t, somePlaces+"transitions:\n  T:\n    rate: "+text)
		if got := showExpr(net.RuleOf(0).Rate, net.PlaceName); got != want {
			t.Errorf("%s folds to %s, want %s", text, got, want)
		}
	}
}

func TestArcs(t *testing.T) {
	for text, want := range map[string]string{
		"out: B, B":                      "out B 2",
		"out: {B: 2}":                    "out B 2",
		"out: [B, A, {B: n}]":            "out A 1; out B 4",
		"out: {A, B: 2}":                 "out A 1; out B 2",
		"in: [G[0, 1], Q[n - 1]]":        "in G[0,1] 1; in Q[2] 1",
		"in: {G[0, 1]: min(A, 2)}":       "in G[0,1] min(A 2)",
		"in: [A, {A: B}]":                "in A +(1 B)",
		"in: {A: 0, Q[n]: n < 3}":        "",
		"inhibit: {A: 0}":                "inhibit A 0",
		"reset: Q[*], Q[1]":              "reset Q[0] 0; reset Q[1] 0; reset Q[2] 0",
		"out: A\n    read: A\n    IN: A": "in A 1; read A 1; out A 1",
		"in: #nothing yet":               "",
		"in: A #B is not needed":         "in A 1",
		"out: {A: 3e9}":                  "out A 3000000000",
	} {
		if got := showArcs(mustLoad(t, somePlaces+"transitions:\n  T:\n    rate: 1\n    "+text), 0); got != want {
			t.Errorf("%s gives %q, want %q", text, got, want)
		}
	}
}

func TestDelays(t *testing.T) {
	for text, want := range map[string]string{
		"2": "deterministic(d=2)", "Uniform(MAX=2, min=1)": "uniform(min=1, max=2)", "erlang(n, mean=2)": "erlang(k=3, mean=2)",
		"exponential(rate=2)": "exponential(rate=2)", "if(n > 1, empirical(1, 0), 5)": "empirical(1, 0)",
		"0": "", "IMMEDIATE": "", "n - 3": "", "deterministic(0)": "", "uniform(0, 0)": "", "exponential(mean=0)": "",
		"(n - 3) * A": "", "0 / A": "", "if(A, 0, 0)": "", "min(A, 0)": "", "A - A": "",
	} {
		rule := mustLoad(t, somePlaces+"transitions: {T: {delay: "+text+"}}").RuleOf(0)
		if want == "" && rule.Timing != Immediate || want != "" && (rule.Timing != Delay || law.Format(&rule.Delay) != want) {
			t.Errorf("%s gives %+v, want %q", text, rule, want)
		}
	}
}

func TestCheckDoesNotAllocate(t *testing.T) {
	if allocations := testing.AllocsPerRun(10, func() {
		if err := Triangular.Check([]float64{0, 1, 2}); err != nil {
			t.Error(err)
		}
	}); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestNamesAndNumbers(t *testing.T) {
	net := mustLoad(t, "places:\n  P10: 1\n  P2: 2\n  Q[i in 3..4]: i\n  Q[-1]: 5\n  H[i in 1..2, j in 1..2 if i != j]: 10 * i + j\n"+
		"  E[i in 1..0]: 1\n  T[i in 1..2, j in 1..i]: 0\n  7: 6\n  my place: 7\n  \"`a[`` b`\": 8\n  cafe\u0301: 9\n  Null: {tokens: 9007199254740992}\n"+
		"transitions:\n  1:\n    rate: café\n    in: 7, `my place`, `a[`` b`\n    out: my place\n    read: Null\nmeasures: {m: throughput(1)}")
	var got []string
	for p, place := range net.Places {
		name := net.PlaceName(int32(p))
		got = append(got, fmt.Sprint(name, "=", place.Tokens))
		if found, ok := net.FindPlace(name); !ok || found != int32(p) {
			t.Errorf("%s is found as %d, %v", name, found, ok)
		}
	}
	want := "7=6|H[1,2]=12|H[2,1]=21|Null=9007199254740992|P2=2|P10=1|Q[-1]=5|Q[3]=3|Q[4]=4|T[1,1]=0|T[2,1]=0|T[2,2]=0|a[` b=8|café=9|my place=7"
	if strings.Join(got, "|") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, "|"), want)
	}
	if got, want := showArcs(net, 0), "in 7 1; in a[` b 1; in my place 1; read Null 1; out my place 1"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for _, name := range []string{"Q", "Q[0]", "Q[3,3]", "H[1,1]", "E[1]", "p2", "P2[1]", "Q[x]"} {
		if _, ok := net.FindPlace(name); ok {
			t.Errorf("found %s", name)
		}
	}
	p, _ := net.FindPlace("Q[-1]")
	if got := fmt.Sprint(net.PlacePosition(p), net.PlacePosition(p+1), net.TransitionPosition(0)); got != "net.yaml:5:3 net.yaml:4:3 net.yaml:15:3" {
		t.Errorf("got the positions %s", got)
	}
}

func TestOrderOfTheFileChangesNothing(t *testing.T) {
	places := []string{"B: 1", "A: 2", "Q[2]: 1", "Q[i in 0..1]: 0"}
	transitions := []string{"t[2]: {rate: 1, in: A}", "t[1]: {rate: 2, in: Q[*]}", "s: {delay: 1, out: [B, A]}", "u: {rate: 1, guard: A > B}"}
	load := func() []any {
		n := mustLoad(t, "places:\n  "+strings.Join(places, "\n  ")+"\ntransitions:\n  "+strings.Join(transitions, "\n  "))
		return []any{n.Places, n.Transitions, n.Rules, n.Arcs, n.TransitionName(1)}
	}
	forwards := load()
	slices.Reverse(places)
	slices.Reverse(transitions)
	if backwards := load(); !reflect.DeepEqual(forwards, backwards) {
		t.Errorf("%v\n%v", forwards, backwards)
	}
}

func TestRulesAndProbesAreShared(t *testing.T) {
	net := mustLoad(t, somePlaces+`transitions:
  T[i in 0..5]: {rate: 1 + i % 2}
  U: {rate: 2}
  V: {Delay: 2, Servers: Infinite, Memory: AGE, Priority: -1, Weight: 0.5, Guard: n > 3}
measures:
  z: prob(A > 0) + mean(A > 0) + prob(A)
  q[i in 0..1]: n / throughput(T[*], U)
  d: first(deadlock) + count(T[1])`)
	v := net.RuleOf(7)
	if len(net.Rules) != 3 || !v.Age || v.Servers != Infinite || v.Priority != -1 || v.Weight.Value != 0.5 || showExpr(v.Guard, nil) != "0" {
		t.Errorf("got the rules %+v", net.Rules)
	}
	var got []string
	for _, m := range net.Measures {
		got = append(got, m.Name+" "+showExpr(m.Value, func(p int32) string { return fmt.Sprint("p", p) }))
	}
	if want := []string{"z +(p0 p0 p1)", "q[0] /(3 p2)", "q[1] /(3 p2)", "d +(p3 p4)"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if p := net.Probes; showExpr(p[1].Expr, net.PlaceName) != "!=(A 0)" || len(p[2].Transitions) != 7 ||
		p[3].Kind != FirstDeadlock || p[4].Kind != Count {
		t.Errorf("got the probes %+v", p)
	}
}

const configurable = `
params: {b: 2 * a, a: 1, d: exponential(mean=b), c: 1, spare: idle, idle: 0, later: 4}
scenarios:
  big: {a: later, c: infinite}
  plain:
places: {P: b, Q[i in 0..1]: {capacity: c}}
transitions: {T: {delay: d, servers: c}}
measures: {m: mean(P), k: 1}
run: {until: 100 * a, warmup: Auto, seed: 18446744073709551615, replications: 3}
partition:
  - [P, T]
  - Q[*]
`

func TestBinding(t *testing.T) {
	model, err := Parse("dir/shop.yaml", []byte(configurable), Limits{})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(model.Name(), model.Scenarios(), model.Params()[0], model.UnusedParams()); got !=
		"shop[big plain] {b 2 * a dir/shop.yaml:2:10} [{spare idle dir/shop.yaml:2:56} {idle 0 dir/shop.yaml:2:69}]" {
		t.Errorf("got %s", got)
	}
	var group sync.WaitGroup
	for want, binding := range map[string]Binding{
		"2 exponential(mean=2) 1 100 [m k] 1":        {},
		"8 exponential(mean=8) infinite 400 [m k] 1": {Scenario: "big"},
		"6 7 infinite 300 [m k] 1":                   {Scenario: "big", Set: []string{"a=9", "a = 3", "d=b + 1"}},
		"2 exponential(mean=2) 1 100 [m k q[1]] 2":   {Measures: []string{"q[i in 0..1 if i == 1]=prob(Q[i] == 0)", "m=count(T)"}},
	} {
		group.Go(func() {
			net, err := model.Bind(binding)
			if err != nil {
				t.Error(err)
				return
			}
			var names []string
			for _, m := range net.Measures {
				names = append(names, m.Name)
			}
			if got := fmt.Sprintln(net.Places[0].Tokens, net.Params[2].Text, net.Params[3].Text,
				*net.Run.Until, names, len(net.Probes)); got != want+"\n" {
				t.Errorf("%+v gives %s, want %s", binding, got, want)
			}
		})
	}
	group.Wait()
}

func TestRunAndPartition(t *testing.T) {
	net := mustLoad(t, configurable)
	if run := net.Run; !run.AutoWarmup || run.Warmup != nil || *run.Seed != 1<<64-1 || run.Replications != 3 {
		t.Errorf("got %+v", run)
	}
	if got := fmt.Sprint(net.Partition); got != "[{[0] [0] net.yaml:11:5} {[1 2] [] net.yaml:12:5}]" {
		t.Errorf("got %s", got)
	}
}

const torus = `
params: {n: 16}
places:
  Q[x in 0..n-1, y in 0..n-1]: (x + y) % 2
transitions:
  across[x in 0..n-1, y in 0..n-1, s in 0..1]: {rate: 1, in: Q[x, y], out: Q[(x + 2 * s - 1) % n, y]}
  along[x in 0..n-1, y in 0..n-1, s in 0..1]: {rate: 1 + s, in: Q[x, y], out: Q[x, (y + 2 * s - 1) % n]}
measures: {jobs: mean(Q[*, *])}
`

func torusBinder(t testing.TB, n int) func() {
	model, err := Parse("torus", []byte(torus), Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return func() {
		if _, err := model.Bind(Binding{Set: []string{fmt.Sprint("n=", n)}}); err != nil {
			t.Fatal(err)
		}
	}
}

func TestMembersCostNoAllocation(t *testing.T) {
	if small, large := testing.AllocsPerRun(1, torusBinder(t, 4)), testing.AllocsPerRun(1, torusBinder(t, 64)); large > small+20 {
		t.Errorf("%v allocations for n=4, and %v for n=64", small, large)
	}
}

func BenchmarkBindTorus(b *testing.B) {
	for _, n := range []int{256, 1024} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.ReportAllocs()
			for bind := torusBinder(b, n); b.Loop(); {
				bind()
			}
		})
	}
}

func BenchmarkLoadFlat(b *testing.B) {
	for style, entry := range map[string]string{
		"block": "  T%[1]d:\n    rate: 1.5\n    in: P%[1]d\n    out: P%[2]d\n",
		"flow":  "  T%[1]d: {rate: 1.5, in: P%[1]d, out: P%[2]d}\n",
	} {
		for _, n := range []int{10_000, 100_000} {
			places, transitions := []byte("places:\n"), []byte("transitions:\n")
			for i := range n {
				places, transitions = fmt.Appendf(places, "  P%d: 1\n", i), fmt.Appendf(transitions, entry, i, (i+1)%n)
			}
			b.Run(fmt.Sprint(style, n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					mustLoad(b, string(places)+string(transitions))
				}
			})
		}
	}
}
