package spnsim

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/petri"
)

const queue = `
params: {load: 0.9, start: 0}
places: {Jobs: start}
transitions:
  arrive: {rate: load, out: Jobs}
  serve: {rate: 1, in: Jobs}
measures: {jobs: mean(Jobs)}
`

// modelOf reads YAML, or the file of a case.
func modelOf(t testing.TB, source string) *Model {
	t.Helper()
	data := []byte(source)
	if strings.HasSuffix(source, ".yaml") {
		data = testcases.Source(t, source)
	}
	model, err := Parse("net.yaml", data, LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func mustRun(t testing.TB, model *Model, options Options) *Result {
	t.Helper()
	result, err := Run(t.Context(), model, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// answer returns the JSON of all that must be the same for one seed.
func answer(t testing.TB, r *Result) string {
	t.Helper()
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	before, _, _ := strings.Cut(string(text), `,"engine":`)
	return before
}

func sameAnswer(t testing.TB, got, want *Result) {
	t.Helper()
	if got, want := answer(t, got), answer(t, want); got != want {
		t.Errorf("got\n%.2000s\nwant\n%.2000s", got, want)
	}
}

func mentions(lines []string, text string) bool {
	return slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, text) })
}

func wantRefusal(t testing.TB, err error, text string) {
	t.Helper()
	if _, ok := errors.AsType[*petri.Error](err); !ok || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want a refusal that says %q", err, text)
	}
}

const clock = `
places: {A: 1, B: 0, V: 0}
transitions:
  "go[i in 0..0, j in 1..1]": {in: A, out: V, delay: 1}
  "` + "`=pass`" + `": {in: V, out: B, delay: immediate}
  back: {in: B, out: A, delay: 3}
measures: {z: mean(A), a: count(back), never: first(V > 0)}
`

func TestJSON(t *testing.T) {
	var trace bytes.Buffer
	r := mustRun(t, modelOf(t, clock), Options{Until: new(12.0), Warmup: new(4.0), All: true, Distributions: []string{"B"}, Trace: &trace})
	r.Digest, r.Warnings = 255, nil
	const want = `{"net":"net","scenario":null,"seed":1,"until":12,"warmup":4,"replications":1,"level":0.95,"stop":"until",` +
		`"firings":9,"digest":"00000000000000ff","measures":{"z":{"value":0.25,"low":null,"high":null},"a":{"value":2,"low":null,"high":null},` +
		`"never":{"value":null,"low":null,"high":null,"censored":1}},` +
		`"places":{"A":{"mean":0.25,"max":1,"final":1},"B":{"mean":0.75,"max":1,"final":0},"V":{"mean":0,"max":0,"final":0}},` +
		`"transitions":{"=pass":{"firings":2,"throughput":0.25},"back":{"firings":2,"throughput":0.25},"go[0,1]":{"firings":2,"throughput":0.25}},` +
		`"distributions":{"B":[{"tokens":0,"share":0.25,"final":1},{"tokens":1,"share":0.75,"final":0}]},"notes":[],"warnings":[]`
	if got := answer(t, r); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	start := "time,transition\n1,\"go[0,1]\"\n1,'=pass\n4,back\n"
	if !strings.HasPrefix(trace.String(), start) || strings.Count(trace.String(), "\n") != 10 {
		t.Errorf("the trace is\n%s", &trace)
	}
}

func TestHorizons(t *testing.T) {
	const dies = "places: {P: 3}\ntransitions: {T: {in: P, delay: 2}}\nmeasures: {p: mean(P), end: first(deadlock)}"
	for name, c := range map[string]struct {
		source  string
		options Options
		stop    Stop
		until   float64
		firings uint64
		value   float64
	}{
		"the instant is finished": {clock, Options{Firings: 4}, StopFirings, 5, 5, 0.4},
		"time comes first":        {clock, Options{Firings: 100, Until: new(8.0)}, StopUntil, 8, 6, 0.25},
		"the net's own":           {clock + "run: {until: 16, warmup: 8}", Options{}, StopUntil, 16, 12, 0.25},
		"its warm-up gives way":   {clock + "run: {until: 16, warmup: 8}", Options{Until: new(8.0)}, StopUntil, 8, 6, 0.25},
		"firings replace it":      {clock + "run: {until: 2}", Options{Firings: 6}, StopFirings, 8, 6, 0.25},
		"deadlock":                {dies, Options{Until: new(12.0)}, StopDeadlock, 12, 3, 1},
		"deadlock and no horizon": {dies, Options{}, StopDeadlock, 6, 3, 2},
		"deadlock and precision":  {dies, Options{Precision: 0.1}, StopDeadlock, 6, 3, 2},
		"replicated deadlock":     {dies, Options{Until: new(12.0), Replications: 3}, StopDeadlock, 12, 9, 1},
	} {
		r := mustRun(t, modelOf(t, c.source), c.options)
		if r.Stop != c.stop || r.Until != c.until || r.Firings != c.firings || r.Measures[0].Value != c.value ||
			c.stop == StopDeadlock && (r.DeadlockTime != 6 || r.Measure("end").Value != 6 || !mentions(r.Warnings, "time 6")) {
			t.Errorf("%s: %s", name, answer(t, r))
		}
	}
	if r := mustRun(t, modelOf(t, queue), Options{}); r.Firings != 1e6 || !mentions(r.Notes, "million firings") {
		t.Errorf("with no horizon: %s", answer(t, r))
	}
	r := mustRun(t, modelOf(t, clock), Options{Firings: 3, Warmup: new(100.0), All: true})
	if !math.IsNaN(r.Measures[0].Value) || r.Measures[1].Value != 0 || r.Transitions[0].Firings != 0 ||
		!mentions(r.Warnings, "within its warm-up") {
		t.Errorf("ending within the warm-up: %s", answer(t, r))
	}
}

func TestCellsDependOnTheHorizonAlone(t *testing.T) {
	model := modelOf(t, "mmck.yaml")
	counted := mustRun(t, model, Options{Firings: 20_000, AutoWarmup: true, All: true})
	timed := mustRun(t, model, Options{Until: &counted.Until, AutoWarmup: true, All: true})
	timed.Stop = StopFirings
	sameAnswer(t, timed, counted)
}

var engines = []Options{
	{Protocol: "timewarp", LPs: 2},
	{Protocol: "timewarp", LPs: 3, Platform: "workstations", Cancel: "aggressive"},
}

func (o Options) on(engine Options) Options {
	o.Protocol, o.LPs, o.Platform, o.Cancel = engine.Protocol, engine.LPs, engine.Platform, engine.Cancel
	return o
}

func TestOneSeedOneAnswer(t *testing.T) {
	model := modelOf(t, "torus.yaml")
	set, measures := map[string]string{"n": "4"}, []string{"busy=prob(Q[0,0] > 0)", "row=mean(Q[1,*])"}
	for _, options := range []Options{
		{Until: new(5000.0), Warmup: new(100.0), All: true, Distributions: []string{"Q[2, 2]"}},
		{Firings: 3000, AutoWarmup: true},
		{Precision: 0.3, AutoWarmup: true},
		{Until: new(100.0), Replications: 12, Times: []float64{10, 50}, Measures: []string{"full=first(Q[0,0] > 1)"}, Quantiles: []float64{0.2}},
	} {
		options.Set, options.Measures = set, append(options.Measures, measures...)
		want := mustRun(t, model, options.on(Options{Protocol: "sequential"}))
		for _, engine := range engines {
			sameAnswer(t, mustRun(t, model, options.on(engine)), want)
		}
	}
}

func TestCoresChangeNothing(t *testing.T) {
	model, options := modelOf(t, "epidemic.yaml"), Options{Until: new(100.0), Precision: 0.02, All: true, Distributions: []string{"R"}}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := mustRun(t, model, options)
	runtime.GOMAXPROCS(5)
	sameAnswer(t, mustRun(t, model, options), want)
	if want.Stop != StopPrecision || want.Replications < 100 {
		t.Errorf("stopped for %s after %d replications", want.Stop, want.Replications)
	}
}

func TestArrivals(t *testing.T) {
	var arrivals bytes.Buffer
	r := mustRun(t, modelOf(t, "cycle.yaml"), Options{Until: new(200.0), Platform: "cm5", Protocol: "timewarp", Arrivals: &arrivals})
	rows, err := csv.NewReader(&arrivals).ReadAll()
	if err != nil || len(rows) <= int(r.Firings)/2 ||
		strings.Join(rows[0], ",") != "from,to,seq,timestamp,delta,straggler,forecast,confidence,clock" {
		t.Errorf("%d rows for %d firings: %v", len(rows), r.Firings, err)
	}
}

func TestProgressAndInterruption(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var trace bytes.Buffer
	var snapshot *Result
	model := modelOf(t, "mmck.yaml")
	r, err := Run(ctx, model, Options{Until: new(1e15), Trace: &trace, ProgressEvery: time.Nanosecond, Progress: func(p Progress) {
		if p.Time > 30_000 && p.Fraction < 1 && snapshot == nil {
			snapshot = p.Snapshot()
			cancel()
		}
	}})
	if err != nil || r.Stop != StopInterrupted || strings.Count(trace.String(), "\n") != int(r.Firings)+1 {
		t.Fatalf("got %+v, %v", r, err)
	}
	for _, partial := range []*Result{r, snapshot} {
		want := mustRun(t, model, Options{Until: &partial.Until}).Measures[0]
		if got := partial.Measures[0]; got.Value != want.Value || math.IsNaN(got.Low) {
			t.Errorf("%s at %v: got %+v, want %+v", partial.Stop, partial.Until, got, want)
		}
	}
	for _, replications := range []int{1, 5} {
		r, err := Run(ctx, model, Options{Replications: replications, All: true})
		if err != nil || r.Stop != StopInterrupted || !strings.Contains(answer(t, r), `"jobs":{"value":null`) {
			t.Errorf("cancelled beforehand: %+v, %v", r, err)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestFailures(t *testing.T) {
	const faulty = "places: {P: 0}\ntransitions: {T: {out: P, rate: 1}, U: {rate: 2.5 - P}}"
	for want, c := range map[string]struct {
		source  string
		options Options
	}{
		"cannot write the trace: no space left": {queue, Options{Until: new(10.0), Trace: fullDisk{}}},
		"replication 1: ":                       {faulty, Options{Until: new(100.0), Replications: 50}},
	} {
		_, err := Run(t.Context(), modelOf(t, c.source), c.options)
		if _, input := errors.AsType[*petri.Error](err); input || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a failure that says %q", err, want)
		}
	}
}

func TestBadOptions(t *testing.T) {
	model := modelOf(t, queue)
	for want, options := range map[string]Options{
		"Options.Until is NaN":       {Until: new(math.NaN())},
		"Options.Until is +Inf":      {Until: new(math.Inf(1))},
		"Options.Warmup is -1":       {Warmup: new(-1.0)},
		"leaves no time":             {Until: new(5.0), Warmup: new(5.0)},
		"Options.Replications is -1": {Replications: -1},
		"Options.Precision is 5":     {Precision: 5},
		"Options.Level is 95":        {Level: 95},
		"ascending":                  {Times: []float64{2, 1}},
		"past the horizon":           {Times: []float64{2}, Until: new(1.0)},
		"automatic warm-up":          {Times: []float64{2}, AutoWarmup: true},
		"one first(...)":             {Quantiles: []float64{0.5}, Replications: 9},
		`no place "Job"`:             {Distributions: []string{"Job"}},
		"describes one run":          {Replications: 2, Trace: fullDisk{}},
		"cannot write a check":       {Checkpoint: "no/such/folder/file"},
	} {
		_, err := Run(t.Context(), model, options)
		wantRefusal(t, err, want)
	}
	for name, want := range map[string]string{"no-such-net": "built-in nets are", ".": "cannot read it",
		"kanbn.yaml": `mean "kanban"?`, "nets/kanban": `kanban.yaml"?`} {
		_, err := Load(name, LoadOptions{})
		wantRefusal(t, err, want)
	}
}
