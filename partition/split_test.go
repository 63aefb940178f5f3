package partition

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/petri"
)

// describe lists each region's places and then its transitions.
func describe(net *petri.Net, regions *Regions) string {
	names := make([]string, regions.Count)
	for p, r := range regions.OfPlace {
		names[r] += net.PlaceName(int32(p))
	}
	for t, r := range regions.OfTransition {
		names[r] += net.TransitionName(int32(t))
	}
	return strings.Join(names, " ")
}

func TestSplit(t *testing.T) {
	const feeder = "u: {delay: immediate, in: C, out: A}"
	for _, c := range []struct{ name, transitions, want string }{
		{"output arcs cross", "t: {rate: 1, in: A, out: B}", "At B C K"},
		{"a source is alone", "t: {rate: 1, out: A}", "A B C K t"},
		{"guard", "t: {rate: 1, in: A, guard: C > 0}", "ACt B K"},
		{"rate", "t: {rate: B, in: A}", "ABt C K"},
		{"delay", "t: {delay: 'uniform(0, 1 + B)', in: A}", "ABt C K"},
		{"arc weight", "t: {rate: 1, in: A, out: {B: C}}", "ACt B K"},
		{"capacity", "t: {rate: 1, in: A, out: K}", "AKt B C"},
		{"plain rivals", "s: {delay: immediate, in: A}, t: {delay: immediate, priority: 2, in: A}, " + feeder, "Ast B Cu K"},
		{"unequal rivals", "s: {delay: immediate, in: A}, t: {delay: immediate, in: {A: 2}}, " + feeder, "ACstu B K"},
		{"choice weight", "t: {delay: immediate, weight: B, in: A}, " + feeder, "ABCtu K"},
		{"a capacity that cannot block", "t: {delay: immediate, in: [A, K], out: K}, " + feeder, "AKt B Cu"},
		{"a capacity that can", "t: {delay: immediate, in: [A, K], out: {K: 2}}, " + feeder, "ACKtu B"},
		{"timer with a read arc", "t: {delay: 1, in: B, read: A}, " + feeder, "ABt Cu K"},
		{"inhibited timer", "t: {delay: 1, in: B, inhibit: A}, " + feeder, "ABCtu K"},
		{"inhibited rate", "t: {rate: 1, in: B, inhibit: A}, " + feeder, "ABt Cu K"},
		{"timer against immediate", "s: {delay: 1, in: A}, t: {delay: immediate, in: A}, " + feeder, "ACstu B K"},
	} {
		net := testcases.Net(t, "places: {A: 1, B: 1, C: 1, K: {capacity: 3}}\ntransitions: {"+c.transitions+"}")
		if got := describe(net, Split(net)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestStationsSplitIntoThreeRegionsEach(t *testing.T) {
	if got := Split(testcases.Net(t, stations(100))).Count; got != 300 {
		t.Errorf("got %d regions", got)
	}
}

func TestOwnPlacesUnnamedRegionsNearby(t *testing.T) {
	for _, c := range []struct {
		name, net string
		regions   []int
		cutArcs   int
	}{
		{"seeds", torus(8) + `partition: [["Q[0, *]"], ["Q[4, *]"]]`, []int{32, 32}, 40},
		{"uneven", stations(3) + `partition: [["Queue[0]", "Queue[1]"], ["start[2]"]]`, []int{7, 2}, 3},
		{"pieces", rings(4, 5) + `partition: [["P[0, 1]"], ["P[0, 2]"]]`, []int{10, 10}, 0},
		{"one LP", torus(4) + `partition: [["Q[0, 0]"]]`, []int{16}, 0},
	} {
		net := testcases.Net(t, c.net)
		regions := Split(net)
		assignment := must(Own(net, regions))
		s := Summarise(net, regions, assignment)
		var sizes []int
		for lp, part := range net.Partition {
			sizes = append(sizes, s.LPs[lp].Regions)
			for _, element := range elementsOf(part) {
				if got := assignment.OfRegion[regions.of(element)]; int(got) != lp {
					t.Errorf("%s: %s is on LP %d", c.name, element.Name(net), got)
				}
			}
		}
		if !slices.Equal(sizes, c.regions) || s.CutArcs > c.cutArcs {
			t.Errorf("%s: LPs have %v regions and cut %d arcs", c.name, sizes, s.CutArcs)
		}
	}
}

func TestOwnExplainsASplitRegion(t *testing.T) {
	net := testcases.Net(t, `places: {A: 1, B: 0, C: 0}
transitions:
  step: {delay: immediate, in: A, out: B}
  pick: {delay: immediate, in: B, inhibit: C}
partition:
  - [A]
  - [C]
`)
	_, err := Own(net, Split(net))
	const want = "the partition puts A on LP 0 and C on LP 1, but they are in one region: step takes from A, and the immediate step " +
		"feeds B (where the order of arrivals matters, because pick is inhibited by C), and pick takes from B, and pick is inhibited by C"
	var fault *petri.Error
	if !errors.As(err, &fault) || fault.Cause != want || fault.Line != 7 {
		t.Errorf("got %v", err)
	}
}

func TestOwnRefusesBadEntries(t *testing.T) {
	net := testcases.Net(t, torus(3))
	for want, parts := range map[string][]petri.Part{
		"no partition":                 nil,
		"names nothing for LP 1":       {{Places: []int32{0}}, {}},
		"Q[0,1] on both LP 0 and LP 1": {{Places: []int32{1}}, {Places: []int32{1}}},
	} {
		net.Partition = parts
		if _, err := Own(net, Split(net)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
