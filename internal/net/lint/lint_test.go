package lint

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/dev/property"
	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

func load(tb testing.TB, text string) (*petri.Model, *petri.Net) {
	tb.Helper()
	model, err := petri.Parse("net.yaml", []byte(text), petri.Limits{})
	if err != nil {
		tb.Fatalf("%v\n%s", err, text)
	}
	net, err := model.Bind(petri.Binding{})
	if err != nil {
		tb.Fatalf("%v\n%s", err, text)
	}
	return model, net
}

func check(tb testing.TB, text string) Report {
	tb.Helper()
	model, net := load(tb, text)
	return Check(model, net, partition.Split(net))
}

// flow writes a net whose transitions are on lines 4 and up. Its clock keeps it from being dead at the start.
func flow(places string, transitions ...string) string {
	return "places: {Clock: 1, " + places + "}\ntransitions:\n  zz: {rate: 1, read: Clock}\n  " + strings.Join(transitions, "\n  ") + "\n"
}

func expectLines(t *testing.T, name string, got, want []string) {
	t.Helper()
	if !slices.EqualFunc(got, want, strings.Contains) {
		t.Errorf("%s:\n got %q\nwant %q", name, got, want)
	}
}

func TestWarnings(t *testing.T) {
	const there, back = "t: {rate: 1, in: A, out: B}", "u: {rate: 1, in: B, out: A}"
	const goes, returns = "t: {delay: immediate, in: A, out: B}", "u: {delay: immediate, in: B, out: A}"
	for name, c := range map[string][]string{
		"sound":      {flow("A: 1, B: 0", there, back)},
		"never fed":  {flow("A: 0, B: 0", there, back), "net.yaml:4:3: t can never fire: it needs a token in A", "u can never fire"},
		"dead start": {"places: {A: 0, B: 0}\ntransitions: {" + there + ", " + back + "}", "nothing can fire in the initial marking"},
		"too few":    {flow("A: 2, B: 0", there, back, "v: {rate: 1, in: {B: 3}, out: {A: 3}}"), "needs 3 tokens in B, which never holds more than 2"},
		"exclusive":  {flow("A: 1, B: 0", there, back, "v: {rate: 1, read: [A, B]}"), "since A + B = 1"},
		"inhibited":  {flow("A: 1", "t: {rate: 1, inhibit: A}"), "inhibited by A, which never holds fewer than 1"},
		"own tokens": {flow("A: 0", "s: {rate: 1, out: A}", "t: {rate: 1, in: A, inhibit: A}"), "the very tokens"},
		"full":       {flow("A: {tokens: 1, capacity: 1}", "t: {rate: 1, out: A}"), "above its capacity of 1"},
		"guard":      {flow("A: {capacity: 3}", "s: {rate: 1, out: A}", "t: {rate: 1, in: A, guard: 2 * A > 6}"), "guard that never holds"},
		"late guard": {flow("A: 0", "s: {rate: 1, out: A}", "t: {rate: 1, in: A, guard: A > 1000000}")},
		"zero rate":  {flow("A: 1, B: 0", "t: {rate: A * B, in: A}"), "rate that is always 0"},
		"pre-empted": {flow("A: 1, B: 0", goes, back, "v: {delay: 1, in: A}"), "v can never fire: whenever it is enabled, an immediate such as t"},
		"parity":     {flow("A: 4", "t: {rate: 1, in: {A: 2}}", "u: {rate: 1, in: A, guard: A == 3}"), "no reachable marking enables it"},
		"family": {
			flow(`"A[i in 1..50]": 0`, `t[i in 1..50]: {rate: 1, in: "A[i]"}`),
			"t[1] can never fire: it needs a token in A[1], which starts empty and never gets one (likewise 49 more of the family t)",
		},
		"unconnected":     {flow("A: 1", "t: {rate: 1}"), "transition t is unconnected", "net.yaml:1:20: the place A is unconnected"},
		"read by a guard": {flow("A: 1", "t: {rate: 1, read: Clock, guard: A > 0}")},

		"loop":           {flow("A: 0, B: 0", "s: {rate: 1, out: A}", goes, returns), "the immediates t and u form a loop with no way out"},
		"loop with exit": {flow("A: 0, B: 0", "s: {rate: 1, out: A}", goes, returns, "v: {delay: immediate, in: B}")},
		"weak exit": {
			flow("A: 0, B: 0", "s: {rate: 1, out: A}", goes, "u: {delay: immediate, priority: 2, in: B, out: A}",
				"v: {delay: immediate, in: B}"),
			"v can never fire", "t and u form a loop",
		},
		"self-enabling": {flow("A: 0, B: 0", "s: {rate: 1, out: A}", "t: {delay: immediate, read: A, out: B}"), "t stays enabled"},
		"bounded loop":  {flow("A: 0, B: {capacity: 5}", "s: {rate: 1, out: A}", "t: {delay: immediate, read: A, out: B}")},
		"guarded loop":  {flow("A: 0, B: 0", "s: {rate: 1, out: A}", goes, "u: {delay: immediate, guard: B < 5, in: B, out: A}"), "t and u form a loop"},
		"many loops": {
			flow(`"A[i in 1..5000]": 1, "B[i in 1..5000]": 0, "R[i in 1..5000]": 1`,
				`t[i in 1..5000]: {delay: immediate, in: "A[i], R[i]", out: "B[i]"}`, `u[i in 1..5000]: {delay: immediate, in: "B[i]", out: "A[i], R[i]"}`),
			"t[1] and u[1] form a loop",
		},

		"unused param": {"params: {a: 1, b: 2, c: b}\n" + flow("A: c", "t: {rate: 1, in: A}"), "net.yaml:1:10: the param a is never used"},
		"stale rate":   {flow("A: 3", "t: {delay: exponential(rate=A), in: A}"), "use `rate:`"},
		"idle servers": {flow("A: 0", "t: {rate: 1, servers: 3, out: A}"), "only one of its servers"},
		"twice":        {flow("A: 3", "t: {rate: 2 * A, servers: infinite, in: A}"), "counts the tokens of A twice"},
		"inexact":      {flow("A: 1", "t: {delay: 1, in: A}", "u: {delay: 0.3, in: A}"), "fixed delay 0.3 of u is not exact"},
		"exact":        {flow("A: 1", "t: {delay: 0.25, in: A}", "u: {delay: 1.5, in: A}")},
		"no race":      {flow("A: 1, B: 0", "t: {delay: 0.1, in: A, out: B}", "u: {delay: 0.2, in: B, out: A}")},
		"timeout": {
			flow("A: 1, Reply: 0, Wait: 1", "t: {delay: 0.1, in: A, out: Reply}", "u: {delay: immediate, in: [Reply, Wait]}",
				"v: {delay: 1, in: Wait}"),
			"0.1 of t is not exact as a float, so rounding may decide its ties with v",
		},
	} {
		var got []string
		for _, warning := range check(t, c[0]).Warnings {
			got = append(got, warning.String())
		}
		expectLines(t, name, got, c[1:])
	}
}

func TestManyWarningsAreCutShort(t *testing.T) {
	var places []string
	for p := range 30 {
		places = append(places, fmt.Sprintf("P%d: 0", p))
	}
	got := check(t, flow(strings.Join(places, ", "))).Warnings
	if len(got) != warningsPerKind+1 || !strings.Contains(got[warningsPerKind].Text, "10 more") {
		t.Errorf("got %v", got)
	}
}

// randomNet draws a net, which is shown if the case fails.
func randomNet(t *property.T, options netgen.Options) *petri.Net {
	source := netgen.Ring(t.Dice, options)
	t.Logf("the net:\n%s", source)
	_, net := load(t, source)
	return net
}

// Random nets have no endless loop, and whatever is said never to fire must not fire in a run.
func TestNoFalseAlarmsOnRandomNets(t *testing.T) {
	dead := 0
	property.Check(t, 60, func(t *property.T) {
		seed := t.Seed()
		t.Logf("seed %d", seed)
		net := randomNet(t, netgen.Options{Markovian: !t.Chance(0.25)})
		c := newChecker(net, partition.Split(net))
		invariants, _ := findInvariants(net)
		reached := explore(net)
		fires := c.checkFiring(invariants, reached)
		if c.checkLoops(fires, reached); c.perKind[ImmediateLoop] > 0 {
			t.Fatal(c.warnings())
		}
		dead += c.perKind[NeverFires]
		firings, err := naive.Simulate(net, seed, 100, 100_000)
		marking := naive.Initial(net)
		for _, firing := range firings {
			if marking, err = naive.Fire(net, marking, firing.Transition, nil); !fires[firing.Transition] {
				t.Fatalf("%s fired", net.TransitionName(firing.Transition))
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range invariants {
			total := int64(0)
			for p, weight := range v.weights {
				total += weight * marking[p]
			}
			if total != v.total.Int64() {
				t.Fatalf("%s does not hold in %v", v.text(net), marking)
			}
		}
	})
	if dead == 0 {
		t.Error("no transition was said to be dead, so nothing was tested")
	}
}

// Making most transitions immediate gives many loops. Those found from structure must be endless among the markings too.
func TestStructuralLoopsAreEndless(t *testing.T) {
	trapped, free := 0, 0
	cases := property.Check(t, 300, func(t *property.T) {
		net := randomNet(t, netgen.Options{Markovian: true})
		for i, transition := range net.Transitions {
			if t.Chance(0.9) {
				rule := &net.Rules[transition.Rule]
				*rule = petri.Rule{Priority: int64(t.Between(1, 2)), Servers: 1, Weight: rule.Weight, Guard: rule.Guard}
				t.Logf("%s is made immediate, with priority %d", net.TransitionName(int32(i)), rule.Priority)
			}
		}
		reached := explore(net)
		if !reached.complete {
			return
		}
		switch endless := reached.endlessLoop() != nil; {
		case !endless && findTraps(net, bond.Find(net), reached.fired) != nil:
			t.Fatal("a trap was found, and time can always pass")
		case !endless:
			free++
		case findTraps(net, bond.Find(net), reached.fired) != nil:
			trapped++
		}
	})
	if trapped < cases/10 || free < cases/10 {
		t.Errorf("only %d nets were trapped and %d free", trapped, free)
	}
}

// randomTerm returns an expression over the places A, B and C that is nested at most so deep.
func randomTerm(d *property.Dice, depth int) string {
	if depth == 0 {
		return property.OneOf(d, "A", "B", "C", "0", "1", "2.5")
	}
	form := property.OneOf(d, "(_ + _)", "(_ - _)", "(_ * _)", "(_ / (A + _))", "(_ < _)", "(_ <= _)", "(_ > _)", "(_ >= _)", "(_ == _)", "(_ != _)",
		"(_ and _)", "(_ or _)", "(not _)", "(-_)", "if(_, _, _)", "min(_, _)", "max(_, _)", "sqrt(A - _)", "xor(_, _)",
		"abs(_)", "floor(_)", "log(A + _)", "exp(_)", "((A + _) % 2)", "(A ^ _)")
	for strings.Contains(form, "_") {
		form = strings.Replace(form, "_", randomTerm(d, d.IntN(depth)), 1)
	}
	return form
}

func TestIntervalsHoldEveryValue(t *testing.T) {
	property.Check(t, 1000, func(t *property.T) {
		text := randomTerm(t.Dice, 3)
		_, net := load(t, flow("A: 0, B: 0, C: 0", "t: {rate: 1, guard: '"+text+" + 0 * C'}"))
		guard := net.RuleOf(0).Guard
		x := expr.Bound(guard, []expr.Interval{{Low: 0, High: 2}, {Low: 1, High: 3}, expr.Exactly(2), expr.Exactly(1)})
		for i := range int64(9) {
			if v := expr.Eval(guard, []int64{i % 3, 1 + i/3, 2, 1}); x != expr.Anything() && !(x.Low <= v && v <= x.High) {
				t.Fatalf("%s is %v, outside %v", text, v, x)
			}
		}
	})
}

func TestInvariants(t *testing.T) {
	for name, c := range map[string][]string{
		"ring":     {flow("A: 3, B: 1", "t: {rate: 1, in: A, out: B}"), "A + B = 4", "Clock = 1"},
		"weighted": {flow("A: 3, B: 1", "t: {rate: 1, in: {A: 4}, out: {B: 6}}"), "3 * A + 2 * B = 11", "Clock = 1"},
		"fork":     {flow("A: 1, B: 0, C: 0", "t: {rate: 1, in: A, out: [B, C]}"), "A + B = 1", "A + C = 1", "Clock = 1"},
		"flush":    {flow("A: 3, B: 0", "t: {rate: 1, in: A, reset: A, out: {B: A}}"), "A + B = 3", "Clock = 1"},
		"family":   {flow(`"A[i in 0..3, j in 0..3]": 1`, `t[i in 0..3, j in 0..3]: {rate: 1, in: "A[i, j]", out: "A[0, 0]"}`), "A[*,*] = 16", "Clock = 1"},
		"lossy":    {flow("A: 3, B: 0", "t: {rate: 1, reset: A, out: B}"), "Clock = 1"},
	} {
		if got := check(t, c[0]); !slices.Equal(got.Invariants, c[1:]) || got.InvariantsNote != "" {
			t.Errorf("%s: got %q (%s)", name, got.Invariants, got.InvariantsNote)
		}
	}
}

func TestInvariantsGiveUpAndSaySo(t *testing.T) {
	forks := func(n int) string { // has 2^n invariants
		return flow(fmt.Sprintf(`"A[i in 0..%d]": 1, "B[i in 0..%[1]d]": 1`, n-1),
			fmt.Sprintf(`t[i in 0..%d]: {rate: 1, in: "A[i], B[i]", out: "A[(i + 1) %% %d], B[(i + 1) %% %[2]d]"}`, n-1, n))
	}
	for want, text := range map[string]string{
		"the first 100 of 129":  forks(7),
		"too many":              forks(40),
		"the net is too large":  forks(200),
		"weights are too large": flow(`"A[i in 0..9]": 1`, `t[i in 0..8]: {rate: 1, in: "A[i]", out: {"A[i + 1]": 1000000}}`),
	} {
		if got := check(t, text).InvariantsNote; !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func ring(n int, extraPlaces, start string) string {
	return fmt.Sprintf("params: {n: %d}\n", n) + flow(`"Q[i in 0..n-1]": 1, "Idle[i in 0..n-1]": 1, "Busy[i in 0..n-1]": 0`+extraPlaces,
		`start[i in 0..n-1]: {out: "Busy[i]", `+start+`}`,
		`serve[i in 0..n-1]: {rate: 1, in: "Busy[i]", out: "Idle[i], Q[(i + 1) % n]"}`)
}

func TestFusionNamesItsCause(t *testing.T) {
	const local = `rate: 1, in: "Q[i], Idle[i]"`
	for name, c := range map[string][]string{
		"none":     {ring(40, "", local)},
		"guard":    {ring(40, "", local+`, guard: "Busy[*] < 5"`), "80 of the 81 transitions", "the guard of start[0] reads Busy["},
		"resource": {ring(2000, ", Power: 1", local+", read: Power"), "2000 of the 4001", "has a read arc from Power"},
		"blocking": {ring(40, "", local+`, inhibit: "Busy[i], Busy[(i + 1) % n]"`), "80 of the 81", "is inhibited by Busy["},
		"immediates": {
			flow(`"A[i in 0..40]": 1`, `t[i in 0..39]: {delay: immediate, in: "A[i]", out: "A[i + 1]"}`,
				`u: {delay: immediate, in: "A[40]", guard: "A[40] > 3"}`),
			"41 of the 42", "because the guard of u reads A[40]",
		},
	} {
		expectLines(t, name, check(t, c[0]).Fusion, c[1:])
	}
}

func BenchmarkCheck(b *testing.B) {
	for name, text := range map[string]string{
		"timed":     ring(1<<21, "", `rate: 1, in: "Q[i], Idle[i]"`),
		"immediate": ring(1<<21, ", Power: 1", `delay: immediate, in: "Q[i], Idle[i]", read: Power`),
	} {
		b.Run(name, func(b *testing.B) {
			model, net := load(b, text)
			regions := partition.Split(net)
			b.ReportAllocs()
			for b.Loop() {
				Check(model, net, regions)
			}
		})
	}
}
