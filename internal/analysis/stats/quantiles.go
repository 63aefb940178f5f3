package stats

import (
	"maps"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"
)

// Sketch holds times in bounded memory, in bins whose width is at most 1/4096 of their value.
type Sketch map[uint64]Bin

// Bin counts times that are nearly equal. It keeps the least, so that a fixed time stays exact.
type Bin struct {
	Count int     `json:"count"`
	Least float64 `json:"least"`
}

// Add takes a time, which must be finite and not negative.
func (s Sketch) Add(time float64) {
	const droppedBits = 52 - 12 // a bin is a float's exponent and the first 12 bits of its mantissa, so keys sort as times do
	key := math.Float64bits(time) >> droppedBits
	bin, known := s[key]
	if !known || time < bin.Least {
		bin.Least = time
	}
	bin.Count++
	s[key] = bin
}

// Quantile returns the p-quantile of n times, of which those not in the sketch are later than all that are.
// Its bounds are the order statistics that cover it at that level whatever the law. Whatever lies outside the sketch is NaN.
func (s Sketch) Quantile(p float64, n int, level float64) (value, low, high float64) {
	keys := slices.Sorted(maps.Keys(s))
	ranked := func(rank int) float64 {
		for i := 0; rank > 0 && i < len(keys); i++ {
			rank -= s[keys[i]].Count
			if rank <= 0 {
				return s[keys[i]].Least
			}
		}
		return math.NaN()
	}
	if n == 0 {
		return math.NaN(), math.NaN(), math.NaN()
	}
	// The slack keeps a product such as 0.07 * 100 from rounding up to the next rank.
	rank := max(int(math.Ceil(p*float64(n)*(1-1e-14))), 1)
	return ranked(rank), ranked(binomialQuantile(n, p, (1-level)/2)), ranked(binomialQuantile(n, p, (1+level)/2) + 1)
}

func binomialQuantile(n int, p, probability float64) int {
	// Near the mean of a wide binomial, gonum's continued fraction stops before it converges.
	// Cornish and Fisher's expansion is close there.
	if mean := float64(float64(n) * p); mean*(1-p) > 1e5 {
		z := distuv.UnitNormal.Quantile(min(probability, math.Nextafter(1, 0)))
		return int(math.Ceil(mean + float64(z*math.Sqrt(mean*(1-p))) + (float64(z*z)-1)*(1-2*p)/6 - 0.5))
	}
	law := distuv.Binomial{N: float64(n), P: p}
	return sort.Search(n, func(k int) bool { return law.CDF(float64(k)) >= probability })
}
