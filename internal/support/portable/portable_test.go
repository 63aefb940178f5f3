package portable

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

const precision = 160

func exactly(x float64) *big.Float { return big.NewFloat(x).SetPrec(precision) }

func (w wide) exactly() *big.Float { return new(big.Float).Add(exactly(w.high), exactly(w.low)) }

// trueExp sums the series of e^(x/2^20), and squares it 20 times.
func trueExp(x *big.Float) *big.Float {
	const halvings = 20
	small := new(big.Float).SetMantExp(x, -halvings)
	total, term := exactly(1), exactly(1)
	for n := 1.0; n < 14; n++ {
		term.Mul(term, small).Quo(term, exactly(n))
		total.Add(total, term)
	}
	for range halvings {
		total.Mul(total, total)
	}
	return total
}

// trueLog improves a close guess by Newton's method.
func trueLog(x float64) *big.Float {
	fraction, exponent := math.Frexp(x)
	y := exactly(math.Log(2*fraction) + float64(exponent-1)*math.Ln2)
	for range 2 {
		step := new(big.Float).Quo(exactly(x), trueExp(y))
		y.Add(y, step.Sub(step, exactly(1)))
	}
	return y
}

func distance(a, b *big.Float) float64 {
	d, _ := new(big.Float).Sub(a, b).Float64()
	return math.Abs(d)
}

// ulps returns the error in units of the last place.
func ulps(got float64, want *big.Float) float64 {
	unit := max(want.MantExp(nil)-53, -1074)
	return distance(new(big.Float).SetMantExp(exactly(got), -unit), new(big.Float).SetMantExp(want, -unit))
}

func TestTablesHoldWhatTheySay(t *testing.T) {
	for i, root := range rootsOfTwo {
		exponent := new(big.Float).Mul(trueLog(2), exactly(float64(i)/expSteps))
		if distance(root.exactly(), trueExp(exponent)) > 0x1p-104 {
			t.Errorf("root %d is wrong", i)
		}
	}
	for i, entry := range centres {
		centre := float64(firstCentre+i) / logSteps
		if entry.inverse != 1/centre || distance(entry.log.exactly(), trueLog(centre)) > 0x1p-93 || math.Mod(entry.log.high, 0x1p-40) != 0 {
			t.Errorf("centre %v is wrong", centre)
		}
	}
}

func TestAccuracy(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	signed := func() float64 { return 2*random.Float64() - 1 }
	worst := map[string]float64{}
	check := func(name string, limit, got float64, want *big.Float, args ...float64) {
		if math.Abs(got) < 0x1p-1022 {
			limit = max(limit, 1)
		}
		off := ulps(got, want)
		if off > limit {
			t.Fatalf("%s%v is %v, which is %.3f units from %.20g", name, args, got, off, want)
		}
		worst[name] = max(worst[name], off/limit)
	}
	for i := range 6000 {
		power := math.Ldexp(727*signed()-18, -(i%2)*random.IntN(60))
		check("Exp", 0.55, Exp(power), trueExp(exactly(power)), power)

		anySize := math.Float64frombits(1 + random.Uint64N(math.Float64bits(math.MaxFloat64)))
		x := []float64{anySize, 1 + math.Ldexp(signed(), -random.IntN(40)), 1 + signed()/50, 4 * random.Float64(), anySize * 0x1p-1074}[i%5]
		if x == 0 || x == 1 {
			continue
		}
		logarithm := trueLog(x)
		check("Log", 0.55, Log(x), logarithm, x)

		y := power / Log(x)
		check("Pow", 0.55, Pow(x, y), trueExp(logarithm.Mul(logarithm, exactly(y))), x, y)

		squares := new(big.Float).Mul(exactly(x), exactly(x))
		squares.Add(squares, new(big.Float).Mul(exactly(y), exactly(y)))
		check("Hypot", 2, Hypot(x, y), squares.Sqrt(squares), x, y)
	}
	t.Log("the worst errors, as shares of their limits:", worst)
}

// Powers give token counts, so one that a float64 can hold must come out whole.
func TestExactCasesAreExact(t *testing.T) {
	check := func(x, y, want float64) {
		t.Helper()
		if got := Pow(x, y); got != want {
			t.Fatalf("%v^%v is %v, not %v", x, y, got, want)
		}
	}
	for base := -3000.0; base <= 3000; base++ {
		for n, power := 0.0, 1.0; n < 60 && math.Abs(power) < 1<<53; n, power = n+1, power*base {
			check(base, n, power)
			check(base/8, n, math.Ldexp(power, -3*int(n)))
			if base > 0 {
				check(base*base, n/2, power)
				check(base*base*base*base, n/4, power)
			}
		}
	}
	for n := -1080; n <= 1030; n++ {
		check(2, float64(n), math.Ldexp(1, n))
		check(0.5, float64(-n), math.Ldexp(1, n))
	}
	for n := -22; n <= 22; n++ {
		check(10, float64(n), math.Pow10(n))
	}
	if Exp(0) != 1 || Exp(1) != math.E || Log(1) != 0 || Log(math.E) != 1 || Log(2) != math.Ln2 || Hypot(3, -4) != 5 {
		t.Error("a well-known value is wrong")
	}
}

func TestSpecialValuesAreThoseOfPackageMath(t *testing.T) {
	values := []float64{math.NaN()}
	for _, x := range []float64{0, 0x1p-1000, 0.25, 0.5, 1, 1.5, 2, 3, 4, 746, 2001, 1<<53 - 1, 1 << 53, 0x1p70, math.MaxFloat64, math.Inf(1)} {
		values = append(values, x, -x)
	}
	check := func(name string, got, want float64, args ...float64) {
		alike := got == want || math.Abs(got/want-1) < 1e-12
		if !(alike && math.Signbit(got) == math.Signbit(want) || math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("%s%v is %v, not %v", name, args, got, want)
		}
	}
	for _, x := range values {
		check("Exp", Exp(x), math.Exp(x), x)
		check("Log", Log(x), math.Log(x), x)
		for _, y := range values {
			check("Pow", Pow(x, y), math.Pow(x, y), x, y)
			check("Hypot", Hypot(x, y), math.Hypot(x, y), x, y)
		}
	}
	const lastFinite = 709.782712893384
	check("Exp", Exp(lastFinite), 1.7976931348622732e308, lastFinite)
	check("Exp", Exp(math.Nextafter(lastFinite, 710)), math.Inf(1), lastFinite)
	check("Exp", Exp(-745), math.SmallestNonzeroFloat64, -745)
}

func BenchmarkFunctions(b *testing.B) {
	for _, f := range []struct {
		name string
		of   func(float64) float64
	}{
		{"Exp", Exp}, {"math.Exp", math.Exp}, {"Log", Log}, {"math.Log", math.Log},
		{"Pow", func(x float64) float64 { return Pow(x, 1.7) }}, {"math.Pow", func(x float64) float64 { return math.Pow(x, 1.7) }},
		{"WholePow", func(x float64) float64 { return Pow(x, 5) }}, {"math.WholePow", func(x float64) float64 { return math.Pow(x, 5) }},
	} {
		b.Run(f.name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				f.of(0.01 * float64(1+i%1000))
			}
		})
	}
}
