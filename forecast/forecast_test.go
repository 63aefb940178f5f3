package forecast

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

func create(t testing.TB, name string) Metered {
	t.Helper()
	f, err := New(name)
	if err != nil {
		t.Fatal(err)
	}
	return f.(Metered)
}

// meanError feeds the deltas to f, and returns its mean absolute error. It fails
// the test on a forecast or confidence that is out of range.
func meanError(t *testing.T, f Forecaster, deltas []float64) float64 {
	t.Helper()
	var sum float64
	for i, delta := range deltas {
		next, confidence := f.Forecast()
		if math.IsNaN(next) || math.IsInf(next, 0) || !(confidence >= 0 && confidence < 1) {
			t.Fatalf("%T forecasts %v with confidence %v at %d", f, next, confidence, i)
		}
		sum += math.Abs(delta - next)
		f.Observe(delta)
	}
	return sum / float64(len(deltas))
}

func generate(n int, next func(random *rand.Rand, previous float64) float64) []float64 {
	random := rand.New(rand.NewPCG(1, 2))
	deltas, previous := make([]float64, n), 0.0
	for i := range deltas {
		previous = next(random, previous)
		deltas[i] = previous
	}
	return deltas
}

func exponential(n int) []float64 {
	return generate(n, func(r *rand.Rand, _ float64) float64 { return r.ExpFloat64() })
}

func correlated(n int) []float64 {
	return generate(n, func(r *rand.Rand, previous float64) float64 { return 0.8*previous + r.ExpFloat64() })
}

func periodic(n int, pattern ...float64) []float64 { return slices.Repeat(pattern, n/len(pattern)) }

// withStragglers makes about one message in every so many overtake the one before it.
func withStragglers(deltas []float64, every int) []float64 {
	random := rand.New(rand.NewPCG(5, 6))
	deltas = slices.Clone(deltas)
	for i := 1; i+1 < len(deltas); i++ {
		if d := deltas[i]; random.IntN(every) == 0 {
			deltas[i-1], deltas[i], deltas[i+1] = deltas[i-1]+d, -d, deltas[i+1]+d
		}
	}
	return deltas
}

func TestARIMAAgainstTheMean(t *testing.T) {
	hundred := make([]float64, 100)
	hundred[99] = 9
	for name, c := range map[string]struct {
		deltas []float64
		most   float64
	}{
		"0,1,0,8":         {periodic(4000, 0, 1, 0, 8), 0.01},
		"0,8,0,1":         {periodic(4000, 0, 8, 0, 1), 0.01},
		"0,0,0,9":         {periodic(4000, 0, 0, 0, 9), 0.01},
		"short":           {periodic(200, 0, 0, 0, 9), 0.1},
		"odd start":       {append([]float64{1, 0, 0, 0, 17, -3, 2}, periodic(4000, 0, 1, 0, 8)...), 0.05},
		"long odd start":  {append(exponential(300), periodic(4000, 0, 1, 0, 8)...), 0.3},
		"rare stragglers": {withStragglers(periodic(4000, 0, 1, 0, 8), 200), 0.2},
		"many stragglers": {withStragglers(periodic(4000, 0, 0, 0, 9), 50), 0.35},
		"new pattern":     {append(periodic(10_000, 0, 1, 0, 8), periodic(10_000, 5, 0, 1)...), 0.05},
		"100 tokens":      {periodic(20_000, hundred...), 1.1},
		"100, stragglers": {withStragglers(periodic(20_000, hundred...), 10), 1.2},
		"independent":     {exponential(20_000), 1.03},
		"correlated":      {correlated(20_000), 0.65},
	} {
		ratio := meanError(t, create(t, "arima"), c.deltas) / meanError(t, create(t, "mean"), c.deltas)
		if t.Logf("%s: %.4f", name, ratio); ratio > c.most {
			t.Errorf("%s: arima has %.3f of the mean's error, want at most %v", name, ratio, c.most)
		}
	}
}

func TestCentralTendencies(t *testing.T) {
	for name, want := range map[string]float64{"mean": 1, "smoothing": 1, "median": math.Ln2, "arima": 1} {
		f, sum := create(t, name), 0.0
		deltas := exponential(50_000)
		for _, delta := range deltas {
			f.Observe(delta)
			next, _ := f.Forecast()
			sum += next
		}
		if got := sum / float64(len(deltas)); math.Abs(got-want) > 0.06 {
			t.Errorf("%s forecasts %.3f on average, want %.3f", name, got, want)
		}
	}
}

func TestSmoothingFitsItsFactor(t *testing.T) {
	noise, walk := &smoothing{}, &smoothing{}
	meanError(t, noise, exponential(1024))
	meanError(t, walk, generate(1024, func(r *rand.Rand, previous float64) float64 { return previous + r.NormFloat64() }))
	if noise.factor > 0.1 || walk.factor < 0.75 {
		t.Errorf("the factor is %v for noise and %v for a random walk", noise.factor, walk.factor)
	}
}

func TestConfidenceFollowsErrors(t *testing.T) {
	for _, name := range Names() {
		f := create(t, name)
		_, unseen := f.Forecast()
		meanError(t, f, periodic(1000, 3))
		next, steady := f.Forecast()
		meanError(t, f, exponential(200))
		_, shaken := f.Forecast()
		if unseen != 0 || next != 3 || steady < 0.95 || shaken > 0.7 {
			t.Errorf("%s: forecast %v; confidence %v, then %v, then %v", name, next, unseen, steady, shaken)
		}
	}
}

func TestPortmanteauLowersConfidence(t *testing.T) {
	// A period of 16 is beyond the model, but within the lags of the test.
	f := &boxJenkins{}
	meanError(t, f, periodic(512, append(make([]float64, 15), 9)...))
	_, fromErrors := f.record.Forecast()
	if _, got := f.Forecast(); got > 0.8*fromErrors {
		t.Errorf("confidence %v, and %v from errors alone", got, fromErrors)
	}
}

func TestExtremeDeltas(t *testing.T) {
	values := []float64{0, 0, 1, -1, 1e300, -1e300, 1e-300, 5e-324, math.MaxFloat64, math.NaN(), math.Inf(-1)}
	for _, name := range Names() {
		for low := range values {
			for high := low + 1; high <= len(values); high++ {
				meanError(t, create(t, name), generate(400, func(r *rand.Rand, _ float64) float64 { return values[low+r.IntN(high-low)] }))
			}
		}
	}
}

func TestWorkIsBounded(t *testing.T) {
	// Errors that keep growing ask for a fit all the time.
	restless := generate(200_000, func(r *rand.Rand, _ float64) float64 { return r.Float64() })
	for i := range restless {
		restless[i] *= math.Pow(1.003, float64(i))
	}
	for _, name := range Names() {
		f, before := create(t, name), 0.0
		for i, delta := range restless {
			f.Observe(delta)
			if f.Work() <= before || f.Work() > 1+openingBudget+(arimaUpdate+fitIncome)*float64(i+1) {
				t.Fatalf("%s: work went from %v to %v at %d", name, before, f.Work(), i)
			}
			before = f.Work()
		}
	}
	f := create(t, "arima")
	if meanError(t, f, exponential(200_000)); f.Work() > 2*200_000 {
		t.Errorf("a steady channel costs %v steps an observation", f.Work()/200_000)
	}
}

func TestSmallAtFirstAndNoAllocationBetweenFits(t *testing.T) {
	for _, name := range Names() {
		f := create(t, name)
		if size := reflect.TypeOf(f).Elem().Size(); size > 320 {
			t.Errorf("%s starts with %d bytes", name, size)
		}
		for _, stretch := range []int{15, 10} { // before the first fit, and after it
			allocations := testing.AllocsPerRun(1, func() {
				for i := range stretch / 2 {
					f.Observe(float64(i))
					f.Forecast()
				}
			})
			if allocations > 0 {
				t.Errorf("%s allocates", name)
			}
			meanError(t, f, exponential(1100))
		}
	}
}

func TestUnknownName(t *testing.T) {
	_, err := New("oracle")
	if want := `unknown forecaster "oracle": use one of mean, smoothing, median, arima`; err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

// BenchmarkUpdate times Observe and Forecast, with the fits of a steady channel,
// beside what a modelled machine is charged for them.
func BenchmarkUpdate(b *testing.B) {
	deltas := correlated(1 << 14)
	for _, name := range Names() {
		b.Run(name, func(b *testing.B) {
			f, i := create(b, name), 0
			for ; b.Loop(); i++ {
				f.Observe(deltas[i&(1<<14-1)])
				f.Forecast()
			}
			b.ReportMetric(25*f.Work()/float64(i), "charged-ns/op")
		})
	}
}

// BenchmarkFit times fits to full windows of independent, correlated and periodic
// deltas in turn.
func BenchmarkFit(b *testing.B) {
	const n = 32 * arimaWindow
	kinds := [][]float64{exponential(n), correlated(n), withStragglers(periodic(n, 0, 1, 0, 8), 100)}
	s, m, a := &smoothing{}, &median{}, &boxJenkins{}
	for _, c := range []struct {
		name  string
		w     *window
		size  int
		refit func()
	}{
		{"smoothing", &s.window, shortWindow, s.refit},
		{"median", &m.window, shortWindow, m.refit},
		{"arima", &a.window, arimaWindow, a.refit},
	} {
		b.Run(c.name, func(b *testing.B) {
			i := 0
			for ; b.Loop(); i++ {
				*c.w = window{grown: kinds[i%3][i%32*c.size:][:c.size], held: c.size}
				c.refit()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(i*c.size), "ns/value")
		})
	}
}
