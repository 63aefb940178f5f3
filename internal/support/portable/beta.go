package portable

import "math"

// BetaQuantile returns the least x below which a beta variate with shapes a and b lies with probability p.
func BetaQuantile(a, b, p float64) float64 {
	if p <= 0 {
		return 0
	}
	logBeta := LogGamma(a) + LogGamma(b) - LogGamma(a+b)
	// Positive floats are in the order of their bits, so halving a range of bits finds every digit, however small x is.
	low, high := uint64(0), math.Float64bits(1)
	for high-low > 1 {
		middle := (low + high) / 2
		if betaBelow(a, b, logBeta, math.Float64frombits(middle)) < p {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Float64frombits(high)
}

// betaBelow is the regularised incomplete beta function, for an x between 0 and 1.
func betaBelow(a, b, logBeta, x float64) float64 {
	front := Exp(float64(a*Log(x)) + float64(b*logOfRest(x)) - logBeta)
	if x < (a+1)/(a+b+2) { // the fraction converges quickly on this side, and its mirror image on the other
		return front / (a * betaFraction(a, b, x))
	}
	return 1 - front/(b*betaFraction(b, a, 1-x))
}

// logOfRest returns log(1-x), with the digits that the subtraction loses of a small x.
func logOfRest(x float64) float64 {
	rest := sum(1, -x)
	return Log(rest.high) + rest.low/rest.high
}

func betaFraction(a, b, x float64) float64 {
	return continuedFraction(1, func(n float64) (float64, float64) {
		m := math.Floor(n / 2)
		above := m * (b - m)
		if n != m+m {
			above = -(a + m) * (a + b + m)
		}
		return above * x / ((a + n - 1) * (a + n)), 1
	})
}

// StudentQuantile returns the p-quantile of Student's t law, for a p from 0.5 to below 1.
// It has about 11 digits up to 1,000 degrees of freedom.
func StudentQuantile(freedom, p float64) float64 {
	const nearlyNormal = 2000
	if freedom > nearlyNormal {
		// The beta function would lose digits here, and the quantile is all but a parabola in 1/freedom.
		u := nearlyNormal / freedom
		at1, at2, at4 := StudentQuantile(nearlyNormal, p), StudentQuantile(nearlyNormal/2, p), StudentQuantile(nearlyNormal/4, p)
		slope := at2 - at1
		bend := (float64((at4-at2)/2) - slope) / 3
		return line(u-1, at1, line(u-2, slope, bend))
	}
	// t*t / (freedom + t*t) is a beta variate. Whichever of it and its complement is further from 1 keeps more digits.
	outside := float64(2 * (1 - p))
	if outside > 0.5 {
		x := BetaQuantile(0.5, freedom/2, 1-outside)
		return math.Sqrt(freedom * x / (1 - x))
	}
	x := BetaQuantile(freedom/2, 0.5, outside)
	return math.Sqrt(freedom * (1 - x) / x)
}
