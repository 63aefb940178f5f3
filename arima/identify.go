package arima

import (
	"math"

	"github.com/spnsim/spnsim/internal/support/portable"
	"github.com/spnsim/spnsim/internal/support/slice"
)

const (
	// surcharge is added to AIC for each coefficient. Among dozens of candidates,
	// plain AIC often finds one whose extra terms fit only the noise.
	surcharge = 2.5
	// overrule is added for fewer differences than KPSS asks for. A unit root
	// that is missed costs far more than one that is imagined.
	overrule = 5
	// slowDecay is the first autocorrelation above which a series may have a unit
	// root that KPSS missed.
	slowDecay = 0.8
)

// Identify chooses an order no higher than limit, and fits it as [Fit] does.
//
// The KPSS test proposes the number of differences. It errs both ways, so fewer are
// tried too, and one more if the ACF decays slowly. The PACF proposes a pure
// AR order, and the ACF a pure MA order. Models with at most limit.Q
// terms of each kind are then tried from the smallest up. The lowest AIC wins,
// corrected for short series and with a surcharge on each coefficient.
//
// The order is chosen on the last 20,000 values. One finite value is enough.
func Identify(x []float64, limit Order) (*Model, error) {
	if err := check(x, limit); err != nil {
		return nil, err
	}
	recent := latest(x)
	n := len(recent)
	limit, proposed := narrowed(recent, limit)

	searches := make([]search, limit.D+1)
	given := min(limit.P, limit.Q)
	for d := range searches {
		s := &searches[d]
		s.estimator = newEstimator(standardise(recent, d))
		s.pureAR = s.arOrder(limit.P)
		given = max(given, s.pureAR)
	}
	var best *search
	for d := range searches {
		s := &searches[d]
		s.scored = n - given - limit.D
		s.run(limit)
		if d < proposed {
			s.score += overrule
		}
		if best == nil || s.score < best.score {
			best = s
		}
	}
	s := best.estimator
	if len(x) > n {
		s = newEstimator(standardise(x, s.d))
		best.best.beta[best.best.p+best.best.q] = 0 // it was in the units of recent
	}
	final := thorough(len(x))
	final.tolerance = 1e-4 / float64(len(x)) // a hundredth of a standard error
	return s.model(x, s.minimise(best.best, final)), nil
}

// narrowed returns the highest order that is worth trying on x, and the differences that KPSS proposes.
func narrowed(x []float64, limit Order) (highest Order, proposed int) {
	n := len(x)
	// A short series supports few terms.
	limit.P = min(limit.P, max(n/10, min((n-2)/3, 12)))
	limit.Q = min(limit.Q, n/12)
	most := min(limit.D, n/5)
	proposed = differences(x, most)
	limit.D = proposed
	if proposed < most && autocorrelations(standardise(x, proposed).w, 1)[0] > slowDecay {
		limit.D++
	}
	return limit, proposed
}

// search finds the best ARMA model for one number of differences.
type search struct {
	*estimator
	pureAR int
	scored int // every candidate of every search is judged on this many last values
	best   arma
	score  float64
}

func (s *search) run(limit Order) {
	s.score = math.Inf(1)
	s.best = newARMA(0, 0)
	ar := s.try(newARMA(s.pureAR, 0))
	if ar.sum <= negligible*portable.Dot(s.w, s.w) {
		return
	}
	mixedP := min(limit.P, limit.Q)
	pureMA := s.maOrder(limit.Q)
	// fits[p] is the latest fit with p AR terms. Each candidate starts from the
	// better of the two that it extends.
	fits := make([]arma, mixedP+1)
	for size := 0; size <= mixedP+limit.Q; size++ {
		if size > max(s.best.p+s.best.q+1, pureMA) {
			break
		}
		for p := min(size, mixedP); p >= max(0, size-limit.Q); p-- {
			q := size - p
			switch {
			case q == 0 && p == s.pureAR:
				fits[p] = ar
			case q == 0:
				fits[p] = s.try(newARMA(p, 0))
			case p > 0 && fits[p-1].sum < fits[p].sum:
				fits[p] = s.try(fits[p-1].widened(p, q))
			default:
				fits[p] = s.try(fits[p].widened(p, q))
			}
		}
	}
}

// try fits a candidate closely enough to rank it, and keeps it if it is the best.
func (s *search) try(start arma) arma {
	m := s.minimise(start, effort{steps: 12, tolerance: 0.1 / float64(len(s.w))})
	e := s.e[len(s.e)-s.scored:]
	// An MA root on the unit circle never forgets the errors that were taken as 0.
	if score := s.criterion(portable.Dot(e, e), len(e), m.p+m.q); score < s.score && invertible(m.ma(), 1.01) {
		s.best, s.score = m, score
	}
	return m
}

// criterion ranks a model that leaves n residuals with the given sum of squares.
func (s *estimator) criterion(sum float64, n, coefficients int) float64 {
	k, count := float64(coefficients), float64(n)
	if s.hasMean() {
		k++
	}
	// All perfect fits tie, so that the smallest wins.
	sum = max(sum, negligible*portable.Dot(s.w, s.w), math.SmallestNonzeroFloat64)
	logVariance := portable.Log(sum) - portable.Log(count) + float64(2*float64(s.exponent)*math.Ln2)
	return penalised(count*logVariance, k, count)
}

// penalised adds to the deviance of n values the price of k coefficients: AICc's, and the surcharge.
func penalised(deviance, k, n float64) float64 {
	return float64(deviance) + 2*(k+1)*n/max(n-k-2, 0.5) + float64(surcharge*k)
}

// arOrder returns the lag after which the partial autocorrelations no longer pay
// for their coefficients. They come from least squares, because those of [PACF]
// shrink towards 0, and so miss that a periodic series is exactly predictable.
func (s *estimator) arOrder(limit int) int {
	g := s.lagProducts(limit)
	target := g.row(g.size - 1)
	sum := target[g.size-1]
	g.factor()
	best, lowest := 0, math.Inf(1)
	for p := 0; p <= limit; p++ {
		sum -= float64(target[p] * target[p])
		if score := s.criterion(sum, len(s.w)-limit, p); score < lowest {
			best, lowest = p, score
		}
	}
	return best
}

// lagProducts returns the normal equations of the series on a constant (or on
// zeros, if it has no mean) and its lags 1 to limit.
func (s *estimator) lagProducts(limit int) gram {
	w, n := s.w, len(s.w)
	g := newGram(limit + 1)
	set := func(i, j int, v float64) {
		if i == 0 { // lag 0 is the target
			i = limit + 1
		}
		g.row(max(i, j))[min(i, j)] = v
	}
	// Moving both lags back by one changes a sum only at its two ends.
	for gap := 0; gap <= limit; gap++ {
		sum := portable.Dot(w[limit:], w[limit-gap:n-gap])
		if gap == 0 {
			set(0, limit+1, sum)
		} else {
			set(0, gap, sum)
		}
		for i := 1; i+gap <= limit; i++ {
			sum += float64(w[limit-i]*w[limit-i-gap]) - float64(w[n-i]*w[n-i-gap])
			set(i, i+gap, sum)
		}
	}
	if s.hasMean() {
		g.row(0)[0] = float64(n - limit)
		sum := slice.Sum(w[limit:])
		set(0, 0, sum)
		for i := 1; i <= limit; i++ {
			sum += w[limit-i] - w[n-i]
			set(i, 0, sum)
		}
	}
	return g
}

// maOrder returns the last lag whose autocorrelation is over twice Bartlett's
// standard error, or 0 if they do not cut off within the limit.
func (s *estimator) maOrder(limit int) int {
	order := 0
	variance := 1.0
	for k, r := range autocorrelations(s.w, limit+1) {
		if r*r*float64(len(s.w)) > 4*variance {
			order = k + 1
		}
		variance += float64(2 * r * r)
	}
	if order > limit {
		return 0
	}
	return order
}
