package random

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// uniform fails unless counts fit equally likely cells, neither too badly nor too well.
func uniform(t *testing.T, what string, counts []float64) {
	t.Helper()
	total, chi := 0.0, 0.0
	for _, count := range counts {
		total += count
	}
	for _, count := range counts {
		want := total / float64(len(counts))
		chi += (count - want) * (count - want) / want
	}
	if p := (distuv.ChiSquared{K: float64(len(counts) - 1)}).CDF(chi); p < 1e-5 || p > 1-1e-5 {
		t.Errorf("%s: chi-squared is %.0f on %d cells", what, chi, len(counts))
	}
}

func TestExpIsExponential(t *testing.T) {
	const n = 8_000_000
	body, tail, beyond := make([]float64, 2048), make([]float64, 16), 0.0
	for draws, i := Draws(1), 0; i < n; i++ {
		x := Exp(draws.Uint64())
		if x <= 0 {
			t.Fatalf("drew %v", x)
		}
		if body[int(math.Exp(-x)*float64(len(body)))]++; x > tailStart {
			tail[int(math.Exp(tailStart-x)*float64(len(tail)))]++
			beyond++
		}
	}
	uniform(t, "all", body)
	uniform(t, "the tail", tail)
	if want := n * math.Exp(-tailStart); math.Abs(beyond-want) > 4*math.Sqrt(want) {
		t.Errorf("%v draws in the tail, want %.0f", beyond, want)
	}
}

// The shortcuts of the wedge must never disagree with the curve.
func TestTheSqueezeIsExact(t *testing.T) {
	draws := Draws(2)
	for layer := 1; layer < layers; layer++ {
		l := ziggurat[layer]
		for range 2000 {
			x, share := (float64(l.inside)+Unit(draws.Uint64())*(0x1p53-float64(l.inside)))*l.scale, Unit(draws.Uint64())
			if want := layerFloor[layer]+share*(layerFloor[layer+1]-layerFloor[layer]) < math.Exp(-x); underCurve(layer, x, share) != want {
				t.Fatalf("layer %d, x %v, share %v: want %v", layer, x, share, want)
			}
		}
	}
}

func TestMixAvalanches(t *testing.T) {
	const trials = 4000
	for bit := range 64 {
		var flipped [64]float64
		for x := range uint64(trials) {
			for diff := Mix(x*Stride) ^ Mix(x*Stride^1<<bit); diff != 0; diff &= diff - 1 {
				flipped[bits.TrailingZeros64(diff)]++
			}
		}
		for out, count := range flipped {
			if math.Abs(count-trials/2) > 5*math.Sqrt(trials)/2 {
				t.Errorf("input bit %d flips output bit %d in %v of %d trials", bit, out, count, trials)
			}
		}
	}
}

func TestNeighbouringSeedsAndReplicationsAreIndependent(t *testing.T) {
	for what, pair := range map[string]func(i uint64) (uint64, uint64){
		"seeds":              func(i uint64) (uint64, uint64) { return Derive(2*i, 0), Derive(2*i+1, 0) },
		"replications":       func(i uint64) (uint64, uint64) { return Derive(1, 2*i), Derive(1, 2*i+1) },
		"seed and its place": func(i uint64) (uint64, uint64) { return Derive(2*i, 2*i+1), Derive(2*i+1, 2*i) },
		"draws of a step":    func(i uint64) (uint64, uint64) { d := Draws(i); return d.Uint64(), d.Uint64() },
	} {
		high, low := make([]float64, 1024), make([]float64, 1024)
		for i := range uint64(200_000) {
			a, b := pair(i)
			high[a>>59<<5|b>>59]++
			low[a&31<<5|b&31]++
		}
		uniform(t, what+", high bits", high)
		uniform(t, what+", low bits", low)
	}
}

func TestLayersHaveEqualAreasAndMeetTheCurve(t *testing.T) {
	const area = (tailStart + 1) * 4.54134353841496e-4 // e^-tailStart
	for i := range layers {
		if got := layerWidth[i] * (layerFloor[i+1] - layerFloor[i]); math.Abs(got/area-1) > 1e-11 {
			t.Errorf("layer %d has the area %v, not %v", i, got, area)
		}
		if want := math.Exp(-layerWidth[i+1]); math.Abs(layerFloor[i+1]/want-1) > 1e-15 {
			t.Errorf("layer %d ends at the height %v, not %v", i, layerFloor[i+1], want)
		}
	}
}

func TestNormalAgreesWithTheLibrary(t *testing.T) {
	var own Sampler
	own.Init()
	library, inTail := rand.New(new(Draws)), 0
	for i := range 3_000_000 {
		got, want := own.normal(), library.NormFloat64()
		slack := 0.0
		if math.Abs(want) > bellTailStart {
			slack = 1e-15
			inTail++
		}
		if math.Abs(got-want) > slack {
			t.Fatalf("draw %d is %v, not %v", i, got, want)
		}
	}
	if inTail == 0 {
		t.Error("no draw was in the tail")
	}
}
