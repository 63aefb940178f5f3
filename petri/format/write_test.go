package format

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/importer/pnml"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/internal/net/yaml"
	"github.com/spnsim/spnsim/nets"
	"github.com/spnsim/spnsim/petri"
)

// behaviour lists all that a net is, with each expression as its values on some random markings.
// It shares no code with the writers.
func behaviour(net *petri.Net) []string {
	random := rand.New(rand.NewPCG(1, 2))
	markings := make([][]int64, 6)
	for i := range markings {
		for range net.Places {
			markings[i] = append(markings[i], random.Int64N(int64(i)+2))
		}
	}
	values := func(expressions ...*expr.Expr) (out []float64) {
		for _, e := range expressions {
			for _, marking := range markings {
				if e != nil {
					out = append(out, expr.Eval(e, marking)+0)
				}
			}
			out = append(out, math.Inf(-1))
		}
		return out
	}
	lines := []string{net.Name, net.Description,
		fmt.Sprint(net.Run.AutoWarmup, net.Run.Replications, shown(net.Run.Until), shown(net.Run.Warmup), shown(net.Run.Seed))}
	for p, place := range net.Places {
		lines = append(lines, fmt.Sprint(net.PlaceName(int32(p)), place))
	}
	for t := range int32(len(net.Transitions)) {
		r := net.RuleOf(t)
		lines = append(lines, fmt.Sprint(net.TransitionName(t), r.Timing, r.Age, r.Priority, r.Servers,
			int(r.Delay.Law), values(r.Rate, r.Weight, r.Guard), values(r.Delay.Args...)))
		for _, a := range net.ArcsOf(t) {
			lines = append(lines, fmt.Sprint(net.TransitionName(t), a.Kind, a.Place, a.Weight, values(a.Expr)))
		}
	}
	// Equal probes may be shared or not, so each is given a value that depends on what it observes.
	observed := make([]float64, len(net.Probes))
	for i, probe := range net.Probes {
		for _, c := range fmt.Sprint(probe.Kind, probe.Transitions, values(probe.Expr)) {
			observed[i] = math.Mod(31*observed[i]+float64(c), 1e6+3)
		}
	}
	for _, m := range net.Measures {
		lines = append(lines, fmt.Sprint(m.Name, expr.Eval(m.Value, observed)))
	}
	for _, part := range net.Partition {
		lines = append(lines, fmt.Sprint(part.Places, part.Transitions))
	}
	return lines
}

func shown[T any](pointer *T) string {
	if pointer == nil {
		return "none"
	}
	return fmt.Sprint(*pointer)
}

func expectSameNet(t testing.TB, want *petri.Net, written string) *Loaded {
	t.Helper()
	loaded, got := load(t, "written", written, Options{})
	a, b := behaviour(got), behaviour(want)
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			t.Fatalf("read back %q, want %q, from\n%.3000s", a[i], b[i], written)
		}
	}
	if len(a) != len(b) {
		t.Fatalf("read back %d parts, want %d", len(a), len(b))
	}
	return loaded
}

// plainPNML leaves out the layout, which is slow.
func plainPNML(t testing.TB, net *petri.Net, source string) string {
	var b strings.Builder
	if _, err := pnml.Write(&b, unfold.Flatten((*unfold.Net)(net)), source, nil); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// reprinted returns what the YAML writer makes of all that the YAML reader found.
func reprinted(t testing.TB, model *petri.Model) string {
	net, err := yaml.Read(petri.Position{}, model.Name(), []byte(model.Source()), 0)
	if err != nil {
		t.Fatal(err)
	}
	text, tooLong := yaml.Print(net)
	if tooLong != nil {
		t.Fatal(tooLong)
	}
	return text
}

func expectRoundTrips(t testing.TB, text string) {
	t.Helper()
	loaded, net := load(t, "net.yaml", text, Options{})
	if expectSameNet(t, net, plainPNML(t, net, "")); len(net.Arcs) > 2000 {
		return // the other ways share its code, and would take seconds
	}
	expectSameNet(t, net, flatYAML(net))
	if again := expectSameNet(t, net, reprinted(t, loaded.Model)); !slices.Equal(again.Model.Scenarios(), loaded.Model.Scenarios()) {
		t.Errorf("printing left the scenarios %v", again.Model.Scenarios())
	}
	if whole := expectSameNet(t, net, plainPNML(t, net, loaded.Model.Source())); len(whole.Notes) > 0 ||
		len(whole.Model.Params()) != len(net.Params) {
		t.Errorf("the source in the PNML was not used: %v", whole.Notes)
	}
}

const everything = `
description: "Two lines,\nwith <markup> & \"quotes\"."
params: {n: 2, d: exponential(mean=2)}
scenarios:
  slow: {d: 'uniform(1, n)', n: 3}
places:
  Q[i in -1..n]: {tokens: 1, capacity: 4}
  "` + "`my line`" + `[i in 1..2]": 0
  "` + "`R[1]`" + `": 9007199254740992
  Shut: {capacity: 0}
  deadlock: 0
  immediate: 1
transitions:
  move[i in 0..n]: {delay: d, in: ['Q[i]', Shut], out: {'Q[i - 1]': 'Q[*] - (Shut - 1) ^ 2'}, read: {'Q[i]': 2}, memory: age, servers: 2}
  odd:
    rate: -Shut ^ 2 + (-2) ^ Shut + 2 ^ -Shut + 1e-30 * (Shut * 3) / (Shut / 7) % 5 + min(Shut, 1 / 0)
    guard: not (Shut > 1 or Q[0]) and (Shut < 2) == (Q[1] < 2) and xor(Shut, Q[0])
    read: Q[0]
    inhibit: {Shut: 0}
    reset: Q[*]
  pick: {delay: IMMEDIATE, priority: -2, weight: 'Q[0]', in: Shut}
measures:
  full[i in 0..1]: prob(Q[i]) + mean(Q[i] > 2) * throughput(move[*])
  ends: first(Deadlock) - first(deadlock > 0) / final(Q[*]) + count(odd, pick)
run: {until: 1e3, warmup: auto, seed: 18446744073709551615, replications: 3}
partition: [['Q[*]', odd], [pick]]
`

func TestNetsReadBackWhole(t *testing.T) {
	texts := map[string]string{"everything": everything, "awkward": awkwardNet()}
	for _, name := range nets.Names() {
		source, _ := nets.Source(name)
		texts[name] = string(source)
	}
	for _, name := range []string{"pages.pnml", "classes.xml", "workshop.PNPRO", "process.pnml", "enzyme.andl", "timers.want.yaml"} {
		texts[name] = fixture(t, name)
	}
	for seed := range uint64(40) {
		texts[fmt.Sprint("random ", seed)] = netgen.Random(seed, netgen.Options{})
	}
	for name, text := range texts {
		t.Run(name, func(t *testing.T) { expectRoundTrips(t, text) })
	}
}

func TestWriteYAMLAppliesTheBinding(t *testing.T) {
	loaded, _ := load(t, "written", everything, Options{})
	for _, c := range []struct {
		binding   petri.Binding
		families  bool
		scenarios int
	}{
		{petri.Binding{}, true, 1},
		{petri.Binding{Scenario: "slow", Set: []string{"n = 4"}}, true, 0},
		{petri.Binding{Set: []string{"n=5"}, Measures: []string{"ends=mean(Shut)", "more=prob(Q[0] == 1)"}}, true, 1},
		{petri.Binding{Measures: []string{"full[1]=mean(Shut)"}}, false, 0}, // one member of a family cannot be replaced in a file
	} {
		want, err := loaded.Model.Bind(c.binding)
		var written strings.Builder
		if err == nil {
			err = WriteYAML(&written, loaded.Model, c.binding)
		}
		if err != nil {
			t.Fatal(err)
		}
		again := expectSameNet(t, want, written.String())
		if strings.Contains(written.String(), "i in 0..n") != c.families || len(again.Model.Scenarios()) != c.scenarios {
			t.Errorf("%v: got\n%s", c.binding, &written)
		}
	}
}

func TestPNMLIsAPlainNetToOtherTools(t *testing.T) {
	loaded, want := load(t, "pages.pnml", fixture(t, "pages.pnml"), Options{})
	var b strings.Builder
	notes, err := WritePNML(&b, loaded.Model, petri.Binding{})
	if err != nil {
		t.Fatal(err)
	}
	expectSameNet(t, want, b.String())
	for _, hidden := range []string{`capacity of "bread"`, `inhibit arc at "closed" of "bake"`, `reset arc at "bread"`} {
		if len(notes) != 1 || !strings.Contains(notes[0], hidden) {
			t.Errorf("the notes %q do not mention the %s", notes, hidden)
		}
	}
	foreign, net := load(t, "f", strings.ReplaceAll(b.String(), `tool="spnsim"`, `tool="unknown"`), Options{})
	if len(net.Places) != 3 || len(net.Arcs) != 3 || strings.Count(b.String(), "<position ") != 5 {
		t.Errorf("another tool sees\n%s", foreign.Model.Source())
	}
}

func TestAnEditInAnotherToolWinsOverTheCarriedSource(t *testing.T) {
	loaded, net := load(t, "w", fixture(t, "workshop.PNPRO"), Options{})
	edited := strings.NewReplacer("<text>3</text>", "<text>8</text>", "</page>",
		`<transition id="new"/></page>`).Replace(plainPNML(t, net, loaded.Model.Source()))
	again, net := load(t, "w", edited, Options{})
	if !slices.Contains(net.Places, petri.Place{Tokens: 8, Capacity: petri.Infinite}) ||
		len(net.Transitions) != 3 || len(net.Measures) != 2 || len(again.Notes) != 1 || len(again.Warnings) != 1 {
		t.Errorf("got %v\n%s", again.Notes, again.Model.Source())
	}
}
