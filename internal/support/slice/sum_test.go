package slice

import "testing"

func TestSumGoesFromFirstToLast(t *testing.T) {
	// Each 1 before the large value's negative is lost to rounding, and each after it counts.
	values := []float64{0x1p53, 1, 1, 1, -0x1p53, 1, 1, 1}
	if sum, mean := Sum(values), Mean(values); sum != 3 || mean != 3.0/8 {
		t.Errorf("got the sum %v and the mean %v", sum, mean)
	}
}
