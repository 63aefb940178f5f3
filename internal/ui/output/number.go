package output

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// absent stands in a table for a value that there is none of.
const absent = "-"

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// magnitude returns the power of ten of x's first digit.
func magnitude(x float64) int {
	if x == 0 {
		return 0
	}
	return int(math.Floor(math.Log10(math.Abs(x))))
}

// roundedAt writes x down to the digit worth 10^place, with an exponent only where x is very large or small.
func roundedAt(x float64, place int) string {
	switch size := magnitude(x); {
	case !finite(x):
		return absent
	case x != 0 && (size < -5 && size >= place || size >= 15):
		return strconv.FormatFloat(x, 'e', min(16, max(0, size-place)), 64)
	case place < -16:
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	text := strconv.FormatFloat(x, 'f', max(0, -place), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// significant writes x to so many digits, less its trailing zeros.
func significant(x float64, digits int) string {
	if !finite(x) {
		return absent
	}
	mantissa, exponent, scientific := strings.Cut(roundedAt(x, magnitude(x)-digits+1), "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimRight(strings.TrimRight(mantissa, "0"), ".")
	}
	if scientific {
		return mantissa + "e" + exponent
	}
	return mantissa
}

// rounding returns how to write a value with these bounds: down to the second digit of the half-width, since later ones are noise.
func rounding(value, low, high float64) func(float64) string {
	half := (high - low) / 2
	if !finite(half) || half <= math.Abs(value)*1e-12 {
		return func(x float64) string { return significant(x, 6) }
	}
	return func(x float64) string { return roundedAt(x, magnitude(half)-1) }
}

func intervalCells(value, low, high float64) []string {
	return slice.Map([]float64{value, low, high}, rounding(value, low, high))
}

// plusMinus is the short form of an interval. The margin is its longer side, unless that would reach far beyond the other end,
// as below 0 for a small probability. Then it has both sides, as in +0.17/-0.
func plusMinus(value, low, high float64) (valueText, marginText string) {
	round := rounding(value, low, high)
	below, above := value-low, high-value
	reach := max(below, above)
	switch {
	case reach <= math.Abs(value)*1e-12:
		return round(value), round(0)
	case reach > 1.5*min(below, above):
		side := func(x float64) string {
			if x == 0 {
				return "0"
			}
			return round(x)
		}
		return round(value), "+" + side(above) + "/-" + side(below)
	}
	return round(value), round(reach)
}

// fixed writes x with so many decimals.
func fixed(x float64, decimals int) string {
	if math.Abs(x) < 0.5*math.Pow10(-decimals) {
		x = 0
	}
	return roundedAt(x, -decimals)
}

type integer interface {
	~int | ~int32 | ~int64 | ~uint64
}

// Count writes n with its thousands apart.
func Count[N integer](n N) string {
	text := fmt.Sprint(n)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Counted writes "1 place" or "2,000 places".
func Counted[N integer](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Count(n) + " " + noun + "s"
}

// speed writes a number per second, in millions if it is that large.
func speed(perSecond float64) string {
	switch {
	case perSecond >= 1e6:
		return significant(perSecond/1e6, 3) + " million"
	case perSecond >= 100:
		return Count(int64(math.Round(perSecond)))
	}
	return significant(perSecond, 3)
}

// duration writes seconds in the unit that suits them.
func duration(seconds float64) string {
	if seconds < 1 {
		return significant(seconds*1e3, 3) + " ms"
	}
	return significant(seconds, 3) + " s"
}
