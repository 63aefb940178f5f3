package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// meanOf returns the series of the mean of equal parts.
func meanOf(values []float64) Series {
	n, mean := float64(len(values)), slice.Mean(values)
	return Jackknife(mean, slices.Repeat([]float64{1 / n}, len(values)), func(j int) float64 { return (n*mean - values[j]) / (n - 1) })
}

// autoregressive returns a stationary AR(1) series around 10, plus a trend.
func autoregressive(random *rand.Rand, n int, phi float64, trend func(j float64) float64) []float64 {
	values, x := make([]float64, n), random.NormFloat64()
	for j := range values {
		x = phi*x + math.Sqrt(1-phi*phi)*random.NormFloat64()
		values[j] = 10 + x + trend(float64(j))
	}
	return values
}

func flat(float64) float64 { return 0 }

func TestIndependentIsStudentsInterval(t *testing.T) {
	got := (&Confidence{Level: 0.95}).Independent(meanOf([]float64{1, 2, 3, 4, 5}), 5)
	if want := 2.7764451 * math.Sqrt(2.5/5); math.Abs(got.Half-want) > 1e-6 {
		t.Errorf("the half-width is %v, want %v", got.Half, want)
	}
}

func TestIntervalsScaleWithTheValues(t *testing.T) {
	values := autoregressive(rand.New(rand.NewPCG(1, 2)), 384, 0.3, flat)
	half := func(exponent int) float64 {
		scaled := make([]float64, len(values))
		for j, v := range values {
			scaled[j] = math.Ldexp(v, exponent)
		}
		return math.Ldexp((&Confidence{Level: 0.95, Guarded: true}).BatchMeans(meanOf(scaled)).Half, -exponent)
	}
	if want := half(0); !(want > 0) || half(-700) != want || half(700) != want {
		t.Errorf("the half-widths are %v, %v and %v", half(-700), want, half(700))
	}
}

func TestSoundIntervalsAreFinite(t *testing.T) {
	noise := meanOf(autoregressive(rand.New(rand.NewPCG(1, 2)), 384, 0, flat))
	periodic := Series{Value: 1, Weights: slices.Repeat([]float64{1.0 / 64}, 64), Deviations: slices.Repeat([]float64{-1, 2}, 32)} // its batches are equal
	for _, s := range []Series{noise, periodic} {
		for _, level := range []float64{1e-20, 0.95, math.Nextafter(1, 0)} {
			got := (&Confidence{Level: level, Guarded: true}).BatchMeans(s)
			if got.Verdict != Sound || math.IsNaN(got.Half) || math.IsInf(got.Half, 0) {
				t.Errorf("%d parts at level %v: %+v", len(s.Weights), level, got)
			}
		}
	}
}

func TestBinomialQuantileOfManyTrials(t *testing.T) {
	// The normal law's 2.5% point is 43,826 below the mean.
	if got := binomialQuantile(2e9, 0.5, 0.025); got != 1e9-43_826 {
		t.Errorf("got %d", got)
	}
	const n, p = 2_000_000, 0.9
	law := distuv.Binomial{N: n, P: p}
	if k := float64(binomialQuantile(n, p, 0.975)); law.CDF(k) < 0.975 || law.CDF(k-1) >= 0.975 {
		t.Errorf("%v is not the quantile", k)
	}
}

func TestBatchMeansCover(t *testing.T) {
	random, confidence := rand.New(rand.NewPCG(1, 2)), &Confidence{Level: 0.95}
	for _, phi := range []float64{-0.5, 0, 0.3, 0.6} {
		covered := 0
		for range 1000 {
			s := meanOf(autoregressive(random, 384, phi, flat))
			if math.Abs(s.Value-10) <= confidence.BatchMeans(s).Half {
				covered++
			}
		}
		if covered < 920 || covered > 980 {
			t.Errorf("with a correlation of %v, %d of 1000 intervals cover the mean", phi, covered)
		}
	}
}

func TestGuardWidensSkewedBatches(t *testing.T) {
	random, values := rand.New(rand.NewPCG(7, 8)), make([]float64, 256)
	for j := range values {
		values[j] = math.Exp(2 * random.NormFloat64())
	}
	plain, guarded := (&Confidence{Level: 0.95}).BatchMeans(meanOf(values)), (&Confidence{Level: 0.95, Guarded: true}).BatchMeans(meanOf(values))
	if ratio := guarded.Half / plain.Half; math.IsNaN(ratio) || ratio < 1.1 || ratio > 2 {
		t.Errorf("the guard takes %+v to %+v", plain, guarded)
	}
}

func TestVerdicts(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	spike := make([]float64, 300)
	spike[17] = 1
	for want, values := range map[Verdict][]float64{
		Sound:      autoregressive(random, 300, 0, flat),
		Short:      autoregressive(random, 20, 0, flat),
		Growing:    autoregressive(random, 300, 0.5, func(j float64) float64 { return j / 30 }),
		Correlated: autoregressive(random, 300, 0.5, func(j float64) float64 { return 9 * (1 - math.Exp(-j/40)) }),
		Constant:   slices.Repeat([]float64{0.1}, 300),
		Unseen:     make([]float64, 300),
		Rare:       spike,
	} {
		got := (&Confidence{Level: 0.95}).BatchMeans(meanOf(values))
		if got.Verdict != want || math.IsNaN(got.Half) != (want > Constant) {
			t.Errorf("got %+v, want verdict %d", got, want)
		}
	}
}

func TestTruncation(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, c := range []struct {
		lasts       float64
		least, most int
		settled     bool
	}{{0, 1, 1, true}, {10, 16, 32, true}, {100, 128, 128, true}, {220, 256, 256, false}} {
		values := autoregressive(random, 400, 0.2, func(j float64) float64 { return 30 * max(c.lasts-j, 0) / max(c.lasts, 1) })
		if parts, settled := Truncation(meanOf(values)); parts < c.least || parts > c.most || settled != c.settled {
			t.Errorf("a start that lasts %v parts: drops %d, settled %v", c.lasts, parts, settled)
		}
	}
}

func TestGroupsSkipMissingObservations(t *testing.T) {
	g := Groups{Limit: 3}
	for i := range 8 {
		row := []float64{float64(i), math.NaN(), math.NaN()}
		if i%2 == 0 {
			row[1] = 5
		}
		g.Add(row, []bool{false, true, false})
	}
	sum, count := g.Total(0)
	optional, observed := g.Total(1)
	undefined, _ := g.Total(2)
	if sum != 28 || count != 8 || optional != 20 || observed != 4 || !math.IsNaN(undefined) {
		t.Errorf("the totals are %v of %d, %v of %d, and %v", sum, count, optional, observed, undefined)
	}
	if weights := g.Weights(); !slices.Equal(weights, []float64{0.375, 0.375, 0.25}) || !g.Fits(8, 3) || g.Fits(8, 2) {
		t.Errorf("the weights are %v", weights)
	}
}

func TestQuantile(t *testing.T) {
	s := Sketch{}
	for i := range 80 {
		s.Add(float64(i + 1))
	}
	// Tables give ranks 40 and 61 for the median of 100.
	if value, low, high := s.Quantile(0.5, 100, 0.95); value != 50 || low != 40 || high != 61 {
		t.Errorf("the median is %v in [%v, %v]", value, low, high)
	}
	if value, _, _ := s.Quantile(0.07, 100, 0.95); value != 7 {
		t.Errorf("the 7%% quantile is %v", value)
	}
	if value, _, _ := s.Quantile(0.9, 100, 0.95); !math.IsNaN(value) {
		t.Errorf("a quantile among the censored times is %v", value)
	}
}
