package portable

import "math"

// Dot returns the sum of the products x[i]*y[i]. Four partial sums let the processor work on four products at once.
func Dot(x, y []float64) float64 {
	var a, b, c, d float64
	y = y[:len(x)]
	i := 0
	for ; i < len(x)-3; i += 4 {
		a += float64(x[i] * y[i])
		b += float64(x[i+1] * y[i+1])
		c += float64(x[i+2] * y[i+2])
		d += float64(x[i+3] * y[i+3])
	}
	for ; i < len(x); i++ {
		a += float64(x[i] * y[i])
	}
	return (a + c) + (b + d)
}

// AddScaled adds factor*x[i] to each sums[i].
func AddScaled(sums []float64, factor float64, x []float64) {
	sums = sums[:len(x)]
	for i, value := range x {
		sums[i] += float64(factor * value)
	}
}

// Skew returns the sample skewness, corrected for the sample's size. It is NaN for equal values.
func Skew(values []float64) float64 {
	var sum, squares, cubes float64
	for _, value := range values {
		sum += value
	}
	n := float64(len(values))
	for _, value := range values {
		d := value - sum/n
		squares += float64(d * d)
		cubes += float64(d * d * d)
	}
	variance := squares / (n - 1)
	return cubes / (variance * math.Sqrt(variance)) * n / ((n - 1) * (n - 2))
}
