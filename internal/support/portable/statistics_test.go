package portable

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func agree(t *testing.T, name string, got, want, tolerance float64, args ...float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s%v is %v, not %v", name, args, got, want)
	}
}

func TestLawsAgreeWithGonum(t *testing.T) {
	shapes := []float64{0.5, 1, 1.5, 2, 7.3, 16, 40, 999}
	for _, a := range shapes {
		want, _ := math.Lgamma(a)
		agree(t, "LogGamma", 10+LogGamma(a), 10+want, 2e-15, a)
		for _, x := range []float64{0, 1e-9, 0.3, a, a + 1, a + 1.1, 3 * a, 500} {
			agree(t, "GammaTail", GammaTail(a, x), mathext.GammaIncRegComp(a, x), 1e-11, a, x)
		}
		for _, b := range shapes {
			for _, p := range []float64{0, 1e-4, 0.025, 0.5, 0.9} {
				agree(t, "BetaQuantile", BetaQuantile(a, b, p), mathext.InvRegIncBeta(a, b, p), 1e-10, a, b, p)
			}
		}
	}
	// A shape of 1 gives a closed form, which reaches further than gonum does.
	agree(t, "BetaQuantile", BetaQuantile(999, 1, 1e-12), math.Pow(1e-12, 1.0/999), 1e-14)
	agree(t, "BetaQuantile", BetaQuantile(1, 1e9, 0.025), -math.Expm1(math.Log(0.975)/1e9), 1e-5)
	for _, freedom := range []float64{1, 2, 3, 7, 31, 1023, 2001, 1e4, 1e5} {
		for _, p := range []float64{0.5, 0.55, 0.75, 0.9, 0.975, 0.9995} {
			agree(t, "StudentQuantile", StudentQuantile(freedom, p), distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(p), 1e-7, freedom, p)
		}
	}
	agree(t, "StudentQuantile", StudentQuantile(1, 1-0x1p-53), 0x1p53/math.Pi, 1e-12)
	agree(t, "StudentQuantile", StudentQuantile(1e12, 0.975), distuv.UnitNormal.Quantile(0.975), 1e-8)
	if !math.IsNaN(GammaTail(2, math.NaN())) || GammaTail(2, math.Inf(1)) != 0 {
		t.Error("a special value of GammaTail is wrong")
	}
}

func TestVectorsAgreeWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var x, y []float64
	for n := range 20 {
		agree(t, "Dot", Dot(x, y), floats.Dot(x, y), 1e-15, x...)
		got, want := slices.Clone(y), slices.Clone(y)
		AddScaled(got, 0.3, x)
		floats.AddScaled(want, 0.3, x)
		if !floats.EqualApprox(got, want, 1e-15) {
			t.Errorf("AddScaled gives %v, not %v", got, want)
		}
		if n > 2 {
			agree(t, "Skew", Skew(x), stat.Skew(x, nil), 1e-12, x...)
		}
		x = append(x, random.ExpFloat64())
		y = append(y, random.Float64())
	}
}
