package petri

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/law"
	"github.com/spnsim/spnsim/internal/net/yaml"
)

func readFixture(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func TestFormat1KeepsItsMeaning(t *testing.T) {
	text := readFixture(t, "format1.yaml")
	if got, want := showNet(mustLoad(t, text)), readFixture(t, "format1.txt"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	rush, err := tryLoad(text, Binding{Scenario: "rush"}, Limits{})
	if err != nil {
		t.Fatal(err)
	}
	if yard, _ := rush.FindPlace("Yard"); rush.Places[yard].Tokens != 8 {
		t.Errorf("the scenario gives the places %v", rush.Places)
	}
}

// A key or law that is added needs a fixture of its own, read here beside this one.
func TestFixturesUseTheWholeFormat(t *testing.T) {
	text := readFixture(t, "format1.yaml")
	for _, key := range slices.Concat(yaml.NetKeys, yaml.PlaceKeys, yaml.TransitionKeys, yaml.RunKeys) {
		if !regexp.MustCompile(`(?m)(^|[ {])` + key + `:`).MatchString(text) {
			t.Errorf("no fixture has the key %s", key)
		}
	}
	used := map[Law]bool{}
	for _, rule := range mustLoad(t, text).Rules {
		if rule.Timing == Delay {
			used[rule.Delay.Law] = true
		}
	}
	if len(used) != len(law.Specs) {
		t.Errorf("the fixtures have %d of the %d laws", len(used), len(law.Specs))
	}
}

func showNet(net *Net) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s\n", net.Name, net.Description)
	for p, place := range net.Places {
		fmt.Fprintf(&b, "place %s: %d of %s\n", net.PlaceName(int32(p)), place.Tokens, showLimit(place.Capacity))
	}
	for t := range int32(len(net.Transitions)) {
		fmt.Fprintf(&b, "transition %s: %s {%s}\n", net.TransitionName(t), showRule(net, net.RuleOf(t)), showArcs(net, t))
	}
	for _, measure := range net.Measures {
		fmt.Fprintf(&b, "measure %s: %s\n", measure.Name, showExpr(measure.Value, func(probe int32) string { return showProbe(net, net.Probes[probe]) }))
	}
	run := net.Run
	fmt.Fprintf(&b, "run: from %v to %v, seed %d, %d times\n", *run.Warmup, *run.Until, *run.Seed, run.Replications)
	for _, part := range net.Partition {
		fmt.Fprintf(&b, "LP: %v %v\n", showNames(part.Places, net.PlaceName), showNames(part.Transitions, net.TransitionName))
	}
	return b.String()
}

func showRule(net *Net, rule *Rule) string {
	show := func(e *expr.Expr) string { return showExpr(e, net.PlaceName) }
	text := "immediate"
	switch rule.Timing {
	case Rate:
		text = "rate " + show(rule.Rate)
	case Delay:
		text = law.Format(&rule.Delay)
	}
	text += fmt.Sprintf(", servers %s, priority %d, weight %s", showLimit(rule.Servers), rule.Priority, show(rule.Weight))
	if rule.Age {
		text += ", age"
	}
	if rule.Guard != nil {
		text += ", guard " + show(rule.Guard)
	}
	return text
}

func showProbe(net *Net, probe Probe) string {
	kinds := map[ProbeKind]string{Mean: "mean", Throughput: "throughput", Count: "count", Final: "final", First: "first", FirstDeadlock: "deadlock"}
	args := showNames(probe.Transitions, net.TransitionName)
	if probe.Expr != nil {
		args = append(args, showExpr(probe.Expr, net.PlaceName))
	}
	return kinds[probe.Kind] + "(" + strings.Join(args, " ") + ")"
}

func showLimit(n int64) string {
	if n == Infinite {
		return "infinite"
	}
	return fmt.Sprint(n)
}

func showNames(numbers []int32, name func(int32) string) (names []string) {
	for _, number := range numbers {
		names = append(names, name(number))
	}
	return names
}
