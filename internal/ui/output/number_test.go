package output

import "testing"

func TestAMarginNeverReachesFarBeyondItsInterval(t *testing.T) {
	for want, interval := range map[string][3]float64{
		"0.25":          {2, 1.75, 2.25},
		"+0.0180/-0":    {0, 0, 0.018},
		"+0/-0.0180":    {1, 0.982, 1},
		"+0.026/-0.009": {0.01, 0.001, 0.036},
	} {
		if _, got := plusMinus(interval[0], interval[1], interval[2]); got != want {
			t.Errorf("%v has the margin %s, want %s", interval, got, want)
		}
	}
}
