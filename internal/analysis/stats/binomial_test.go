package stats

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// TestBinomialCoverage adds up the chances of the counts whose interval holds p.
func TestBinomialCoverage(t *testing.T) {
	c := &Confidence{Level: 0.95}
	for _, law := range []distuv.Binomial{{N: 200, P: 0.01}, {N: 5, P: 0.5}, {N: 1000, P: 0.999}, {N: 20_000, P: 0.06}} {
		coverage := 0.0
		for hits := 0.0; hits <= law.N; hits++ {
			if low, high := c.Binomial(hits, int(law.N)); low <= law.P && law.P <= high {
				coverage += law.Prob(hits)
			}
		}
		t.Logf("p = %v, n = %v: %.4f", law.P, law.N, coverage)
		if coverage < 0.95 || law.N > 1000 && coverage > 0.955 {
			t.Fail()
		}
	}
}

func TestBinomialAfterNoHitsOrNoMisses(t *testing.T) {
	c := &Confidence{Level: 0.95}
	for _, n := range []int{2, 200, 100_000_000} {
		want := -math.Expm1(math.Log(0.025) / float64(n))
		if low, high := c.Binomial(0, n); low != 0 || math.Abs(high/want-1) > 1e-6 {
			t.Errorf("none of %d: %v to %v, want 0 to %v", n, low, high, want)
		}
		if low, high := c.Binomial(float64(n), n); high != 1 || math.Abs((1-low)/want-1) > 1e-6 {
			t.Errorf("all of %d: %v to %v", n, low, high)
		}
	}
}
