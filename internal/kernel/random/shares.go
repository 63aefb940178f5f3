package random

import "math"

// Shares cuts the range of a uint64 in proportion to some weights. It holds the cuts, so one weight has none.
type Shares []uint64

// NewShares takes positive weights.
func NewShares(weights []float64) (shares Shares) {
	var total, sum float64
	for _, weight := range weights {
		total += weight
	}
	for i := 1; i < len(weights); i++ {
		sum += weights[i-1]
		cut := uint64(math.MaxUint64)
		if sum < total { // any other share, or the NaN of two infinite sums, would convert as each processor likes
			cut = uint64(sum / total * 0x1p64)
		}
		shares = append(shares, cut)
	}
	return shares
}

// Choose returns the index of the share in which random bits fall.
func (s Shares) Choose(bits uint64) (index int) {
	for len(s) > 8 {
		half := len(s) / 2
		if bits < s[half] {
			s = s[:half]
		} else {
			s = s[half+1:]
			index += half + 1
		}
	}
	// Among a few, counting is quicker than a search, whose branches cannot be predicted.
	for _, cut := range s {
		if bits >= cut {
			index++
		}
	}
	return index
}
