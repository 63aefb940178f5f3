package portable

import "math"

// Pow returns x^y.
func Pow(x, y float64) float64 {
	switch {
	case y == 2:
		return float64(x * x)
	case y == 1:
		return x
	case y == -1:
		return 1 / x
	case y == 0 || x == 1:
		return 1
	case math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	case math.Signbit(x):
		return powOfNegative(x, y)
	case y == 0.5:
		return math.Sqrt(x)
	// Beyond 2^64, the power of even a neighbour of 1 is out of range.
	case x == 0 || math.IsInf(x, 1) || math.Abs(y) > 0x1p64:
		if (x > 1) == (y > 0) {
			return math.Inf(1)
		}
		return 0
	}
	exponent := log(x).times(y)
	return exp(exponent.high, exponent.low)
}

func powOfNegative(x, y float64) float64 {
	whole := y == math.Trunc(y)
	switch half := y / 2; {
	case whole && half != math.Trunc(half):
		return -Pow(-x, y)
	case whole || x == 0 || math.IsInf(x, -1):
		return Pow(-x, y)
	}
	return math.NaN()
}

// Hypot returns the square root of x*x + y*y, within 2 units in the last place. No square overflows or vanishes.
func Hypot(x, y float64) float64 {
	if math.IsInf(x, 0) || math.IsInf(y, 0) {
		return math.Inf(1)
	}
	long, short := max(math.Abs(x), math.Abs(y)), min(math.Abs(x), math.Abs(y))
	if long == 0 {
		return 0
	}
	ratio := short / long
	return float64(long * math.Sqrt(line(ratio, 1, ratio)))
}
