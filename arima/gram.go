package arima

import "math"

// gram is the lower triangle of the inner products of some regressors and, in
// its last row, of the target. Unlike a general Cholesky factorisation it takes
// dependent regressors in its stride, and periodic series are full of them.
type gram struct {
	size int
	a    []float64
}

func newGram(regressors int) gram {
	size := regressors + 1
	return gram{size, make([]float64, size*size)}
}

func (g gram) row(i int) []float64 { return g.a[i*g.size : i*g.size+i+1] }

// factor replaces g with its Cholesky factor. A regressor that earlier ones
// explain gets a column of zeros. Entry j of the last row, squared, is then what
// regressor j takes off the sum of squares that its predecessors left.
func (g gram) factor() {
	for i := range g.size {
		row := g.row(i)
		left := row[i]
		for j := range i {
			above := g.row(j)
			if above[j] == 0 {
				row[j] = 0
				continue
			}
			sum := row[j]
			for k, v := range above[:j] {
				sum -= float64(row[k] * v)
			}
			row[j] = sum / above[j]
			left -= float64(row[j] * row[j])
		}
		if left > negligible*row[i] {
			row[i] = math.Sqrt(left)
		} else {
			row[i] = 0
		}
	}
}

// solve sets b to the least-squares coefficients of the first len(b) regressors
// of a factored gram.
func (g gram) solve(b []float64) {
	copy(b, g.row(g.size-1))
	for i := len(b) - 1; i >= 0; i-- {
		row := g.row(i)
		if row[i] == 0 {
			b[i] = 0
			continue
		}
		b[i] /= row[i]
		for j, v := range row[:i] {
			b[j] -= float64(v * b[i])
		}
	}
}
