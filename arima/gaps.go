package arima

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

var (
	// roughly is enough to rank a model, and closely to report it.
	roughly = effort{steps: 15, tolerance: 0.1}
	closely = effort{steps: 100, tolerance: 1e-6}
)

// The most work that a step of scoring may take, for an order that is chosen and for one that is given.
const (
	chosenWork = 2e9
	givenWork  = 2e10
)

// work is about how many multiplications a step of scoring takes on a series of this length and
// this many values. Each coefficient has a filter, which is slowest in a gap or with MA terms.
func work(length, values, p, q int) float64 {
	slow := length - values
	if q > 0 {
		slow = length
	}
	size := float64(max(p, q))
	return float64(p+q) * size * (float64(length) + float64(slow)*size)
}

// FitGaps is [Fit] for a series in which NaN is a gap. It maximises the exact Gaussian
// likelihood, as R's arima does with method "ML", over models whose AR part is stationary.
// Gaps at the end count: the forecasts start after them.
func FitGaps(x []float64, order Order) (*Model, error) {
	values := present(x)
	if err := checkFit(values, order); err != nil {
		return nil, err
	}
	if m, err := Fit(repeated(x, order.P+1), order); err == nil && m.Sigma2 == 0 {
		return m, nil
	}
	p, d, q := order.P, order.D, order.Q
	if work(len(x), len(values), p, q) > givenWork {
		return nil, fmt.Errorf("%v would take too long to fit to %d values with gaps", order, len(values))
	}
	s := newGappy(latestValues(x), d, d)
	// The likelihood can have more than one maximum.
	best := s.maximise(s.autoregression(present(s.x), p).resized(p, q), roughly)
	if q > 0 {
		for _, part := range []candidate{newCandidate(0, 0), s.autoregression(present(s.x), p), newCandidate(0, q)} {
			if m := s.maximise(s.maximise(part, roughly).resized(p, q), roughly); m.deviance < best.deviance {
				best = m
			}
		}
	}
	return finish(x, d, best), nil
}

// IdentifyGaps is [Identify] for a series in which NaN is a gap. It ranks the models by
// their exact likelihood, and fits the best as [FitGaps] does. The more values and gaps
// there are, the lower the AR orders that it can afford to try.
func IdentifyGaps(x []float64, limit Order) (*Model, error) {
	values := present(x)
	if err := check(values, limit); err != nil {
		return nil, err
	}
	if m, err := Identify(repeated(x, limit.P+1), limit); err == nil && m.Sigma2 == 0 {
		return m, nil
	}
	// A straight line has uneven steps once its gaps are closed up, which hides it from KPSS.
	if limit.D == 2 && len(values) >= 10 {
		if s := newGappy(x, 2, 2); s.perfect(s.evaluated(newCandidate(0, 0))) {
			return finish(x, 2, newCandidate(0, 0)), nil
		}
	}
	// Closing the gaps up spoils correlations, but not whether a series wanders.
	limit, proposed := narrowed(latest(values), limit)
	for limit.P > limit.Q && work(len(x), len(values), limit.P, 0) > chosenWork {
		limit.P--
	}
	var best candidate
	bestD, lowest := 0, math.Inf(1)
	for d := range limit.D + 1 {
		// Every d is judged on the same values.
		s := newGappy(latestValues(x), d, limit.D)
		// More terms would only chase the rounding errors of a model that is all but perfect.
		steps := standardise(present(s.x), d)
		s.rounding = max(s.rounding, negligible*math.Ldexp(floats.Dot(steps.w, steps.w), 2*steps.exponent)/s.n)
		handicap := 0.0
		if d < proposed {
			handicap = overrule
		}
		m := s.longer(s.smallest(limit), limit.P, lowest-handicap)
		if score := s.score(m) + handicap; score < lowest {
			best, bestD, lowest = m, d, score
		}
	}
	return finish(x, bestD, best), nil
}

// finish fits the whole of x, from a rough fit to its end.
func finish(x []float64, d int, rough candidate) *Model {
	s := newGappy(x, d, d)
	limit := closely
	if len(latestValues(x)) < len(x) {
		rough.free[rough.p+rough.q] = 0 // the mean was in the units of the end
		limit = roughly                 // a few steps of scoring are enough on so many values
	}
	return s.model(s.maximise(rough, limit))
}

// latestValues is latest, with gaps not counted.
func latestValues(x []float64) []float64 {
	from := len(x)
	for values := 0; from > 0 && values < enough; from-- {
		if !math.IsNaN(x[from-1]) {
			values++
		}
	}
	return x[from:]
}

// score ranks a fitted model, as criterion does.
func (s *gappy) score(m candidate) float64 {
	k := m.p + m.q
	if s.d == 0 {
		k++
	}
	return penalised(m.deviance, float64(k), s.n)
}

// smallest returns the best of the models with at most limit.Q terms of each kind. It tries
// them from the smallest up, until two more terms have not helped.
func (s *gappy) smallest(limit Order) candidate {
	best := s.maximise(newCandidate(0, 0), roughly)
	mixedP := min(limit.P, limit.Q)
	// fits[p] is the latest fit with p AR terms. Each candidate starts from the better of the two that it extends.
	fits := slices.Repeat([]candidate{best}, mixedP+1)
	for size := 1; size <= best.p+best.q+2 && !s.perfect(best); size++ {
		for p := min(size, mixedP); p >= max(0, size-limit.Q); p-- {
			start := fits[p]
			if p == size {
				start = s.autoregression(present(s.x), p)
			} else if p > 0 && fits[p-1].deviance < start.deviance {
				start = fits[p-1]
			}
			m := s.maximise(start.resized(p, size-p), roughly)
			fits[p] = m
			// An MA root on the unit circle undoes a difference, or imitates a fixed pattern.
			if s.score(m) < s.score(best) && invertible(m.ma(), 1.01) {
				best = m
			}
		}
	}
	return best
}

// longer returns a pure AR model that beats best, as a season needs, or else best. Least
// squares propose the order, on the series with its gaps filled by the best model so far.
// A long model is dear to fit, so it must beat the score of a rival from its start.
func (s *gappy) longer(best candidate, limit int, rival float64) candidate {
	for range 3 {
		filled := slices.Clone(s.x)
		s.run(best, func(t int, predicted, _ float64) {
			if math.IsNaN(filled[t]) {
				filled[t] = predicted
			}
		})
		filled = present(filled) // the gaps among the given values
		p := newEstimator(standardise(filled, s.d)).arOrder(limit)
		m := s.evaluated(s.autoregression(filled, p))
		// Filled gaps can feign a long memory, which the values themselves then deny.
		if math.IsNaN(m.deviance) || s.score(m) >= min(s.score(best), rival) {
			break
		}
		best = s.maximise(m, roughly)
	}
	return best
}

// autoregression returns a model of order p to start from: that of a stand-in without gaps.
func (s *gappy) autoregression(standIn []float64, p int) candidate {
	m := newCandidate(p, 0)
	for i, r := range PACF(standardise(standIn, s.d).w, p) {
		m.free[i] = math.Atanh(clamp(r, 0.99))
	}
	return m
}

// repeated fills the gaps of a series that repeats exactly, with at most the given period,
// and otherwise returns nil. The likelihood of such a series has no maximum.
func repeated(x []float64, longest int) []float64 {
	for period := 1; period <= longest; period++ {
		if cycle := cycleOf(x, period); cycle != nil {
			return slices.Repeat(cycle, len(x)/period+1)[:len(x)]
		}
	}
	return nil
}

// cycleOf returns the values that x repeats with this period, each at least twice, or nil.
func cycleOf(x []float64, period int) []float64 {
	cycle, seen := make([]float64, period), make([]int, period)
	for t, v := range x {
		if math.IsNaN(v) {
			continue
		}
		phase := t % period
		if seen[phase] > 0 && v != cycle[phase] {
			return nil
		}
		cycle[phase] = v
		seen[phase]++
	}
	if slices.Min(seen) < 2 {
		return nil
	}
	return cycle
}
