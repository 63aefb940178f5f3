package arima

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// diffuse is the variance of the values before the start of a differenced series, of
	// which nothing is known. Like all the filter's variances, it is in units of the noise's.
	diffuse = 1e7
	// certain is the variance below which a variable counts as known.
	certain = 1e-12
)

// filter is a Kalman filter that steps over gaps. It writes the model as
//
//	u[t] = Σ ar[i]·u[t-1-i] + e[t]
//	x[t] = u[t] + Σ ma[j]·u[t-1-j] + Σ undo[k]·x[t-1-k]
//
// where undo undoes the differences, so that the change across a gap counts too. The state
// is the latest values of u and x. Most of them are usually known, and covariances are kept
// only for the others, which makes the long AR part of a season affordable.
type filter struct {
	ar       []float64
	partials []float64 // of the lags that ar has yet to take in
	noise    float64   // the variance of u, given the lags in ar
	ma       []float64 // with a 1 in front
	undo     []float64
	mean     float64

	state   [2][]float64 // the expected values of u and x, the newest first, and a place for the next
	unknown []variable
	cov     [][]float64 // of the unknown variables; it has room for the whole state
}

// The two sequences of the state.
const (
	ofU = iota
	ofX
)

// variable is an entry of the state.
type variable struct{ of, age int }

// newFilter returns a filter that stands before the first value of s.
func newFilter(s *gappy, m candidate) *filter {
	f := &filter{partials: m.partials(), noise: 1, mean: m.mean()}
	f.ma = append([]float64{1}, m.ma()...)
	f.undo = [][]float64{{}, {1}, {2, -1}}[s.d]
	f.state[ofU] = make([]float64, max(m.p, m.q)+1)
	f.state[ofX] = make([]float64, s.d+1)
	size := len(f.state[ofU]) + len(f.state[ofX])
	f.cov = slices.Collect(slices.Chunk(make([]float64, size*size), size))
	for _, r := range f.partials {
		f.noise /= 1 - r*r
	}
	for age := s.d; age > 0; age-- {
		f.extend(ofX, [2][]float64{}, diffuse)
		f.state[ofX][0] = -float64(age) * s.slope
	}
	for range m.q {
		f.extendU()
	}
	return f
}

// step returns the prediction of the next value and its variance, and then takes the
// value, or NaN for a gap.
func (f *filter) step(value float64) (predicted, variance float64) {
	f.extendU()
	f.extend(ofX, [2][]float64{ofU: f.ma, ofX: f.undo}, 0)
	last := len(f.unknown) - 1
	withX := f.cov[last][:last+1]
	predicted, variance = f.mean+f.state[ofX][0], withX[last]
	if !math.IsNaN(value) {
		for i, v := range f.unknown {
			gain := withX[i] / variance
			f.state[v.of][v.age] += gain * (value - predicted)
			floats.AddScaled(f.cov[i][:last+1], -gain, withX)
		}
	}
	f.prune()
	return predicted, variance
}

// extendU adds the next u. The first ones have few to look back on, and the
// Durbin-Levinson recursion gives them the distribution of the stationary process.
func (f *filter) extendU() {
	f.extend(ofU, [2][]float64{ofU: f.ar}, f.noise)
	if len(f.partials) > 0 {
		r := f.partials[0]
		f.partials = f.partials[1:]
		f.ar = levinson(f.ar, r)
		f.noise *= 1 - r*r
	}
}

// extend adds to a sequence a weighted sum of the state, plus noise of the given variance.
func (f *filter) extend(of int, weights [2][]float64, noise float64) {
	n := len(f.unknown)
	fresh := f.cov[n][:n]
	clear(fresh)
	for i, v := range f.unknown {
		if v.age < len(weights[v.of]) {
			floats.AddScaled(fresh, weights[v.of][v.age], f.cov[i][:n])
		}
	}
	variance := noise
	for i, v := range f.unknown {
		f.cov[i][n] = fresh[i]
		if v.age < len(weights[v.of]) {
			variance += weights[v.of][v.age] * fresh[i]
		}
		if v.of == of {
			f.unknown[i].age++
		}
	}
	f.cov[n][n] = variance
	f.unknown = append(f.unknown, variable{of: of})

	expected := 0.0
	for sequence, w := range weights {
		expected += floats.Dot(w, f.state[sequence][:len(w)])
	}
	push(f.state[of], expected)
}

// push puts v at the front of a history, whose oldest entry falls off.
func push(history []float64, v float64) {
	if len(history) > 0 {
		copy(history[1:], history)
		history[0] = v
	}
}

// prune drops the variables that have become known, or too old to matter.
func (f *filter) prune() {
	for i := len(f.unknown) - 1; i >= 0; i-- {
		if v := f.unknown[i]; v.age < len(f.state[v.of])-1 && f.cov[i][i] > certain {
			continue
		}
		last := len(f.unknown) - 1
		f.cov[i], f.cov[last] = f.cov[last], f.cov[i]
		for _, row := range f.cov[:last] {
			row[i] = row[last]
		}
		f.unknown[i] = f.unknown[last]
		f.unknown = f.unknown[:last]
	}
}
