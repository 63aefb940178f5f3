package spnsim

import (
	"math"
	"os"
	"path/filepath"
	"testing"
)

// plant has a queue without bound, a failure that no run sees, and a transition that can never fire.
const plant = `
params: {failure: 1e-8, mending: 1}
places: {Up: 1, Down: 0, Jobs: 0, Idle: 1, Busy: 0, Spare: 0}
transitions:
  inspect: {rate: 1, read: Up}
  fail: {rate: failure, in: Up, out: Down}
  fix: {rate: mending, in: Down, out: Up}
  arrive: {rate: 0.3, out: Jobs}
  start: {delay: immediate, in: [Jobs, Idle], out: Busy}
  serve: {rate: 1, in: Busy, out: Idle}
  clash: {rate: 1, in: {Busy: 2}, out: Spare}
`

// eachWay runs a measure of the plant in one run and in replications.
func eachWay(t *testing.T, formula string, check func(r *Result, m Measure)) {
	t.Helper()
	for _, options := range []Options{{Until: new(20_000.0)}, {Until: new(50.0), Replications: 400}} {
		options.Measures = []string{"m=" + formula}
		r := mustRun(t, modelOf(t, plant), options)
		check(r, r.Measures[0])
	}
}

func TestUnseenTermThatCouldMatterTakesTheInterval(t *testing.T) {
	for formula, term := range map[string]string{
		"200 * throughput(inspect) + 1e11 * prob(Down > 0)":      "prob(Down > 0)",
		"200 * throughput(inspect) + 1e11 * (1 - prob(Up == 1))": "prob(Up == 1)",
		"mean(Busy) + 1e9 * throughput(fail)":                    "throughput(fail)",
		"mean(Busy) / (1 + 1e9 * mean(Down))":                    "mean(Down)",
		"if(prob(Down > 0) > 0, 5, mean(Busy))":                  "prob(Down > 0)",
		"mean(Busy + 1e9 * Down)":                                "mean(Busy + ",
		"mean(if(Down > 0, 1e9, Busy))":                          "mean(if(",
		"mean(Busy) + 1e6 * prob(Jobs > 40)":                     "prob(Jobs > 40)",
		"throughput(fail) / throughput(inspect)":                 "throughput(fail)",
		"mean(2 * Up)":                                           "mean(2 * Up)",
	} {
		eachWay(t, formula, func(r *Result, m Measure) {
			if !math.IsNaN(m.Low) || !math.IsNaN(m.High) || !mentions(r.Warnings, term) {
				t.Errorf("%s: want no interval, and a warning about %s, in %s", formula, term, answer(t, r))
			}
		})
	}
}

func TestHardlySeenTermTakesTheInterval(t *testing.T) {
	options := Options{Until: new(20_000.0), Set: map[string]string{"failure": "2e-4"}}
	options.Measures = []string{"m=throughput(inspect) + 1e4 * prob(Down > 0)", "failures=count(fail)"}
	r := mustRun(t, modelOf(t, plant), options)
	if r.Measures[1].Value == 0 || !math.IsNaN(r.Measures[0].Low) || !mentions(r.Warnings, "too few changes were observed in prob(Down > 0)") {
		t.Error(answer(t, r))
	}
}

func TestUnseenOutageTakesTheIntervalOfItsBacklog(t *testing.T) {
	const server = `
places: {Up: 1, Down: 0, Jobs: 0}
transitions:
  fail: {rate: 2e-6, in: Up, out: Down}
  fix: {rate: 1e-3, in: Down, out: Up}
  arrive: {rate: 0.5, out: Jobs}
  serve: {rate: 1, in: Jobs, read: Up}
measures: {jobs: mean(Jobs), busy: prob(Jobs > 0), failures: count(fail)}`
	// The true mean is about 3, and 1 between outages.
	r := mustRun(t, modelOf(t, server), Options{Until: new(50_000.0)})
	if r.Measures[2].Value > 0 || !math.IsNaN(r.Measures[0].Low) || math.IsNaN(r.Measures[1].Low) ||
		!mentions(r.Warnings, "jobs: the rare transition fail") {
		t.Error(answer(t, r))
	}
}

func TestTermThatCannotMatterLeavesTheInterval(t *testing.T) {
	for _, formula := range []string{
		"200 * throughput(inspect) + prob(Down > 0)",
		"mean(Busy) * prob(Up == 1)",
		"mean(Busy) + 1e11 * throughput(clash)",
		"mean(Busy) + 1e11 * prob(Busy > 1)",
		"mean(Busy + 1e11 * Spare)",
		"if(mean(Busy) < 0.9, mean(Busy), 1e11 * prob(Down > 0))",
	} {
		eachWay(t, formula, func(r *Result, m Measure) {
			if !(m.Low < m.Value && m.Value < m.High) || len(r.Warnings) > 0 {
				t.Errorf("%s: want an interval in %s", formula, answer(t, r))
			}
		})
	}
}

func TestWhatCannotVaryIsExact(t *testing.T) {
	for formula, want := range map[string]float64{
		"throughput(clash)": 0, "prob(Busy > 1)": 0, "prob(Up > 0 and Down > 0)": 0, "final(Spare > 0)": 0,
		"prob(Idle > 0 or Busy > 0)": 1, "mean(Idle) + mean(Busy)": 1, "mean(Busy) < 0.9": 1,
	} {
		eachWay(t, formula, func(r *Result, m Measure) {
			if math.Abs(m.Value-want) > 1e-12 || m.Low != m.Value || m.High != m.Value || len(r.Warnings) > 0 {
				t.Errorf("%s: want exactly %v in %s", formula, want, answer(t, r))
			}
		})
	}
}

func TestAConditionThatHoldsFromTheStartIsFirstAtExactly0(t *testing.T) {
	eachWay(t, "first(Up == 1)", func(r *Result, m Measure) {
		if m.Value != 0 || m.Low != 0 || m.High != 0 || len(r.Warnings) > 0 {
			t.Error(answer(t, r))
		}
	})
}

func TestComparisonOfAveragesMustBeDecided(t *testing.T) {
	options := Options{Until: new(20_000.0), Level: 0.9999, Measures: []string{"m=mean(Busy) + 100 * (throughput(inspect) > 1)"}}
	if r := mustRun(t, modelOf(t, plant), options); !math.IsNaN(r.Measures[0].Low) || !mentions(r.Warnings, "could go either way") {
		t.Error(answer(t, r))
	}
}

func TestPrecisionIsNotReachedPastAnUnseenTerm(t *testing.T) {
	options := Options{Precision: 0.02, Measures: []string{"cost=200 * throughput(inspect) + 1e11 * prob(Down > 0)"}}
	options.Set = map[string]string{"failure": "1e-12"}
	for _, options.Replications = range []int{1, 2} {
		if r := mustRun(t, modelOf(t, plant), options); r.Stop != StopGaveUp || !math.IsNaN(r.Measures[0].Low) {
			t.Error(answer(t, r))
		}
		options.Until = new(0.5)
	}
}

func TestDoubtsHoldAtEachTimeAndAcrossACheckpoint(t *testing.T) {
	options := Options{Replications: 200, Times: []float64{0, 0.001, 5}, Checkpoint: filepath.Join(t.TempDir(), "saved")}
	options.Measures = []string{"cost=final(Busy) + 1e9 * final(Down)", "jobs=final(Jobs)"}
	r := mustRun(t, modelOf(t, plant), options)
	start, early, late := r.Transient[0].Measures, r.Transient[1].Measures, r.Transient[2].Measures
	if start[0].High != 0 || !math.IsNaN(late[0].Low) || !math.IsNaN(early[1].Low) || math.IsNaN(late[1].Low) ||
		!mentions(r.Warnings, "jobs at time 0.001") {
		t.Error(answer(t, r))
	}
	resumed, err := Resume(options.Checkpoint)
	if err != nil {
		t.Fatal(err)
	}
	sameAnswer(t, mustRun(t, resumed, Options{}), r)
}

func TestOneRunDoesNotStandForALongRunThatItCannotShow(t *testing.T) {
	const fork = `
places: {Start: 1, Left: 0, Right: 0}
transitions:
  left: {delay: immediate, in: Start, out: Left}
  right: {delay: immediate, in: Start, out: Right}
  work: {rate: 1 + Left}
  other: {rate: 1}
measures: {work: throughput(work), other: throughput(other)}`
	measures := []string{"work=throughput(inspect)", "other=mean(Busy)"}
	for want, c := range map[string]struct {
		net     string
		options Options
	}{
		"work: a run ends up in one of 2 separate sets": {fork, Options{}},
		"work: the net is bound to settle":              {plant, Options{Measures: measures, Set: map[string]string{"mending": "0"}}},
		"work: throughput(inspect) depends on the slow": {plant, Options{Measures: measures, Set: map[string]string{"mending": "1e-7"}}},
	} {
		c.options.Until = new(20_000.0)
		r := mustRun(t, modelOf(t, c.net), c.options)
		if !mentions(r.Warnings, want) || !math.IsNaN(r.Measures[0].Low) || math.IsNaN(r.Measures[1].Low) {
			t.Errorf("want %q, and an interval for the other measure only, in %s", want, answer(t, r))
		}
	}
	// The repair is slow, but the plant is down for a negligible share of the time.
	options := Options{Until: new(20_000.0), Measures: measures, Set: map[string]string{"failure": "1e-12", "mending": "1e-4"}}
	if r := mustRun(t, modelOf(t, plant), options); len(r.Warnings) > 0 {
		t.Error(answer(t, r))
	}
}

func TestIntervalsStayWithinWhatIsPossible(t *testing.T) {
	for seed := range uint64(20) {
		options := Options{Until: new(2.0), Replications: 4, Seed: &seed}
		options.Measures = []string{"share=prob(Busy > 0)", "rest=1 - prob(Busy > 0)", "chance=final(Busy)",
			"part=count(serve) / (count(serve) + count(inspect))", "some=count(inspect) / count(inspect, serve)", "served=count(serve)"}
		for i, m := range mustRun(t, modelOf(t, plant), options).Measures {
			if m.Low < 0 || i < 5 && m.High > 1 || m.Low > m.Value || m.High < m.Value {
				t.Errorf("seed %d: %+v", seed, m)
			}
		}
	}
}

// TestCoverageOfASmallProbability has a chance of 0.01 in each of 200 replications. With SPNSIM_LONG=1 it takes 10,000 seeds.
func TestCoverageOfASmallProbability(t *testing.T) {
	model := modelOf(t, "places: {Up: 1}\ntransitions: {fail: {rate: -log(0.99), in: Up}}\nmeasures: {down: final(Up == 0)}")
	seeds, covered, hitless := uint64(300), 0, 0
	if os.Getenv("SPNSIM_LONG") != "" {
		seeds = 10_000
	}
	for seed := range seeds {
		m := mustRun(t, model, Options{Until: new(1.0), Replications: 200, Seed: &seed}).Measures[0]
		if 0 <= m.Low && m.Low <= 0.01 && 0.01 <= m.High {
			covered++
		}
		if m.Value == 0 && m.Low == 0 && math.Abs(m.High-0.018275) < 1e-6 {
			hitless++
		}
	}
	t.Logf("%d of %d cover it; %d have no hit", covered, seeds, hitless)
	if float64(covered) < 0.95*float64(seeds) || hitless == 0 {
		t.Fail()
	}
}

func TestDeadlockIsMarkedOnTheAverages(t *testing.T) {
	const drain = "places: {A: 5000}\ntransitions: {go: {rate: 1, in: A}}\nmeasures: {flow: mean(A) * throughput(go), left: final(A)}"
	for _, replications := range []int{1, 3} {
		r := mustRun(t, modelOf(t, drain), Options{Until: new(5500.0), Replications: replications})
		flow, left := r.Measures[0], r.Measures[1]
		if !flow.Deadlocked || left.Deadlocked || math.IsNaN(flow.Low) != (replications == 1) ||
			!mentions(r.Warnings, "flow: averaged over the time after the deadlock") {
			t.Error(answer(t, r))
		}
	}
}
