package unfold

import (
	"fmt"
	"math"

	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/textfile"
)

const defaultMaxElements = 50_000_000

// Limits bounds what a file may ask for, so that a mistake is refused before it exhausts the machine.
// A field left at 0 has its default.
type Limits struct {
	// MaxFileSize is in bytes. The default is 64 MiB.
	MaxFileSize int64
	// MaxElements bounds the places, transitions, arcs and measures of a net together, and likewise the steps taken to
	// expand its sums, stars and conditional ranges. The default is 50 million.
	MaxElements int64
}

// WithDefaults returns the limits in force: l with its defaults filled in, and none above what a 32-bit index can count.
func (l Limits) WithDefaults() Limits {
	if l.MaxFileSize <= 0 {
		l.MaxFileSize = textfile.DefaultMaxSize
	}
	if l.MaxElements <= 0 {
		l.MaxElements = defaultMaxElements
	}
	return Limits{MaxFileSize: min(l.MaxFileSize, math.MaxInt32), MaxElements: min(l.MaxElements, math.MaxInt32)}
}

// What expansion counts against Limits.MaxElements, where it is more than one step.
// Steps that keep memory cost more, so that a refusal comes before much is used.
const (
	listedCost  = 5  // a place or transition that joins a total
	starArcCost = 24 // an arc made by a star
	nodeCost    = 24 // an operation that a sum leaves in the net
	memberCost  = 2  // each index of a family that is not a box
	measureCost = 16 // a measure, against the count of elements
)

const raiseElements = "check its ranges, or raise the limit with %v"

// count adds to the elements of the net.
func (b *binder) count(elements float64) {
	b.elements += elements
	if b.elements > float64(b.model.limits.MaxElements) {
		b.fail(nil, fmt.Sprintf("this takes the net past the limit of %d places, transitions, arcs and measures",
			b.model.limits.MaxElements),
			raiseElements, option.MaxElements)
	}
}

// spend adds to the steps taken.
func (b *binder) spend(steps int64) {
	b.watchGrowth()
	b.steps += steps
	if b.steps > b.model.limits.MaxElements {
		b.fail(nil, fmt.Sprintf("expanding this takes more than the limit of %d steps", b.model.limits.MaxElements),
			raiseElements, option.MaxElements)
	}
}
