package stats

import (
	"math"

	"github.com/spnsim/spnsim/internal/support/portable"
)

// Binomial returns Clopper and Pearson's bounds for a probability, which cover it at least as often as the level says.
// Hits need not be whole: the sum of shares, each from 0 to 1, varies no more than a count of hits with the same mean.
func (c *Confidence) Binomial(hits float64, trials int) (low, high float64) {
	n := float64(trials)
	hits = min(max(hits, 0), n)
	// A grid of times asks for the same counts again and again.
	bounds, known := c.binomials[[2]float64{hits, n}]
	if !known {
		if c.binomials == nil {
			c.binomials = map[[2]float64][2]float64{}
		}
		bounds = [2]float64{c.leastChance(hits, n), 1 - c.leastChance(n-hits, n)}
		c.binomials[[2]float64{hits, n}] = bounds
	}
	return bounds[0], bounds[1]
}

// leastChance is the lower bound.
func (c *Confidence) leastChance(hits, n float64) float64 {
	const wide = 1000 // from this variance Wilson's bound is as good, and the beta quantile grows slow
	switch {
	case hits < 1:
		return 0
	case hits*(n-hits)/n < wide:
		return portable.BetaQuantile(hits, n-hits+1, (1-c.Level)/2)
	}
	z := c.student(int(n) - 1)
	hits -= 0.5 // the correction for continuity
	square := float64(z * z)
	return (hits + float64(square/2) - float64(z*math.Sqrt(hits*(n-hits)/n+float64(square/4)))) / (n + square)
}
