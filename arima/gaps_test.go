package arima

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// gappyAnswer is what R gave for a series with gaps.
type gappyAnswer struct {
	X                                 []*float64
	Order                             [3]int
	ACF, PACF, Coefficients, Forecast []float64
	Sigma2, AIC                       float64
}

func (a gappyAnswer) series() []float64 {
	return slice.Map(a.X, func(v *float64) float64 {
		if v == nil {
			return math.NaN()
		}
		return *v
	})
}

func gappyAnswers(t *testing.T, file string) map[string]gappyAnswer {
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	var expected struct{ Series map[string]gappyAnswer }
	if err := json.Unmarshal(data, &expected); err != nil || len(expected.Series) == 0 {
		t.Fatal("no answers:", err)
	}
	return expected.Series
}

// punched returns x with about this share of its values missing.
func punched(x []float64, share float64, seed uint64) []float64 {
	random := rand.New(rand.NewPCG(seed, 5))
	x = slices.Clone(x)
	for t := range x {
		if random.Float64() < share {
			x[t] = math.NaN()
		}
	}
	return x
}

func fitGaps(t *testing.T, x []float64, order Order) *Model {
	t.Helper()
	m, err := FitGaps(x, order)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func identifyGaps(t *testing.T, x []float64) *Model {
	t.Helper()
	m, err := IdentifyGaps(x, wide)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestGapsAgreeWithR(t *testing.T) {
	for name, want := range gappyAnswers(t, "testdata/gaps.json") {
		t.Run(name, func(t *testing.T) {
			c := Correlate(want.series(), 10)
			near(t, "ACF", 1e-9, c.ACF, want.ACF)
			// R goes on past a partial autocorrelation that is none.
			valid := slices.IndexFunc(append(want.PACF, 1), func(r float64) bool { return math.Abs(r) >= 1 })
			near(t, "PACF", 1e-9, present(c.PACF), want.PACF[:valid])

			m := fitGaps(t, want.series(), Order{want.Order[0], want.Order[1], want.Order[2]})
			near(t, "coefficients", 1e-3, slices.Concat(m.AR, m.MA, list(m.Mean))[:len(want.Coefficients)], want.Coefficients)
			near(t, "variance and AIC", 1e-3, list(m.Sigma2, m.AIC), list(want.Sigma2, want.AIC))
			near(t, "forecast", 2e-3, m.Forecast(5), want.Forecast)
		})
	}
}

func TestKnownCoefficientsAreFoundAcrossGaps(t *testing.T) {
	for seed, p := range processes {
		x := punched(p.sample(uint64(seed), 4000), 0.25, uint64(seed))
		copy(x[1000:], gaps(300))
		m := fitGaps(t, x, p.order())
		near(t, p.order().String(), 0.09, slices.Concat(m.AR, m.MA, list(m.Sigma2)), slices.Concat(p.ar, p.ma, list(1)))
	}
}

func TestIdentifyAcrossGaps(t *testing.T) {
	seeds := 1
	if os.Getenv("SPNSIM_LONG") != "" {
		seeds = 25
	}
	misses := 0
	for _, p := range processes {
		for seed := range uint64(seeds) {
			x := p.sample(seed, p.n+1000)
			past := append(punched(x[:p.n-5], 0.2, seed), x[p.n-5:p.n]...)
			picked := identifyGaps(t, past)
			if ratio := squaredError(picked, x[p.n:]) / squaredError(fitGaps(t, past, p.order()), x[p.n:]); !(ratio <= 1.05) {
				t.Logf("%v: %v has %.3f times the error", p, picked.Order, ratio)
				misses++
			}
		}
	}
	all := seeds * len(processes)
	if t.Logf("%d of %d orders forecast over 5%% worse than the true one", misses, all); misses > all/15 {
		t.Fail()
	}
}

func TestSeasonIsFoundAcrossGaps(t *testing.T) {
	for _, period := range []int{7, 12} {
		random := rand.New(rand.NewPCG(uint64(period), 6))
		x := make([]float64, 1700)
		for i := period; i < len(x); i++ {
			x[i] = 0.8*x[i-period] + random.NormFloat64()
		}
		m := identifyGaps(t, append(punched(x[200:1150], 0.2, 1), x[1150:1200]...))
		if mean := squaredError(m, x[1200:]) / 500; m.Order.P+m.Order.D < period || mean > 1.2 {
			t.Errorf("period %d: %v has a mean squared error of %.2f", period, m.Order, mean)
		}
	}
}

func TestExactPatternsAreContinuedAcrossGaps(t *testing.T) {
	for name, at := range map[string]func(t int) float64{
		"constant":   func(int) float64 { return 0.1 },
		"line":       func(t int) float64 { return 3 + 0.5*float64(t) },
		"period 4":   func(t int) float64 { return list(0, 1, 0, 8)[t%4] },
		"period 100": func(t int) float64 { return float64(min(t%100, 1)) },
	} {
		x := make([]float64, 2008)
		for i := range x {
			x[i] = at(i)
		}
		m := identifyGaps(t, punched(x[:2000], 0.3, 1))
		near(t, name+" "+m.Order.String(), 1e-6, append(m.Forecast(8), m.Sigma2), append(x[2000:], 0))
	}
}

func TestBandsHoldTheirLevelAcrossGaps(t *testing.T) {
	beyond := func(r, band []float64) (flags []float64) {
		for k, v := range present(r) {
			flags = append(flags, max(0, math.Copysign(1, math.Abs(v)-band[k])))
		}
		return flags
	}
	for _, share := range list(0.05, 0.3, 0.6) {
		var acf, pacf, afterAR []float64
		for seed := range uint64(400) {
			c := Correlate(punched(process{}.sample(seed, 1000), share, seed), 20)
			acf = append(acf, beyond(c.ACF, c.ACFBand)...)
			pacf = append(pacf, beyond(c.PACF, c.PACFBand)...)
			c = Correlate(punched(processes[1].sample(seed, 1000), share, seed), 20)
			afterAR = append(afterAR, beyond(c.PACF[1:], c.PACFBand[1:])...)
		}
		rates := list(stat.Mean(acf, nil), stat.Mean(pacf, nil), stat.Mean(afterAR, nil))
		t.Logf("%v missing: beyond the band lie %.3f of white noise's ACF and PACF, and of the PACF of AR(1) after lag 1", share, rates)
		if slices.Min(rates) < 0.015 || slices.Max(rates) > 0.06 || rates[0] < 0.04 {
			t.Fail()
		}
	}
}

func TestLjungBoxHoldsItsLevelAcrossGaps(t *testing.T) {
	trials := 100
	if os.Getenv("SPNSIM_LONG") != "" {
		trials = 1000
	}
	for _, p := range []process{processes[1], {ar: list(0.3, 0, 0, 0, 0, 0, 0, 0, 0, 0.6)}} {
		var rejected, caught int
		for seed := range uint64(trials) {
			x := punched(p.sample(seed, 400), 0.3, seed)
			if fitGaps(t, x, p.order()).LjungBoxP < 0.05 {
				rejected++
			}
			if fitGaps(t, x, Order{}).LjungBoxP < 0.05 {
				caught++
			}
		}
		t.Logf("%v: of %d, the true order is rejected in %d, and white noise in %d", p.order(), trials, rejected, caught)
		if rejected == 0 || rejected > trials/10 || caught < trials {
			t.Fail()
		}
	}
}

func TestLjungBoxOfPairsIsTheUsualOneWithoutGaps(t *testing.T) {
	x := process{}.sample(1, 200)
	want := ljungBox(x, 20, 2)
	absorbed := slices.Repeat([][]float64{{0, 0}}, 20)
	absorbed[0], absorbed[1] = list(1, 0), list(0, 1)
	near(t, "p", 1e-12, list(ljungBoxOfPairs(x, absorbed)), list(want))
}

func TestScaleAndLevelChangeNothingAcrossGaps(t *testing.T) {
	x := punched(processes[10].sample(1, 300), 0.2, 1)
	want := identifyGaps(t, x)
	for _, c := range []struct{ scale, level float64 }{{1e300, 0}, {-1e-300, 0}, {1, 1e9}} {
		got := identifyGaps(t, slice.Map(x, func(v float64) float64 { return c.level + c.scale*v }))
		near(t, "coefficients", 1e-3, slices.Concat(got.AR, got.MA), slices.Concat(want.AR, want.MA))
		near(t, "forecast", 1e-3, list((got.Forecast(1)[0]-c.level)/c.scale), want.Forecast(1))
	}
}

func TestShortAndRoughSeriesWithGaps(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 300 {
		x := make([]float64, 1+trial%50)
		for i := range x {
			x[i] = list(math.NaN(), 0, 0, 1, 9, -8, random.Float64(), 1e12)[random.IntN(2+trial%7)]
		}
		n := len(present(x))
		m, err := IdentifyGaps(x, wide)
		if (err == nil) != (n > 0) || err == nil && math.IsNaN(m.Forecast(1)[0]+m.Sigma2) {
			t.Fatalf("%v gives %+v, %v", x, m, err)
		}
		order := Order{random.IntN(4), random.IntN(3), random.IntN(4)}
		m, err = FitGaps(x, order)
		if (err == nil) != (n > 2*order.P+order.D+order.Q) || err == nil && math.IsNaN(m.Forecast(1)[0]+m.Sigma2) {
			t.Fatalf("%v of %v gives %+v, %v", order, x, m, err)
		}
		if slices.ContainsFunc(Correlate(x, 60).PACF, func(r float64) bool { return math.Abs(r) > 1 }) {
			t.Fatalf("%v has a partial autocorrelation beyond 1", x)
		}
	}
}
