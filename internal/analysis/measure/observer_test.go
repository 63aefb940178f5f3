package measure

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/property"
	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/petri"
)

// mixed has ties, vanishing markings, effects that are not fixed, and each way in which a measure is split.
const mixed = `
places:
  Q[i in 0..9]: i % 3
  V: 1
  Pile: 0
  Still: 7
transitions:
  move[i in 0..9]: {in: "Q[i]", out: "Q[(i + 1) % 10]", delay: 1 + i % 2}
  jump[i in 0..9]: {in: "Q[i]", out: V, rate: 0.3}
  land: {in: V, out: {"Q[0]": 1, Pile: 30}, delay: immediate}
  halve: {in: {Pile: floor(Pile / 2)}, rate: 0.5}
  clear: {reset: Pile, delay: 7}
measures:
  all: mean(Q[*] + V)
  still: mean(Still / 3)
  linear: mean(2 * Q[1] - (Q[2] + Q[3] + Q[3]) / 4 + 2 * Pile + 1 - -Q[5])
  vanishing: prob(V > 0) + mean(1 / (1 - V))
  squares: mean(sum(Q[i] ^ 2 for i in 0..9) - 3 * sqrt(Pile))
  tallied: prob(sum(Q[i] > 0 for i in 0..9) >= 5 and Q[0] < 2)
  long: prob(Q[0] < 3 and Q[1] < 3 and Q[2] < 3 and Q[3] < 3 and Q[4] < 3 and Q[5] < 3 and Q[6] < 3 and Q[7] < 3)
  nested: prob(sum(sum(Q[i] > j for i in 0..9) for j in 0..1) > 6)
  totals: prob(Q[1] + Q[2] > Q[*] / 4)
  flows: throughput(move[*]) + throughput(move[3]) + count(land) + count(clear) + count(jump[*])
  last: final(Q[1] * Pile + Q[7])
  firsts: first(Q[9] >= 3) + first(V == 1) + first(Still == 7) + first(sum(Q[i] == 0 for i in 0..9) > 5)
`

// instant is the records of one time, and the marking after it.
type instant struct {
	time    float64
	records []commit.Record
	marking []int64
}

func instantsOf(t testing.TB, l *Layout, firings []commit.Firing) (instants []instant) {
	t.Helper()
	marking := naive.Initial(l.net)
	for _, f := range firings {
		if len(instants) == 0 || instants[len(instants)-1].time != f.Time {
			instants = append(instants, instant{time: f.Time})
		}
		now := &instants[len(instants)-1]
		report := func(class int32, amount int64) {
			if class != 0 && amount != 0 {
				now.records = append(now.records, commit.Record{Time: f.Time, Amount: amount, Class: class})
			}
		}
		next, err := naive.Fire(l.net, marking, f.Transition, nil)
		if err != nil {
			t.Fatal(err)
		}
		report(l.Classes.Transition[f.Transition], 1)
		for p := range next {
			if !l.net.FixedEffect(f.Transition) {
				report(l.Classes.Place[p], next[p]-marking[p])
			}
		}
		marking, now.marking = next, next
	}
	return instants
}

const warmup, until = 20, 200

// observe feeds instants to an observer. Given a source of disorder, it takes every liberty that an engine or a study may.
func observe(t testing.TB, l *Layout, instants []instant, disorder *rand.Rand) ([]float64, Details) {
	t.Helper()
	o, warm := l.NewObserver(), false
	for _, now := range instants {
		if !warm && now.time > warmup {
			o.Restart(warmup)
			warm = true
		}
		if disorder == nil {
			o.Observe(now.records)
			continue
		}
		for _, i := range disorder.Perm(len(now.records)) {
			r := now.records[i]
			if !l.Classes.Timed[r.Class] {
				r.Time = until * disorder.Float64()
			}
			o.Observe([]commit.Record{r})
		}
		switch disorder.IntN(40) {
		case 0:
			o.Read(now.time)
			o.Details(now.time)
		case 1:
			var state State
			text, err := json.Marshal(o.State())
			if err == nil {
				err = json.Unmarshal(text, &state)
			}
			if err == nil {
				o, err = l.Restore(state, now.marking)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	return o.Read(until), o.Details(until)
}

func TestAgainstThePlainTwin(t *testing.T) {
	bare, _, _ := strings.Cut(mixed, "measures:")
	for name, source := range map[string]string{
		"watched":   mixed,
		"linear":    bare + "measures: {a: mean(Q[1] - 2 * Pile), b: final(Q[7] ^ 2), c: count(halve)}",
		"one gauge": bare + "measures: {a: mean(Q[1] + Pile), c: count(move[5])}",
	} {
		t.Run(name, func(t *testing.T) {
			net := testcases.Net(t, source)
			for _, all := range []bool{false, true} {
				property.Check(t, 2, func(t *property.T) { holdToTheTwin(t, net, all, t.Seed()) })
			}
		})
	}
}

func holdToTheTwin(t testing.TB, net *petri.Net, all bool, seed uint64) {
	firings, err := naive.Simulate(net, seed, until, 1e6)
	if err != nil {
		t.Fatal(err)
	}
	want, err := naive.Probe(net, firings, warmup, until)
	if err != nil {
		t.Fatal(err)
	}
	l := NewLayout(net, false, nil)
	if all {
		l = NewLayout(net, true, []int32{0})
	}
	instants := instantsOf(t, l, firings)
	readings, details := observe(t, l, instants, nil)
	for i, reading := range readings {
		got := l.Value(int32(i), reading, until-warmup, until-warmup)
		if math.IsNaN(got) != math.IsNaN(want[i]) || math.Abs(got-want[i]) > 1e-10*math.Abs(want[i]) {
			t.Errorf("seed %d: probe %d is %v, want %v", seed, i, got, want[i])
		}
	}
	again, detailsAgain := observe(t, l, instants, rand.New(rand.NewPCG(seed, 1)))
	if !slices.EqualFunc(readings, again, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
		t.Errorf("seed %d: disorder changed the readings from\n%v to\n%v", seed, readings, again)
	}
	if !reflect.DeepEqual(details, detailsAgain) {
		t.Errorf("seed %d: disorder changed the details from\n%v to\n%v", seed, details, detailsAgain)
	}
	if l.all {
		checkPeaks(t, instants, details.Peaks)
	}
}

func checkPeaks(t testing.TB, instants []instant, got []int64) {
	t.Helper()
	want := make([]int64, len(got))
	for _, now := range instants {
		for p, tokens := range now.marking {
			if want[p] = max(want[p], tokens); now.time <= warmup {
				want[p] = tokens
			}
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the peaks are %v, want %v", got, want)
	}
}

func caseNet(tb testing.TB, file string, params ...string) *petri.Net {
	return testcases.Net(tb, string(testcases.Source(tb, file)), params...)
}

func TestAnInvariantCostsNothing(t *testing.T) {
	net := caseNet(t, "torus.yaml", "n=4")
	l := NewLayout(net, false, nil)
	if !slices.Equal(l.Classes.Timed, []bool{false, false}) {
		t.Errorf("the classes are timed as %v, want one that is only counted", l.Classes.Timed)
	}
	for i, class := range l.Classes.Transition {
		if name := net.TransitionName(int32(i)); (class != 0) != (name[0] == 'e') {
			t.Errorf("%s has class %d", name, class)
		}
	}
	if jobs := net.Measures[1].Value.Index; !l.Fixed(jobs) || l.Value(jobs, 0, 3, 3) != 8 || l.Fixed(net.Measures[0].Value.Index) {
		t.Error("the jobs alone should be fixed, at 8")
	}
}

func BenchmarkObserve(b *testing.B) {
	for _, file := range []string{"ring.yaml", "kanban.yaml", "mmck.yaml"} {
		b.Run(file, func(b *testing.B) {
			net := caseNet(b, file)
			l := NewLayout(net, false, nil)
			firings, err := naive.Simulate(net, 1, 1000, 1e6)
			if err != nil {
				b.Fatal(err)
			}
			var records []commit.Record
			for _, f := range firings {
				if class := l.Classes.Transition[f.Transition]; class != 0 {
					records = append(records, commit.Record{Time: f.Time, Amount: 1, Class: class})
				}
			}
			for b.Loop() {
				l.NewObserver().Observe(records)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(records)), "ns/record")
		})
	}
}

func BenchmarkLayout(b *testing.B) {
	net := caseNet(b, "torus.yaml", "n=256")
	for b.Loop() {
		NewLayout(net, false, nil)
	}
}
