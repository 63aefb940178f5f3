package portable

import "math"

// Log returns the natural logarithm of x.
func Log(x float64) float64 {
	switch {
	case x > 0 && x <= math.MaxFloat64:
		return log(x).high
	case x == 0:
		return math.Inf(-1)
	case x < 0:
		return math.NaN()
	}
	return x
}

// log returns the logarithm of a positive, finite number to about 66 bits, which Pow needs for a large power.
// It writes x as 2^exponent * centre * (1+r): a table has the centre's logarithm, and r is small enough for Taylor's series.
func log(x float64) wide {
	z, exponent := nearOne(x)
	steps := nearest(float64(z * logSteps))
	centre := float64(steps / logSteps)
	entry := &centres[int(steps)-firstCentre]

	// r is head + rest. The head is short, so that its products with the centre and with itself are exact.
	offset := z - centre
	r := float64(offset * entry.inverse)
	head := upperHalf(r)
	rest := float64((offset - float64(head*centre)) * entry.inverse)

	square := float64(r * r)
	late := line(square, line(r, 1.0/7, -1.0/8), 1.0/9)
	series := line(square, line(r, 1.0/3, -1.0/4), line(square, line(r, 1.0/5, -1.0/6), late))
	small := line(exponent, entry.log.low, ln2Low) + line(rest, rest, -0.5*(head+r)) + float64(square*r*series)

	first := sum(line(exponent, entry.log.high, ln2High), head)
	second := sum(first.high, float64(-0.5*head*head))
	return sum(second.high, first.low+second.low+small)
}

// nearOne returns z, from 0.75 to 1.5, and the exponent for which x is z * 2^exponent.
// A number close to 1 keeps the exponent 0, so nothing cancels in its logarithm.
func nearOne(x float64) (z, exponent float64) {
	const smallestNormal = 0x1p-1022
	if x < smallestNormal {
		x *= 1 << fractionBits
		exponent = -fractionBits
	}
	bits := int64(math.Float64bits(x))
	doublings := (bits - int64(math.Float64bits(0.75))) >> fractionBits
	return math.Float64frombits(uint64(bits - doublings<<fractionBits)), exponent + float64(doublings)
}
