package stats

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spnsim/spnsim/internal/support/portable"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// Series splits an estimate into parts of the data.
type Series struct {
	Value      float64
	Weights    []float64 // each part's share of the data; they add up to 1
	Deviations []float64 // each part's pseudo-value less Value: for a plain mean, the part's own mean less the whole one
	// Memory is the share of a series in time over which it is known to be correlated, however faintly. It may be 0.
	Memory float64
}

// Jackknife builds the series of an estimate from its values without each part in turn.
// Parts may differ in size (Busing, Meijer and van der Leeden's delete-m jackknife).
func Jackknife(value float64, weights []float64, without func(part int) float64) Series {
	s := Series{Value: value, Weights: weights, Deviations: make([]float64, len(weights))}
	for j, weight := range weights {
		s.Deviations[j] = (1/weight - 1) * (value - without(j))
	}
	return s
}

// merged joins neighbouring parts into so many batches, as equal as they can be.
func (s Series) merged(batches int) Series {
	out := Series{Value: s.Value, Weights: make([]float64, batches), Deviations: make([]float64, batches)}
	for j, weight := range s.Weights {
		b := j * batches / len(s.Weights)
		out.Weights[b] += weight
		out.Deviations[b] += float64(weight * s.Deviations[j])
	}
	for b, weight := range out.Weights {
		out.Deviations[b] /= weight
	}
	return out
}

// standardError takes the parts as independent.
func (s Series) standardError() float64 {
	scaled, exponent := s.scaled()
	sum := 0.0
	for j, d := range scaled {
		sum += float64(s.Weights[j] * d * d)
	}
	return math.Ldexp(math.Sqrt(sum/float64(len(scaled)-1)), exponent)
}

// scaled returns the deviations divided by a power of two, which loses no digit, so that no square overflows or vanishes.
func (s Series) scaled() (deviations []float64, exponent int) {
	_, exponent = math.Frexp(floats.Norm(s.Deviations, math.Inf(1)))
	if max(exponent, -exponent) < 300 {
		return s.Deviations, 0
	}
	return slice.Map(s.Deviations, func(d float64) float64 { return math.Ldexp(d, -exponent) }), exponent
}

// rounding is how far two pseudo-values may differ by rounding alone, relative to the value.
const rounding = 1e-9

// degenerate returns the verdict on a series that is not finite or does not vary, and else Sound.
func (s Series) degenerate() Verdict {
	largest := floats.Norm(s.Deviations, math.Inf(1))
	switch {
	case math.IsNaN(largest) || math.IsInf(largest, 0):
		return Rare // the estimate rests on one part
	case largest > rounding*math.Abs(s.Value):
		return Sound
	case s.Value == 0:
		return Unseen
	}
	return Constant
}

// Verdict says whether an estimate has an interval, or why not.
type Verdict uint8

// The verdicts. Only the first three and Bounded come with an interval.
const (
	Sound      Verdict = iota
	Fixed              // the net's structure settles the value
	Constant           // it did not vary in these data
	Unseen             // it was 0 throughout, or did not change although it could
	Rare               // too few parts differ from the rest
	Short              // there are too few data
	Correlated         // even long batches are correlated
	Growing            // it keeps moving away from 0
	Undefined          // the value is not finite
	Once               // one run observes it only once
	Bounded            // a probability was never seen to change, so its interval is a bound
	Lopsided           // a heavy part of it may not have been seen
	Detour             // a rare transition that may not have been seen could move it
	Undecided          // a comparison or a rounding in it could go either way
	Deadlocked         // the one run has deadlocked
	Split              // the one run shows one of several long runs
	Passing            // the one run shows a value that cannot last
	Slow               // the one run is short beside a slow transition
)

// Interval is a confidence interval's half-width, which is NaN where there is none.
type Interval struct {
	Half    float64
	Verdict Verdict
	Parts   int // the batches or groups that it rests on
}

// None returns the interval that goes with any verdict but Sound.
func None(verdict Verdict) Interval {
	if verdict == Fixed || verdict == Constant {
		return Interval{Verdict: verdict}
	}
	return Interval{Half: math.NaN(), Verdict: verdict}
}

// Confidence gives intervals at one level. It is not safe for concurrent use.
type Confidence struct {
	Level float64
	// Guarded widens batch means for the correlation and the skew that are left. A run that stops on
	// its own interval needs that, since it tends to stop after a quiet stretch.
	Guarded   bool
	quantiles map[int]float64           // Student's, by degrees of freedom
	binomials map[[2]float64][2]float64 // bounds, by hits and trials
}

func (c *Confidence) student(freedom int) float64 {
	q, known := c.quantiles[freedom]
	if !known {
		if c.quantiles == nil {
			c.quantiles = map[int]float64{}
		}
		// A level just below 1 would round to a probability of 1, whose quantile is infinite.
		q = portable.StudentQuantile(float64(freedom), min((1+c.Level)/2, math.Nextafter(1, 0)))
		c.quantiles[freedom] = q
	}
	return q
}

// Independent returns the interval of a series of independent parts, which hold so many observations in all.
func (c *Confidence) Independent(s Series, observations int) Interval {
	parts := min(len(s.Weights), observations)
	if parts < 2 {
		return None(Short)
	}
	if verdict := s.degenerate(); verdict != Sound {
		return None(verdict)
	}
	return Interval{Half: c.student(parts-1) * s.standardError(), Parts: parts}
}
