package lint

import (
	"slices"
	"testing"

	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/nets"
	"github.com/spnsim/spnsim/petri"
)

func expectSlips(t *testing.T, text string, want ...string) {
	t.Helper()
	_, net := load(t, text)
	slips := Slips(net)
	expectLines(t, text, slice.Map(slips, Warning.String), want)
	for _, slip := range slips {
		if !slices.Contains(check(t, text).Warnings, slip) {
			t.Errorf("Check leaves out %v", slip)
		}
	}
}

func TestBareExp(t *testing.T) {
	const params = "params: {mu: 2, service: exp(1 / mu), same: service}\n"
	for timing, want := range map[string][]string{
		"delay: exp(2)":                     {"net.yaml:4:14: exp(x) in the delay of t is the number e^x"},
		"delay: Exp(1 / mu)":                {"exponential(rate=x)"},
		"delay: exp(mu * A)":                {"exponential(rate=x)"},
		"delay: same":                       {"net.yaml:5:26: "},
		"delay: 1 + 2 * service":            {"net.yaml:5:26: "},
		"delay: if(mu > 1, exp(2), 3)":      {"exponential(rate=x)"},
		"delay: if(A > 1, 3, exp(2))":       {"exponential(rate=x)"},
		"rate: exp(2)":                      {"write `rate: x`"},
		"delay: if(mu > 5, exp(2), 3)":      nil,
		"delay: deterministic(exp(2))":      nil,
		"delay: exponential(mean=exp(2))":   nil,
		"delay: exp(-mu)":                   nil,
		"delay: exp(-0.1 * A)":              nil,
		"delay: 5 * exp(0.1 * A)":           nil,
		"delay: 1 / (1 + exp(mu))":          nil,
		"rate: exp(mu)":                     nil,
		"delay: 1, guard: A < exp(2) + 0.5": nil,
	} {
		expectSlips(t, flow("A: 1", "t: {"+timing+", read: A}")+params, want...)
	}
	expectSlips(t, flow("A: 1", "t[i in 1..9]: {delay: if(i < 3, 1, exp(i)), read: A}"), "the delay of t[3] ")

	model, _ := load(t, flow("A: 1", "t: {delay: d, read: A}")+"params: {d: 1}\nscenarios: {random: {d: exp(3)}}")
	for at, binding := range map[string]petri.Binding{"net.yaml:6:25: ": {Scenario: "random"}, "d=exp(3)": {Set: []string{"d=exp(3)"}}} {
		net, err := model.Bind(binding)
		if err != nil {
			t.Fatal(err)
		}
		expectLines(t, at, slice.Map(Slips(net), Warning.String), []string{at})
	}
}

func TestTimeouts(t *testing.T) {
	const feed, rival = "feed: {rate: 1, out: A}", "u: {rate: 1, in: A}"
	timer := func(delay string) string { return "t: {delay: '" + delay + "', servers: infinite, in: A}" }
	expectSlips(t, flow("A: 0", timer("3"), rival, feed), "net.yaml:4:3: when u takes a token from A, t loses its newest timer")
	expectSlips(t, flow("A: 0", timer("3"), "a: {delay: immediate, in: {A: 2}}", feed), "`guard: A > Timers`")
	expectSlips(t, flow("A: 0", timer("erlang(2, 3)"), rival, feed), "a timer of its own")
	expectSlips(t, flow("A: 0", "t: {delay: 3, servers: 2, in: A}", rival, feed), "a timer of its own")
	const pass = "pass: {delay: 1, in: B, out: {A: 2}}"
	expectSlips(t, flow("A: 0, B: 0", timer("3"), rival, pass, "tick: {delay: 2, out: B}"), "newest timer")
	expectSlips(t, flow("A: 0, B: 0", timer("3"), rival, pass, "tick: {delay: 4, out: [A, B]}"), "newest timer")
	for _, harmless := range []string{
		flow("A: 0", timer("3"), feed),
		flow("A: 0", timer("exponential(mean=3)"), rival, feed),
		flow("A: 0", timer("weibull(1, 3)"), rival, feed),
		flow("A: 0", "t: {delay: 3, in: A}", rival, feed),
		flow("A: 0, B: 0", timer("3"), rival, pass, "tick: {delay: 4, out: B}"),
		flow("A: 9", timer("3"), rival),
		flow("A: {capacity: 1}", timer("3"), rival, feed),
		flow("A: 1, B: 0", "t: {delay: 3, servers: 9, in: A, out: B}", "u: {rate: 1, in: A, out: B}", "v: {rate: 1, in: B, out: A}"),
		flow("A: 0", timer("3"), "u: {rate: 0, in: A}", feed),
		flow("A: 0", timer("3"), "u: {rate: 1, in: A, out: A}", feed),
		flow("A: 0", timer("3"), "u: {rate: 1, in: {A: A}}", feed),
		flow("A: 0", timer("3"), "u: {rate: 1, in: A, reset: A}", feed),
	} {
		expectSlips(t, harmless)
	}
}

func TestBuiltInNetsHaveNoSlips(t *testing.T) {
	for _, name := range nets.Names() {
		source, _ := nets.Source(name)
		model, _ := load(t, string(source))
		for _, scenario := range append(model.Scenarios(), "") {
			net, err := model.Bind(petri.Binding{Scenario: scenario})
			if err != nil {
				t.Fatal(err)
			}
			if slips := Slips(net); len(slips) > 0 {
				t.Errorf("%s, scenario %q: %v", name, scenario, slips)
			}
		}
	}
}
