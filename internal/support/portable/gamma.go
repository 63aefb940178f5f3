package portable

import "math"

// LogGamma returns the logarithm of the gamma function at a positive, finite x.
// The error is about 1e-14, or a few units in the last place of a large result.
func LogGamma(x float64) float64 {
	const (
		stirlingFrom = 16
		logRootTwoPi = 0.91893853320467274178
	)
	product := 1.0
	for ; x < stirlingFrom; x++ {
		product *= x
	}
	w := 1 / (x * x)
	series := line(w, 1.0/12, line(w, -1.0/360, line(w, 1.0/1260, line(w, -1.0/1680, 1.0/1188)))) / x
	return float64((x-0.5)*Log(x)) - x + logRootTwoPi + series - Log(product)
}

// GammaTail returns the probability that a gamma variate with this shape and scale 1 is above x.
func GammaTail(shape, x float64) float64 {
	if math.IsInf(x, 1) {
		return 0
	}
	front := Exp(float64(shape*Log(x)) - x - LogGamma(shape))
	if x > shape+1 {
		return front / continuedFraction(x+1-shape, func(n float64) (a, b float64) { return n * (shape - n), x + 1 - shape + n + n })
	}
	total := 0.0
	for n, term := 1.0, 1/shape; term > total*0x1p-54; n++ {
		total += term
		term = term * x / (shape + n)
	}
	return 1 - float64(front*total)
}

// continuedFraction returns first + a1/(b1 + a2/(b2 + ...)), by Lentz's method.
func continuedFraction(first float64, terms func(n float64) (a, b float64)) float64 {
	value, above, below := first, first, 0.0
	for n, change := 1.0, 0.0; math.Abs(change-1) > 1e-15; n++ {
		a, b := terms(n)
		above = awayFromZero(b + a/above)
		below = 1 / awayFromZero(line(a, b, below))
		change = float64(above * below)
		value *= change
	}
	return value
}

func awayFromZero(x float64) float64 {
	if x == 0 {
		return 0x1p-500
	}
	return x
}
