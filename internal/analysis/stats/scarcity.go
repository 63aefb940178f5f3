package stats

import (
	"math"

	"github.com/spnsim/spnsim/internal/support/portable"
)

const (
	// From this many events, Student's interval misses a rare event's mean in no more than about 8 runs in 100.
	enoughEvents = 10
	// The variance must not rest on fewer parts than this, or than one in spikeShare if that is less.
	enoughSpikes = 5
	spikeShare   = 25
)

// Varies reports whether the parts differ by more than rounding.
func (s Series) Varies() bool {
	verdict := s.degenerate()
	return verdict != Constant && verdict != Unseen
}

// Scarce reports whether a series that varies rests on a few rare events. If so, it says how far off its value may be:
// about as far as the upper bound of a Poisson count lies from the count.
func (s Series) Scarce() (reach float64, scarce bool) {
	if s.degenerate() != Sound {
		return 0, false
	}
	parts := float64(len(s.Weights))
	events, spikes := float64(s.events()), s.spikes()
	if (events >= enoughEvents || 4*events > parts) && spikes >= min(enoughSpikes, parts/spikeShare) {
		return 0, false
	}
	return s.standardError() * (2 + 3/math.Sqrt(min(events, spikes))), true
}

// spikes is the number of equal parts that would give the variance as unevenly as these do.
// It leaves out the first, since what a run does at its start is no rare event.
func (s Series) spikes() float64 {
	var largest, squares, fourths float64
	for _, d := range s.Deviations[1:] {
		largest = max(largest, math.Abs(d))
	}
	if largest == 0 {
		return math.Inf(1)
	}
	for _, d := range s.Deviations[1:] {
		square := float64((d / largest) * (d / largest))
		squares += square
		fourths += float64(square * square)
	}
	return squares * squares / fourths
}

// Unseen returns how many events may be expected where none was seen: 3 at a level of 95%.
func (c *Confidence) Unseen() float64 { return -portable.Log(1 - c.Level) }
