package expr

import "math"

// Whole returns the whole number that x is, or is within rounding of, as 0.07 * 100 is of 7.
// It reports false if there is none from -2^53 to 2^53.
func Whole(x float64) (n int64, ok bool) {
	nearest := math.RoundToEven(x)
	if !(math.Abs(nearest) <= 1<<53) {
		return 0, false
	}
	return int64(nearest), x == nearest || math.Abs(x-nearest) < slack(nearest)
}

// slack is how far rounding is taken to move a number. It is many units in the last place, since a difference such as
// 1 - 0.9999 keeps the error of its larger terms. Its cap keeps the fractions of large numbers from passing.
func slack(x float64) float64 { return min(max(1e-10, 1e-12*math.Abs(x)), 1e-3) }
