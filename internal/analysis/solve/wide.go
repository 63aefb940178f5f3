package solve

import "math"

// wide is the non-negative number m × 2^(256 e). The probabilities of a long queue span far more than a float64 does,
// and the way from one likely region to another may lead through them.
type wide struct {
	m float64
	e int
}

const wideBits = 256

// normal brings m within 2^±128, so that products and quotients stay in range. Ordinary numbers keep e = 0.
func (w wide) normal() wide {
	if w.m == 0 {
		return wide{}
	}
	for w.m < 0x1p-128 {
		w = wide{w.m * 0x1p256, w.e - 1}
	}
	for w.m >= 0x1p128 && w.m <= math.MaxFloat64 {
		w = wide{w.m * 0x1p-256, w.e + 1}
	}
	return w
}

func (w wide) times(v wide) wide { return wide{w.m * v.m, w.e + v.e}.normal() }

func (w wide) over(v wide) wide { return wide{w.m / v.m, w.e - v.e}.normal() }

func (w wide) plus(v wide) wide {
	w, v = w.normal(), v.normal()
	if w.m == 0 || v.m != 0 && v.e > w.e {
		w, v = v, w
	}
	switch w.e - v.e {
	case 0:
		w.m += v.m
	case 1:
		w.m += v.m * 0x1p-256
	}
	return w.normal()
}

func (w wide) float() float64 { return math.Ldexp(w.m, w.e*wideBits) }
