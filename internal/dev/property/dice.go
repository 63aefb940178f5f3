package property

import (
	"math/bits"

	"pgregory.net/rapid"
)

// Dice make random choices that rapid can shrink. Each shrinks towards its first or lowest outcome, so put the simplest there.
//
// They are made of rapid's fair coin. Its own numbers favour small values, which would starve a net of its rarer features.
type Dice struct{ t *rapid.T }

// FromSeed returns what draw makes of dice that depend on the seed alone, for a test that needs an example and no shrinking.
func FromSeed[V any](seed uint64, draw func(*Dice) V) V {
	return rapid.Custom(func(t *rapid.T) V { return draw(&Dice{t}) }).Example(int(seed))
}

var coin = rapid.Bool()

// Bits returns a number of so many random bits.
func (d *Dice) Bits(count int) (number uint64) {
	for range count {
		number *= 2
		if coin.Draw(d.t, "") {
			number++
		}
	}
	return number
}

// Seed returns a seed for a generator of random numbers. It has few bits, since each takes time to shrink.
func (d *Dice) Seed() uint64 { return d.Bits(20) }

// IntN returns a number from 0 to n-1. Their chances are equal if n is a power of two, and otherwise within an eighth.
func (d *Dice) IntN(n int) int {
	width := bits.Len(uint(n - 1))
	if n != 1<<width {
		width += 3
	}
	return int(d.Bits(width)) * n >> width
}

// Between returns a number from low to high, both included.
func (d *Dice) Between(low, high int) int { return low + d.IntN(high-low+1) }

// Fraction returns one of 64 evenly spaced numbers from 0 to just under 1.
func (d *Dice) Fraction() float64 { return float64(d.Bits(6)) / 64 }

// Chance is true with the given probability, rounded down to a 64th. It shrinks to false.
func (d *Dice) Chance(probability float64) bool { return d.Fraction() >= 1-probability }

// OneOf returns one of the choices.
func OneOf[V any](d *Dice, choices ...V) V { return choices[d.IntN(len(choices))] }

// Several calls draw from low to high times, and now and then fewer, so that a list can shrink below its usual length.
// It calls it at least once unless low is 0. Shrinking can take out any one call, so each should draw a part that stands alone.
func (d *Dice) Several(low, high int, draw func()) {
	outer := d.t
	defer func() { d.t = outer }()
	count := 0
	// What one Custom generator draws is a unit, which rapid tries to remove as a whole.
	next := rapid.Custom(func(t *rapid.T) bool {
		d.t = t
		if !d.goesOn(count, low, high) {
			return false
		}
		draw()
		return true
	})
	for next.Draw(outer, "") {
		count++
	}
}

// goesOn says whether a list gets another part. It always draws the same bits, so that parts keep their sense when they move up.
func (d *Dice) goesOn(count, low, high int) bool {
	fraction := float64(d.Bits(8)) / 256
	switch {
	case count >= high:
		return false
	case count >= low:
		return fraction >= 1/float64(1+high-low)
	default:
		return fraction > 0 || count == 0
	}
}
