package stats

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/support/portable"
	"github.com/spnsim/spnsim/internal/support/slice"
)

const (
	// MinParts is the shortest series that can be tested for correlation.
	MinParts = 32
	// The batches of an interval are this many times as long as those that passed the test, which misses weak correlation.
	safety     = 4
	maxBatches = 48
	minEvents  = 5
	// The test is one-sided, at about 10%.
	criticalScore = 1.28
)

// BatchMeans returns the interval of a series in time. It doubles the batch size until neighbours are no longer correlated.
func (c *Confidence) BatchMeans(s Series) Interval {
	if len(s.Weights) < MinParts {
		return None(Short)
	}
	if verdict := s.degenerate(); verdict != Sound {
		return None(verdict)
	}
	if s.events() < minEvents {
		return None(Rare)
	}
	for batches := len(s.Weights); ; batches = max(batches/2, MinParts) {
		// The last chance is given more freely, so that a long enough run seldom goes without an interval.
		if score := s.merged(batches).correlationScore(); score < criticalScore || batches == MinParts && score < 2*criticalScore {
			return c.ofBatches(s.merged(min(batches/safety, s.mostBatches())))
		}
		if batches == MinParts {
			break
		}
	}
	if s.grows() {
		return None(Growing)
	}
	return None(Correlated)
}

// mostBatches keeps each batch long beside the series' memory. A faint but slow drift passes the test, and yet adds much to the variance.
func (s Series) mostBatches() int {
	const memories = 8
	if s.Memory*memories*maxBatches <= 1 {
		return maxBatches
	}
	return max(int(1/(s.Memory*memories)), MinParts/safety)
}

func (c *Confidence) ofBatches(s Series) Interval {
	interval := c.Independent(s, len(s.Weights))
	if !c.Guarded || interval.Verdict != Sound {
		return interval
	}
	// The variance grows as that of a first-order autoregression, and the quantile by the first term of Cornish and Fisher's expansion.
	n := float64(interval.Parts)
	t := c.student(interval.Parts - 1)
	correlation := max(s.correlation(), 0)
	shift := math.Abs(s.skew()) * (float64(2*t*t) + 1) / (6 * math.Sqrt(n))
	if t > 0 { // it is 0 at a level close to 0
		interval.Half *= math.Sqrt((1+correlation)/(1-correlation)) * (1 + shift/t)
	}
	return interval
}

// skew is 0 for equal parts, where the formula gives NaN.
func (s Series) skew() float64 {
	scaled, _ := s.scaled()
	if skew := portable.Skew(scaled); !math.IsNaN(skew) {
		return skew
	}
	return 0
}

// events counts the parts that differ from the lowest or from the highest, whichever are fewer.
func (s Series) events() int {
	low, high := slices.Min(s.Deviations), slices.Max(s.Deviations)
	slack := float64(1e-6 * (high - low))
	above, below := 0, 0
	for _, d := range s.Deviations {
		if d > low+slack {
			above++
		}
		if d < high-slack {
			below++
		}
	}
	return min(above, below)
}

// correlationScore is von Neumann's test. It is standard normal for independent parts.
func (s Series) correlationScore() float64 {
	n := float64(len(s.Deviations))
	return s.correlation() * math.Sqrt((float64(n*n)-1)/(n-2))
}

// correlation estimates that of neighbours from their differences.
func (s Series) correlation() float64 {
	scaled, _ := s.scaled()
	mean := slice.Mean(scaled)
	var squares, steps float64
	for j, d := range scaled {
		squares += float64((d - mean) * (d - mean))
		if j > 0 {
			steps += float64((d - scaled[j-1]) * (d - scaled[j-1]))
		}
	}
	if squares == 0 {
		return 0
	}
	return 1 - steps/(2*squares)
}

// grows reports whether eight batches nearly always move away from 0, and have not levelled off by the end.
// Independent batches pass Kendall's count below once in 1,100 times.
func (s Series) grows() bool {
	const batches, maxInversions = 8, 2
	d := s.merged(batches).Deviations
	inversions := 0
	sign := math.Copysign(1, s.Value)
	for j := range d {
		for i := range j {
			if sign*d[j] <= sign*d[i] {
				inversions++
			}
		}
	}
	late, whole := slice.Mean(d[6:])-slice.Mean(d[4:6]), slice.Mean(d[6:])-slice.Mean(d[:2])
	return inversions <= maxInversions && sign*late > sign*whole/10
}
