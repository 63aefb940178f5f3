package partition

import (
	"fmt"
	"slices"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/dev/property"
	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/petri"
)

func torus(n int) string {
	return fmt.Sprintf(`
params: {n: %d}
places:
  Q[x in 0..n-1, y in 0..n-1]: (x + y) %% 2
transitions:
  across[x in 0..n-1, y in 0..n-1, d in 0..1]: {rate: 1, in: "Q[x, y]", out: "Q[(x + 2 * d - 1) %% n, y]"}
  along[x in 0..n-1, y in 0..n-1, d in 0..1]: {rate: 1, in: "Q[x, y]", out: "Q[x, (y + 2 * d - 1) %% n]"}
`, n)
}

// scrambledTorus has the torus's shape, but its numbering says nothing about it.
func scrambledTorus(n int) string {
	return fmt.Sprintf(`
params: {n: %d}
places:
  Q[i in 0..n*n-1]: 1
transitions:
  across[x in 0..n-1, y in 0..n-1, d in 0..1]:
    rate: 1
    in: Q[(x * n + y) * 10007 %% (n * n)]
    out: Q[((x + 2 * d - 1) %% n * n + y) * 10007 %% (n * n)]
  along[x in 0..n-1, y in 0..n-1, d in 0..1]:
    rate: 1
    in: Q[(x * n + y) * 10007 %% (n * n)]
    out: Q[(x * n + (y + 2 * d - 1) %% n) * 10007 %% (n * n)]
`, n)
}

func stations(n int) string {
	return fmt.Sprintf(`
params: {n: %d}
places:
  Queue[i in 0..n-1]: 2
  Idle[i in 0..n-1]: 1
  Busy[i in 0..n-1]: 0
  Done[i in 0..n-1]: 0
transitions:
  start[i in 0..n-1]: {delay: immediate, in: "Queue[i], Idle[i]", out: "Busy[i]"}
  serve[i in 0..n-1]: {delay: "exponential(mean=1 + i %% 3 / 2)", in: "Busy[i]", out: "Idle[i], Done[i]"}
  onward[i in 0..n-1]: {delay: immediate, weight: 3, in: "Done[i]", out: "Queue[(i + 1) %% n]"}
  backward[i in 0..n-1]: {delay: immediate, in: "Done[i]", out: "Queue[(i - 1) %% n]"}
`, n)
}

const star = `
places: {Hub: 100, "Leaf[i in 1..3000]": 0}
transitions:
  send[i in 1..3000]: {rate: 1, in: Hub, out: "Leaf[i]"}
  back[i in 1..3000]: {rate: 1, in: "Leaf[i]", out: Hub}
`

// rings are separate, and their places are interleaved in the numbering.
func rings(count, length int) string {
	return fmt.Sprintf(`
params: {count: %d, n: %d}
places: {"P[i in 0..n-1, r in 1..count]": 1}
transitions:
  T[i in 0..n-1, r in 1..count]: {rate: 1, in: "P[i, r]", out: "P[(i + 1) %% n, r]"}
`, count, length)
}

// Half of this ring's places hold busy loops, so halves by count would be far out of balance.
const lopsided = `
places: {"P[i in 0..999]": 1}
transitions:
  pass[i in 0..999]: {rate: 1, read: "P[i]", out: "P[(i + 1) % 1000]"}
  spin[i in 0..499]: {rate: 20, read: "P[i]"}
`

// Every pair of a ladder trades far more than the rails carry, so the cut must cross the rails.
const ladder = `
places: {"P[side in 0..1, i in 0..1]": 1}
transitions:
  rung[side in 0..1, i in 0..1]: {delay: "uniform(0, 0.02)", in: "P[side, i]", out: "P[1 - side, i]"}
  rail[side in 0..1, i in 0..1, copy in 1..3]: {rate: 1, in: "P[side, i]", out: "P[side, 1 - i]"}
`

func summarise(tb testing.TB, net *petri.Net, lps int) Summary {
	tb.Helper()
	regions := Split(net)
	assignment := must(Assign(net, regions, lps))
	if again := must(Assign(net, regions, lps)); !slices.Equal(again.OfRegion, assignment.OfRegion) {
		tb.Error("two calls gave different assignments")
	}
	s := Summarise(net, regions, assignment)
	if len(s.LPs) != min(lps, regions.Count) || slices.ContainsFunc(s.LPs, func(lp LP) bool { return lp.Regions == 0 }) {
		tb.Errorf("%d regions on %d LPs gave %+v", regions.Count, lps, s.LPs)
	}
	return s
}

// imbalance is the highest load over the mean.
func imbalance(s Summary) (highest float64) {
	for _, lp := range s.LPs {
		highest = max(highest, lp.Load*float64(len(s.LPs)))
	}
	return highest
}

func TestAssignBalancesWithASmallCut(t *testing.T) {
	for _, c := range []struct {
		name, net    string
		lps, cutArcs int
		imbalance    float64
	}{
		{"torus", torus(64), 2, 256, 1.001},
		{"torus in squares", torus(64), 64, 2048, 1.001},
		{"torus in three", torus(64), 3, 420, 1.01},
		{"odd torus", torus(45), 2, 190, 1.01},
		{"odd torus in seven", torus(45), 7, 540, 1.02},
		{"scrambled torus", scrambledTorus(64), 2, 280, 1.01},
		{"stations", stations(2000), 2, 4, 1.01},
		{"stations in five", stations(1000), 5, 10, 1.01},
		{"few stations", stations(6), 2, 4, 1.01},
		{"star", star, 2, 6000, 1.01},
		{"star in eight", star, 8, 6000, 4.01},
		{"two rings", rings(2, 500), 2, 0, 1.001},
		{"three rings", rings(3, 500), 2, 2, 1.01},
		{"dust", rings(3000, 1), 7, 0, 1.01},
		{"small rings", rings(999, 4), 4, 0, 1.01},
		{"lopsided", lopsided, 2, 2, 1.01},
		{"ladder", ladder, 2, 12, 1.001},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := summarise(t, testcases.Net(t, c.net), c.lps)
			t.Logf("cut %d of %d arcs, imbalance %.4f", s.CutArcs, s.OutputArcs, imbalance(s))
			if s.CutArcs > c.cutArcs || imbalance(s) > c.imbalance {
				t.Errorf("want at most %d arcs and %v", c.cutArcs, c.imbalance)
			}
		})
	}
}

func TestCutAvoidsHeavyTraffic(t *testing.T) {
	net := testcases.Net(t, ladder)
	if got := must(Assign(net, Split(net), 2)).OfRegion; !slices.Equal(got, []int32{0, 1, 0, 1}) {
		t.Errorf("got %v", got)
	}
}

func TestNoLPIsEmpty(t *testing.T) {
	property.Check(t, 100, func(t *property.T) {
		source := netgen.Ring(t.Dice, netgen.Options{})
		t.Logf("the net:\n%s", source)
		net := testcases.Net(t, source)
		for lps := 1; lps <= 22; lps++ {
			summarise(t, net, lps)
		}
	})
}

func TestExtremeSpeedsGiveFiniteLoads(t *testing.T) {
	s := summarise(t, testcases.Net(t, `
places: {A: 9007199254740992, B: 0, C: 0, D: 1, Unused: 0}
transitions:
  fast: {rate: 1e308, servers: infinite, in: A, out: {B: 9007199254740992}}
  slow: {delay: 1e308, in: B, out: C}
  never: {rate: 0, in: C, out: D}
  odd: {rate: log(D - 2), in: D, out: A}
  heavy: {delay: immediate, weight: 1e308, in: B, out: A}
`), 3)
	if total := s.LPs[0].Load + s.LPs[1].Load + s.LPs[2].Load; !(total > 0.999 && total < 1.001) {
		t.Errorf("loads are %+v", s.LPs)
	}
}

func TestAssignEdgeCases(t *testing.T) {
	empty := &petri.Net{}
	if a, err := Assign(empty, Split(empty), 4); err != nil || a.LPs != 1 || Summarise(empty, Split(empty), a).LPs[0] != (LP{}) {
		t.Errorf("an empty net gave %+v, %v", a, err)
	}
	if _, err := Assign(empty, Split(empty), 0); err == nil {
		t.Error("0 LPs were accepted")
	}
}

func TestChannelsCountArcsAndMessages(t *testing.T) {
	net := testcases.Net(t, `
places: {A: 1, B: 0, C: 0}
transitions:
  fork: {rate: 2, in: A, out: [B, C]}
  join: {rate: 2, in: [B, C], out: A}
`)
	regions := Split(net)
	want := []Channel{{From: 0, To: 1, Arcs: 2, Traffic: 2}, {From: 1, To: 0, Arcs: 1, Traffic: 2}}
	if got := Summarise(net, regions, must(Assign(net, regions, 2))).Channels; !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

func BenchmarkSplitAndAssign(b *testing.B) {
	for _, c := range []struct {
		name, net string
		lps       int
	}{
		{"torus256", torus(256), 2},
		{"torus256", torus(256), 1024},
		{"torus1024", torus(1024), 2},
		{"scrambled256", scrambledTorus(256), 2},
		{"stations20000", stations(20000), 2},
	} {
		b.Run(fmt.Sprintf("%s/%d", c.name, c.lps), func(b *testing.B) {
			net := testcases.Net(b, c.net)
			b.ReportAllocs()
			for b.Loop() {
				must(Assign(net, Split(net), c.lps))
			}
			s := summarise(b, net, c.lps)
			b.ReportMetric(float64(s.CutArcs), "cut-arcs")
			b.ReportMetric(imbalance(s), "imbalance")
		})
	}
}
