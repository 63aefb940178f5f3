package chart

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// axis maps values to [0, 1]. gonum sees only those, since its own scales and
// ticks fail on ranges that are empty, huge or tiny.
type axis struct {
	label     string
	log       bool
	whole     bool   // ticks only at whole numbers
	unit      string // follows each tick's number
	low, high float64
	filled    bool
}

// drawable reports whether v is finite, with room for sums and differences.
func drawable(v float64) bool { return math.Abs(v) <= 1e300 }

func (a *axis) shows(v float64) bool { return drawable(v) && (!a.log || v >= 1e-300) }

// include widens the axis to those of the values that it can show.
func (a *axis) include(values ...float64) {
	for _, v := range values {
		switch {
		case !a.shows(v):
		case !a.filled:
			a.low, a.high = v, v
			a.filled = true
		default:
			a.low, a.high = min(a.low, v), max(a.high, v)
		}
	}
}

// pad gives the axis a length if it has none, and moves each end that is not 0
// outwards by a share of that length.
func (a *axis) pad(share float64) {
	if !a.filled {
		a.include(1)
	}
	size := max(math.Abs(a.low), math.Abs(a.high))
	if a.high-a.low <= max(1e-12*size, 1e-303) {
		switch {
		case a.log:
			a.low, a.high = a.low/2, a.high*2
		case size < 1e-300:
			a.low, a.high = -1, 1
		case a.whole && size < 1e9:
			a.low, a.high = a.low-1, a.high+1
		default:
			a.low, a.high = a.low-size/10, a.high+size/10
		}
	}
	if a.log {
		factor := min(math.Exp(share*(math.Log(a.high)-math.Log(a.low))), 10)
		a.low, a.high = a.low/factor, a.high*factor
		return
	}
	room := share * (a.high - a.low)
	if a.low != 0 {
		a.low -= room
	}
	if a.high != 0 {
		a.high += room
	}
}

// at returns how far along the axis v lies, held within its ends.
func (a *axis) at(v float64) float64 {
	v = min(max(v, a.low), a.high)
	if a.log {
		return (math.Log(v) - math.Log(a.low)) / (math.Log(a.high) - math.Log(a.low))
	}
	return (v - a.low) / (a.high - a.low)
}

// tick is a number at a share of an axis's length.
type tick struct {
	at    float64
	label string
}

// ticks returns as many round ticks as have room on an axis of that length.
func (a *axis) ticks(length vg.Length, horizontal bool) []tick {
	style := lettering(9, muted)
	room := vg.Length(20)
	if horizontal {
		room = 36
	}
	most := min(max(int(length/room), 2), 10)
	for most < 10 && len(a.roundTicks(most)) < 3 {
		most++
	}
	var ticks []tick
	for ; most >= 2; most-- {
		ticks = a.roundTicks(most)
		crowded := false
		for i := 1; horizontal && i < len(ticks); i++ {
			need := (style.Width(ticks[i-1].label)+style.Width(ticks[i].label))/2 + 12
			crowded = crowded || vg.Length(ticks[i].at-ticks[i-1].at)*length < need
		}
		if !crowded {
			break
		}
	}
	return ticks
}

// roundTicks divides the axis into no more than about so many parts.
func (a *axis) roundTicks(parts int) []tick {
	if a.log && a.high >= 8*a.low {
		return a.logTicks(parts)
	}
	step := roundStep((a.high - a.low) / float64(parts))
	if a.whole {
		step = max(step, 1)
	}
	var ticks []tick
	size := max(math.Abs(a.low), math.Abs(a.high))
	for i := math.Ceil(a.low/step - 1e-9); i <= a.high/step+1e-9; i++ {
		ticks = append(ticks, tick{at: a.at(i * step), label: tickLabel(i*step, step, size) + a.unit})
	}
	return ticks
}

func (a *axis) logTicks(parts int) []tick {
	first, last := int(math.Floor(math.Log10(a.low))), int(math.Ceil(math.Log10(a.high)))
	decades := math.Log10(a.high) - math.Log10(a.low)
	multiples := []float64{1}
	stride := int(roundStep(max(decades/float64(parts), 1)))
	if 3*decades <= float64(parts) || decades < 2 {
		multiples = []float64{1, 2, 5}
	}
	var ticks []tick
	for power := first; power <= last; power++ {
		for _, m := range multiples {
			if v := m * math.Pow10(power); power%stride == 0 && v >= a.low && v <= a.high {
				ticks = append(ticks, tick{at: a.at(v), label: figures(v, 1)})
			}
		}
	}
	return ticks
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at least v.
func roundStep(v float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(v))))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= v*(1-1e-9) {
			return m * power
		}
	}
	return 10 * power
}

// tickLabel writes a multiple of step on an axis whose values reach size, in the
// same form as its neighbours.
func tickLabel(v, step, size float64) string {
	if v == 0 {
		return "0"
	}
	place := math.Floor(math.Log10(step) + 1e-9)
	if size < 1e7 && size >= 1e-3 {
		return typeset(strconv.FormatFloat(v, 'f', int(max(-place, 0)), 64))
	}
	digits := math.Floor(math.Log10(math.Abs(v))+1e-14) - place
	return typeset(strconv.FormatFloat(v, 'e', int(max(digits, 0)), 64))
}

// figures writes v to so many significant figures, but keeps a whole part whole.
func figures(v float64, count int) string {
	if size := math.Abs(v); size >= math.Pow10(count)-0.5 && size < 1e7 {
		return typeset(strconv.FormatFloat(v, 'f', 0, 64))
	}
	return typeset(strconv.FormatFloat(v, 'g', count, 64))
}

// typeset gives a number true minus signs and the shortest exponent.
func typeset(number string) string {
	if mantissa, exponent, ok := strings.Cut(number, "e"); ok {
		n, _ := strconv.Atoi(exponent)
		number = mantissa + "e" + strconv.Itoa(n)
	}
	return strings.ReplaceAll(number, "-", "−")
}
