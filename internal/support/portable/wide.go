package portable

import "math"

// wide is a number with more digits than a float64 has: the sum of a leading part and a small correction.
type wide struct{ high, low float64 }

// sum adds without error, by Dekker's method. Unless a is 0, b must not have the larger exponent.
func sum(a, b float64) wide {
	high := a + b
	return wide{high, a - high + b}
}

// times returns w*y to about 75 bits.
func (w wide) times(y float64) wide {
	wHead, yHead := upperHalf(w.high), upperHalf(y)
	small := float64((y-yHead)*wHead) + float64(y*(w.high-wHead+w.low))
	return sum(float64(wHead*yHead), small)
}

// upperHalf keeps the leading 26 bits of x, so that the product of two such numbers is exact.
func upperHalf(x float64) float64 {
	const lowerHalf = 1<<27 - 1
	return math.Float64frombits(math.Float64bits(x) &^ lowerHalf)
}
