package portable

import "math"

// ln 2 in two parts. The first has 32 bits, so that its product with any exponent is exact.
const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

// Exp returns e^x.
func Exp(x float64) float64 { return exp(x, 0) }

// exp returns e^(x+tail), where the tail is a correction in about the last place of x.
// It splits x into n*ln(2)/expSteps and a small rest: a table has the first factor, and Taylor's series the second.
func exp(x, tail float64) float64 {
	const overflows, vanishes = 710, -746
	switch {
	case x > overflows:
		return math.Inf(1)
	case x < vanishes:
		return 0
	case math.IsNaN(x):
		return x
	}
	steps := nearest(float64(x * (expSteps / math.Ln2)))
	r := x - float64(steps*(ln2High/expSteps))
	r += tail - float64(steps*(ln2Low/expSteps))

	square := float64(r * r)
	late := line(r, 1.0/24, 1.0/120) + float64(square*(1.0/720))
	growth := r + float64(square*line(square, line(r, 1.0/2, 1.0/6), late)) // e^r - 1

	n := int(steps)
	root := &rootsOfTwo[n&(expSteps-1)]
	return scale(root.high+line(growth, root.low, root.high), n>>expBits)
}

// line returns a + b*x, rounded twice.
func line(x, a, b float64) float64 { return a + float64(b*x) }

// nearest rounds a number below 2^51 to a whole one, by a sum that has no room for a fraction.
func nearest(x float64) float64 {
	const noFraction = 0x1.8p52
	return x + noFraction - noFraction
}

// The layout of a float64.
const (
	fractionBits = 52
	exponentBias = 1023
)

// scale is math.Ldexp, and quicker where 2^exponent is a normal number.
func scale(x float64, exponent int) float64 {
	if exponent <= -exponentBias || exponent > exponentBias {
		return math.Ldexp(x, exponent)
	}
	return x * math.Float64frombits(uint64(exponent+exponentBias)<<fractionBits)
}
