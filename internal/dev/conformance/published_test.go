package conformance

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/dev/testcases"
)

// figure is a result for a built-in net, from the Quantitative Verification Benchmark Set
// (github.com/ahartmanns/qcomp, CC BY 4.0).
type figure struct {
	net          string
	set          map[string]string
	measure      string // a name, or name=expression
	want         float64
	tolerance    float64 // how exact the figure is, relatively; 0 for all its digits
	states       int     // 0 where none is published
	until        float64 // the horizon of the figure, or else of a run
	replications int     // of a run; 0 for no run
	long         bool
}

func size(param string, n int) map[string]string { return map[string]string{param: fmt.Sprint(n)} }

func race(n int) map[string]string { return map[string]string{"n": fmt.Sprint(n), "race": "1"} }

var figures = []figure{
	{net: "kanban", set: size("n", 1), measure: "flow", want: 0.0925846346333826, states: 160, until: 200_000, replications: 1},
	{net: "kanban", set: size("n", 5), measure: "flow", want: 0.3071247593, tolerance: 2e-10, states: 2546432, until: 1e6, replications: 1, long: true},
	{net: "fms", set: size("n", 1), measure: "productivity", want: 13.85312833622229, states: 54, until: 4e6, replications: 1},
	{net: "fms", set: size("n", 2), measure: "productivity", want: 29.154698799657936, states: 810, until: 2e6, replications: 1},
	{net: "fms", set: size("n", 3), measure: "productivity", want: 44.44383134, tolerance: 1e-5, states: 6520},
	{net: "fms", set: size("n", 5), measure: "productivity", want: 74.3758532, tolerance: 1e-4, states: 152712, long: true},
	{net: "polling", set: size("n", 3), measure: "waiting", want: 0.1308020365834841, states: 36, until: 50_000, replications: 1},
	{net: "polling", set: size("n", 8), measure: "waiting", want: 0.14378276964032002, states: 3072},
	{net: "polling", set: race(3), measure: "served_first[1]", want: 0.5214543254248217, until: 1000},
	{net: "polling", set: race(6), measure: "served_first[1]", want: 0.5383486566264674, until: 1000},
	{net: "polling", set: size("n", 4), measure: "served=count(done[1])", want: 2.56373871, tolerance: 1e-6, until: 16, replications: 3000},
	{net: "tandem", set: size("c", 5), measure: "customers", want: 5.679249959967679, states: 66, until: 20_000, replications: 1},
	{net: "tandem", set: size("c", 31), measure: "customers", want: 31.81500388515128, states: 2016, until: 20_000, replications: 1},
	{net: "philosophers", set: size("n", 4), measure: "time_to_deadlock", want: 5.445544554455446, states: 34, until: 1000, replications: 10_000},
	{net: "philosophers", set: size("n", 4), measure: "stuck", want: 0.09123940783, tolerance: 1e-5, until: 1, replications: 40_000},
	{net: "philosophers", set: size("n", 12), measure: "time_to_deadlock", want: 9.557359896, tolerance: 2e-3, states: 39202, until: 1, long: true},
	{net: "philosophers", set: size("n", 16), measure: "time_to_deadlock", want: 10.78297345, tolerance: 1e-6, states: 1331714, until: 1, long: true},
}

func builtIn(t *testing.T, name string) *spnsim.Model {
	t.Helper()
	model, err := spnsim.Load(name, spnsim.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// eachFigure runs a subtest for each figure, with the name of its measure and the options that give it.
func eachFigure(t *testing.T, test func(t *testing.T, f figure, name string, options spnsim.Options)) {
	for _, f := range figures {
		if f.long && !long() {
			continue
		}
		t.Run(fmt.Sprint(f.net, f.set, f.measure), func(t *testing.T) {
			options := spnsim.Options{Set: f.set, Replications: f.replications, Level: 0.9999}
			name, _, added := strings.Cut(f.measure, "=")
			if added {
				options.Measures = []string{f.measure}
			}
			if f.until > 0 {
				options.Until = &f.until
			}
			test(t, f, name, options)
		})
	}
}

func TestSolveMeetsPublishedFigures(t *testing.T) {
	eachFigure(t, func(t *testing.T, f figure, name string, options spnsim.Options) {
		solution, err := spnsim.Solve(t.Context(), builtIn(t, f.net),
			spnsim.Options{Set: f.set, Measures: options.Measures, Until: options.Until})
		if err != nil {
			t.Fatal(err)
		}
		if f.states != 0 && solution.States != f.states {
			t.Errorf("%d states, want %d", solution.States, f.states)
		}
		got := math.NaN()
		for _, measure := range solution.Measures {
			if measure.Name == name {
				got = measure.Value
			}
		}
		if !(math.Abs(got/f.want-1) <= max(f.tolerance, 1e-10)) {
			t.Errorf("got %v, want %v", got, f.want)
		}
	})
}

func TestRunMeetsPublishedFigures(t *testing.T) {
	eachFigure(t, func(t *testing.T, f figure, name string, options spnsim.Options) {
		if f.replications == 0 {
			return
		}
		m := run(t, builtIn(t, f.net), options).Measure(name)
		if !(m.Low <= f.want && f.want <= m.High && m.High-m.Low < 0.15*f.want) {
			t.Errorf("got %v in [%v, %v], want a narrow interval round %v", m.Value, m.Low, m.High, f.want)
		}
	})
}

// The figures are from the regression data of Sirio (github.com/oris-tool/sirio), which steps through time by 1.
func TestRunMeetsRejuvenationFigures(t *testing.T) {
	const replications, stepError = 40_000, 0.01
	for until, figures := range map[float64]values{
		100:  {"ok": 0.435985984, "aged": 0.543875598, "failed": 0.003720395, "detected": 0.016418023},
		200:  {"ok": 0.734934370, "aged": 0.260087118, "failed": 0.001012856, "detected": 0.003564019},
		1000: {"ok": 0.517436998, "aged": 0.455461665, "failed": 0.002996374, "detected": 0.014068879},
	} {
		result := run(t, builtIn(t, "rejuvenation"), spnsim.Options{Until: &until, Replications: replications})
		for name, want := range figures {
			stderr := math.Sqrt(want * (1 - want) / replications)
			if got := result.Measure(name).Value; !(math.Abs(got-want) <= 4*stderr+stepError*want) {
				t.Errorf("at time %v, %s is %v, want %v", until, name, got, want)
			}
		}
	}
}

// At a twentieth of a case's horizon, its 2% becomes 9%. A long test takes the whole.
func TestRunMeetsCases(t *testing.T) {
	share := 0.05
	if long() {
		share = 1
	}
	for _, c := range testcases.All(t) {
		t.Run(c.Name(), func(t *testing.T) {
			until, warmup := c.Number(t, "--until"), c.Number(t, "--warmup")
			options := spnsim.Options{Scenario: c.Binding().Scenario, Set: map[string]string{}, Until: &until, Warmup: &warmup}
			if options.Replications = int(share * c.Number(t, "--replications")); options.Replications == 0 {
				until, warmup = share*until, share*warmup
			}
			for _, param := range c.Binding().Set {
				name, value, _ := strings.Cut(param, "=")
				options.Set[name] = value
			}
			result := run(t, parse(t, string(testcases.Source(t, c.File))), options)
			for name, want := range c.Measures {
				if got := result.Measure(name).Value; !(math.Abs(got-want) <= 0.02/math.Sqrt(share)*want) {
					t.Errorf("%s is %v, want %v", name, got, want)
				}
			}
		})
	}
}
