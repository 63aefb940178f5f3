package nets_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/nets"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

func Example() {
	source, _ := nets.Source("mmck")
	model, err := petri.Parse("mmck", source, petri.Limits{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(model.Description())
	// Output: A queue with several servers and a finite room (M/M/c/K).
}

func parse(t *testing.T, name string) *petri.Model {
	t.Helper()
	source, ok := nets.Source(name)
	if !ok {
		t.Fatalf("there is no net %s", name)
	}
	model, err := petri.Parse(name, source, petri.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func bind(t *testing.T, name string, binding petri.Binding) *petri.Net {
	t.Helper()
	net, err := parse(t, name).Bind(binding)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func TestEveryNetIsReadyToRun(t *testing.T) {
	for _, name := range nets.Names() {
		model := parse(t, name)
		if d := model.Description(); model.Name() != name || d == "" || strings.Contains(d, "\n") {
			t.Errorf("%s: named %q, described as %q", name, model.Name(), d)
		}
		if unused := model.UnusedParams(); len(unused) > 0 {
			t.Errorf("%s: unused params %v", name, unused)
		}
		for _, scenario := range append(model.Scenarios(), "") {
			if net := bind(t, name, petri.Binding{Scenario: scenario}); net.Run.Until == nil || len(net.Measures) == 0 {
				t.Errorf("%s %s: no horizon, or no measure", name, scenario)
			}
		}
	}
}

func TestUnknownNames(t *testing.T) {
	for _, name := range []string{"", "cycle.yaml", "../nets/cycle", "Cycle"} {
		if _, ok := nets.Source(name); ok {
			t.Errorf("found %q", name)
		}
	}
}

func TestWorkloadsSplitIntoLPs(t *testing.T) {
	for name, want := range map[string]int{"pipeline": 5, "timeshared": 3} {
		net := bind(t, name, petri.Binding{})
		if _, err := partition.Own(net, partition.Split(net)); err != nil || len(net.Partition) != want {
			t.Errorf("%s: %d LPs, want %d; error %v", name, len(net.Partition), want, err)
		}
	}
}

// The first index of every place and transition of these nets is its node.
func TestNoRegionSpansTwoNodes(t *testing.T) {
	for _, name := range []string{"hypercube", "avalanche"} {
		net := bind(t, name, petri.Binding{})
		regions, nodeOf := partition.Split(net), map[int32]string{}
		for tr := range int32(len(net.Transitions)) {
			parts := strings.FieldsFunc(net.TransitionName(tr), func(r rune) bool { return strings.ContainsRune("[,]", r) })
			region := regions.OfTransition[tr]
			if node, ok := nodeOf[region]; ok && node != parts[1] {
				t.Fatalf("%s: nodes %s and %s share a region", name, node, parts[1])
			}
			nodeOf[region] = parts[1]
		}
	}
}
