package slice

// Sum adds up values from first to last. gonum's sums take another order on some processors, and so give other bits.
func Sum(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum
}

// Mean is Sum over the number of values.
func Mean(values []float64) float64 { return float64(Sum(values) / float64(len(values))) }
