package arima

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spnsim/spnsim/internal/support/portable"
)

// arma is an estimate for a standard series. It holds the regression constant
// and not the mean, which is undefined at a unit root.
type arma struct {
	p, q int
	beta []float64 // p AR coefficients, q MA coefficients, the constant
	sum  float64   // of the squared residuals
}

func newARMA(p, q int) arma { return arma{p: p, q: q, beta: make([]float64, p+q+1)} }

func (m arma) ar() []float64     { return m.beta[:m.p] }
func (m arma) ma() []float64     { return m.beta[m.p : m.p+m.q] }
func (m arma) constant() float64 { return m.beta[m.p+m.q] }

// widened returns the same model, padded with zeros to a higher order.
func (m arma) widened(p, q int) arma {
	wide := newARMA(p, q)
	copy(wide.ar(), m.ar())
	copy(wide.ma(), m.ma())
	wide.beta[p+q] = m.constant()
	return wide
}

// block is how many rows of the Jacobian exist at once, whatever the length of
// the series.
const block = 512

// estimator minimises the conditional sum of squares of one series: the first p
// values are taken as given, and the errors before them as 0.
type estimator struct {
	standard
	e, trial []float64 // residuals of the estimate and of a proposed step
	jacobian []float64
}

func newEstimator(s standard) *estimator {
	n := len(s.w)
	both := make([]float64, 2*n)
	return &estimator{standard: s, e: both[:n], trial: both[n:]}
}

// residuals fills e with those of m, and returns the sum of their squares.
func (s *estimator) residuals(m arma, e []float64) float64 {
	clear(e[:m.p])
	tail := e[m.p:]
	constant := m.constant()
	for t, v := range s.w[m.p:] {
		tail[t] = v - constant
	}
	for i, a := range m.ar() {
		portable.AddScaled(tail, -a, s.w[m.p-1-i:len(s.w)-1-i])
	}
	invertMA(tail, 0, m.ma())
	return portable.Dot(tail, tail)
}

// invertMA applies 1/(1 + Σ ma·B) in place to x[from:]; x[:from] is earlier output.
func invertMA(x []float64, from int, ma []float64) {
	if len(ma) <= 2 {
		invertShortMA(x, from, ma)
		return
	}
	for t := from; t < len(x); t++ {
		v := x[t]
		// The newest lag comes last, so that the others need not wait for it.
		for j := min(len(ma), t) - 1; j >= 0; j-- {
			v -= float64(ma[j] * x[t-1-j])
		}
		if math.Abs(v) < faded {
			v = 0
		}
		x[t] = v
	}
}

// faded is where the filter's output is cut to 0: after a run of zeros it would
// otherwise decay into slow subnormal numbers.
const faded = 1e-100

// invertShortMA is invertMA with its state in registers. Fits during a run spend
// most of their time here.
func invertShortMA(x []float64, from int, ma []float64) {
	if len(ma) == 0 {
		return
	}
	var weights, past [2]float64
	copy(weights[:], ma)
	for j := range min(from, 2) {
		past[j] = x[from-1-j]
	}
	first, second := weights[0], weights[1]
	last, older := past[0], past[1]
	x = x[from:]
	for t, v := range x {
		last, older = v-float64(second*older)-float64(first*last), last
		if math.Abs(last) < faded {
			last = 0
		}
		x[t] = last
	}
}

// linearise sets g to the normal equations of a Gauss-Newton step from m, whose
// residuals are in s.e.
func (s *estimator) linearise(m arma, g gram) {
	free := g.size - 1
	stride := m.q + min(block, len(s.w))
	s.jacobian = slices.Grow(s.jacobian[:0], free*stride)[:free*stride]
	clear(s.jacobian)
	clear(g.a)
	for from := m.p; from < len(s.w); from += block {
		rows := min(block, len(s.w)-from)
		e := s.e[from : from+rows]
		for i := range free {
			// Each column keeps the last q rows of the previous block in front.
			column := s.jacobian[i*stride:][:m.q+rows]
			fresh := column[m.q:]
			s.regressor(m, i, from, fresh)
			invertMA(column, m.q, m.ma())
			row := g.row(i)
			for j := range row {
				row[j] += portable.Dot(fresh, s.jacobian[j*stride+m.q:][:rows])
			}
			g.row(free)[i] += portable.Dot(fresh, e)
			copy(column, column[rows:])
		}
	}
}

// regressor fills dst with what m.beta[i] multiplies, from time from onwards.
func (s *estimator) regressor(m arma, i, from int, dst []float64) {
	switch {
	case i < m.p:
		copy(dst, s.w[from-1-i:])
	case i < m.p+m.q:
		start := from - 1 - (i - m.p)
		before := min(max(-start, 0), len(dst))
		clear(dst[:before])
		copy(dst[before:], s.e[max(start, 0):])
	default:
		for t := range dst {
			dst[t] = 1
		}
	}
}

// effort says when the minimiser stops: after so many steps, or at a step that
// takes less than that share off the sum of squares.
type effort struct {
	steps     int
	tolerance float64
}

// minimise improves m by Levenberg-Marquardt steps that keep it invertible, and
// leaves its residuals in s.e.
func (s *estimator) minimise(m arma, limit effort) arma {
	m.beta = slices.Clone(m.beta)
	m.sum = s.residuals(m, s.e)
	free := m.p + m.q
	if s.hasMean() {
		free++
	}
	normal, damped := newGram(free), newGram(free)
	next := newARMA(m.p, m.q)
	damping := 0.0
	if m.q > 0 {
		damping = 1e-3
	}
	for range limit.steps {
		s.linearise(m, normal)
		for {
			copy(damped.a, normal.a)
			for i := range free {
				damped.row(i)[i] *= 1 + damping
			}
			damped.factor()
			damped.solve(next.beta[:free])
			floats.Add(next.beta[:free], m.beta[:free])
			if invertible(next.ma(), 1) {
				next.sum = s.residuals(next, s.trial)
				if next.sum <= m.sum {
					break
				}
			}
			damping = max(10*damping, 1e-3)
			if damping > 1e6 || m.q == 0 {
				return m
			}
		}
		gain := m.sum - next.sum
		m, next = next, m
		s.e, s.trial = s.trial, s.e
		// Without MA terms the problem is linear, and one step solves it.
		if m.q == 0 || gain <= limit.tolerance*m.sum {
			break
		}
		damping /= 5
	}
	return m
}

// invertible reports whether every root of 1 + Σ ma·z lies outside the circle of
// the given radius, by running the Durbin-Levinson recursion backwards.
func invertible(ma []float64, radius float64) bool {
	var buffer [maxQ]float64
	a := buffer[:len(ma)]
	power := 1.0
	for j, v := range ma {
		power *= radius
		a[j] = v * power
	}
	for k := len(a) - 1; k >= 0; k-- {
		r := a[k]
		if math.Abs(r) >= 1 || math.IsNaN(r) {
			return false
		}
		for i, j := 0, k-1; i <= j; i, j = i+1, j-1 {
			a[i], a[j] = (a[i]-float64(r*a[j]))/(1-float64(r*r)), (a[j]-float64(r*a[i]))/(1-float64(r*r))
		}
	}
	return true
}
