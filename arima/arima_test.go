package arima

import (
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"testing"
)

var wide = Order{128, 2, 5}

type process struct {
	n      int
	ar, ma []float64
	d      int
}

func (p process) order() Order { return Order{len(p.ar), p.d, len(p.ma)} }

func (p process) sample(seed uint64, n int) []float64 {
	const burn = 500
	random := rand.New(rand.NewPCG(seed, 1))
	x, e := make([]float64, burn+n), make([]float64, burn+n)
	for t := 10; t < len(x); t++ {
		e[t] = random.NormFloat64()
		x[t] = e[t]
		for i, a := range p.ar {
			x[t] += a * x[t-1-i]
		}
		for j, b := range p.ma {
			x[t] += b * e[t-1-j]
		}
	}
	x = x[burn:]
	for range p.d {
		for t := 1; t < n; t++ {
			x[t] += x[t-1]
		}
	}
	for t := range x {
		x[t] += 10
	}
	return x
}

var processes = []process{
	{n: 200},
	{n: 500, ar: list(0.7)},
	{n: 500, ar: list(-0.5)},
	{n: 600, ar: list(0.98)},
	{n: 600, ar: list(0.9)},
	{n: 800, ar: list(0.5, -0.3, 0.25)},
	{n: 400, ma: list(0.6)},
	{n: 500, ma: list(-0.7, 0.3)},
	{n: 1000, ma: list(0.5, -0.3, 0.2, 0.35)},
	{n: 500, ar: list(0.6), ma: list(0.3)},
	{n: 600, ar: list(0.9, -0.5), ma: list(0.4)},
	{n: 800, ar: list(0.5, -0.6), ma: list(0.4, 0.5)},
	{n: 500, ar: list(0.6), ma: list(0.3), d: 1},
	{n: 300, ma: list(-0.5), d: 1},
	{n: 400, ar: list(0.5), d: 1},
	{n: 500, ma: list(0.4), d: 2},
}

func identify(t testing.TB, x []float64) *Model {
	t.Helper()
	m, err := Identify(x, wide)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func squaredError(m *Model, future []float64) (sum float64) {
	p := m.Predictor()
	for _, v := range future {
		sum += (v - p.Next()) * (v - p.Next())
		p.Observe(v)
	}
	return sum
}

// errorRatio compares the one-step errors on unseen values of the identified
// order and of the true one.
func errorRatio(t *testing.T, past, future []float64, order Order) (float64, Order) {
	t.Helper()
	known, err := Fit(past, order)
	if err != nil {
		t.Fatal(err)
	}
	picked := identify(t, past)
	return squaredError(picked, future) / squaredError(known, future), picked.Order
}

// A sample can mislead any criterion, so a few misses are allowed.
func TestIdentifyOnSeededProcesses(t *testing.T) {
	seeds := 10
	if os.Getenv("SPNSIM_LONG") != "" {
		seeds = 200
	}
	total := 0
	for _, p := range processes {
		var sum float64
		var misses, right int
		for seed := range seeds {
			x := p.sample(uint64(seed), p.n+1000)
			ratio, picked := errorRatio(t, x[:p.n], x[p.n:], p.order())
			if sum += ratio; !(ratio <= 1.05) {
				misses++
			}
			if picked == p.order() {
				right++
			}
		}
		total += misses
		t.Logf("%v: mean ratio %.3f, %d over 1.05, %d exact of %d", p, sum/float64(seeds), misses, right, seeds)
	}
	if all := seeds * len(processes); total > all/30 {
		t.Errorf("%d of %d orders forecast over 5%% worse than the true one", total, all)
	}
}

func TestFitIsAsGoodAsOneStartedAtTheTruth(t *testing.T) {
	for _, p := range processes {
		for seed := range uint64(10) {
			x := p.sample(seed, p.n)
			got, err := Fit(x, p.order())
			if err != nil {
				t.Fatal(err)
			}
			s := newEstimator(standardise(x, p.d))
			truth := arma{p: len(p.ar), q: len(p.ma), beta: slices.Concat(p.ar, p.ma, list(0))}
			want := s.model(x, s.minimise(truth, thorough(p.n)))
			near(t, p.order().String(), 1e-3, slices.Concat(got.AR, got.MA), slices.Concat(want.AR, want.MA))
		}
	}
}

func TestExactPatternsAreContinued(t *testing.T) {
	patterns := map[string]func(t int) float64{
		"zero":     func(int) float64 { return 0 },
		"constant": func(int) float64 { return 0.1 },
		"line":     func(t int) float64 { return 3 + 0.5*float64(t) },
		"parabola": func(t int) float64 { return float64(t * t) },
		"period 2": func(t int) float64 { return list(1, 8)[t%2] },
		"period 4": func(t int) float64 { return list(0, 1, 0, 8)[t%4] },
		"spikes":   func(t int) float64 { return list(0, 0, 0, 9)[t%4] },
		"period 7": func(t int) float64 { return list(3, 1, 4, 1, 5, 9, 2)[t%7] },
	}
	for name, at := range patterns {
		for _, n := range []int{40, 257, 3000} {
			x := make([]float64, n+8)
			for i := range x {
				x[i] = at(i)
			}
			m := identify(t, x[:n])
			near(t, name+" "+m.Order.String(), 1e-6*(1+x[n]), m.Forecast(8), x[n:])
			// Too high an order has dependent regressors.
			m, err := Fit(x[:n], Order{8, 0, 1})
			if err != nil {
				t.Fatal(err)
			}
			near(t, name+" overfitted", 1e-4*(1+x[n]), m.Forecast(8), x[n:])
		}
	}
}

func TestNoisyPatternsAndSkewedNoise(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 2))
		pattern := random.Perm(9)[:2+seed%6]
		noisy, skewed := make([]float64, 1256), make([]float64, 2000)
		for i := range noisy {
			noisy[i] = float64(pattern[i%len(pattern)]) + 0.1*random.NormFloat64()
		}
		for i := range skewed {
			skewed[i] = random.ExpFloat64()
		}
		if ratio, picked := errorRatio(t, noisy[:256], noisy[256:], Order{P: len(pattern) - 1}); ratio > 1.05 {
			t.Errorf("%v has %.2f times the error on %v", picked, ratio, pattern)
		}
		if ratio, picked := errorRatio(t, skewed[:1000], skewed[1000:], Order{}); ratio > 1.05 {
			t.Errorf("%v has %.2f times the error on exponential noise", picked, ratio)
		}
	}
}

func TestLongPeriod(t *testing.T) {
	x := make([]float64, 4100)
	for i := 0; i < len(x); i += 100 {
		x[i] = 9
	}
	near(t, "forecast", 1e-6, identify(t, x[:4000]).Forecast(100), x[4000:])
}

func TestScaleAndLevelChangeNothing(t *testing.T) {
	x := processes[10].sample(1, 600)
	want := identify(t, x)
	for _, c := range []struct{ scale, level float64 }{{1e300, 0}, {1e-300, 0}, {-1e150, 0}, {1, 1e9}} {
		y := make([]float64, len(x))
		for i, v := range x {
			y[i] = c.level + c.scale*v
		}
		got := identify(t, y)
		near(t, "ACF", 1e-6, ACF(y, 5), ACF(x, 5))
		near(t, "coefficients", 1e-5, slices.Concat(got.AR, got.MA), slices.Concat(want.AR, want.MA))
		near(t, "forecast", 1e-5, list((got.Forecast(1)[0]-c.level)/c.scale), want.Forecast(1))
	}
}

func TestShortAndRoughSeries(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 1500 {
		x := make([]float64, 1+trial%50)
		for i := range x {
			x[i] = list(0, 0, 0, 1, 9, -8, random.Float64(), 1e12)[random.IntN(2+trial%7)]
		}
		m := identify(t, x)
		if f := m.Forecast(1)[0]; math.IsNaN(f+m.Sigma2+m.Mean) || math.IsInf(f, 0) {
			t.Fatalf("%v gives %+v", x, m)
		}
		order := Order{random.IntN(4), random.IntN(3), random.IntN(4)}
		if m, err := Fit(x, order); (err == nil) != (len(x) > 2*order.P+order.D+order.Q) || err == nil && math.IsNaN(m.Forecast(1)[0]) {
			t.Fatalf("%v of %v gives %+v, %v", order, x, m, err)
		}
		for _, r := range PACF(x, 60) {
			if !(math.Abs(r) <= 1) {
				t.Fatalf("%v has a partial autocorrelation of %v", x, r)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	for _, c := range []struct {
		x     []float64
		order Order
	}{{nil, Order{}}, {list(1, math.NaN()), Order{}}, {list(1, math.Inf(1)), Order{}}, {list(1, 2), Order{P: -1}}, {list(1, 2), Order{D: 3}}} {
		if _, err := Fit(c.x, c.order); err == nil {
			t.Errorf("Fit took %v", c)
		}
		if _, err := Identify(c.x, c.order); err == nil {
			t.Errorf("Identify took %v", c)
		}
	}
}

func TestLongSeriesRepeatsExactly(t *testing.T) {
	p := processes[10]
	x := p.sample(2, 50_001)
	before := slices.Clone(x)
	m := identify(t, x[1:])
	near(t, "coefficients", 0.02, slices.Concat(m.AR, m.MA), slices.Concat(p.ar, p.ma))
	// The copy has another alignment, which vector code must not notice.
	if !reflect.DeepEqual(m, identify(t, slices.Clone(x[1:]))) || !slices.Equal(x, before) {
		t.Error("the fit differs, or the series changed")
	}
}

func BenchmarkIdentifyMillion(b *testing.B) {
	x := processes[10].sample(1, 1_000_000)
	for b.Loop() {
		identify(b, x)
	}
}
