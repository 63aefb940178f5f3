package calendar

import "math"

// Time is the bit pattern of a non-negative float64, which sorts as the number does.
type Time = uint64

// Never is the Time of +Inf.
const Never Time = 0x7ff0000000000000

// Float returns a Time as a number. Any from Never up is +Inf.
func Float(t Time) float64 { return math.Float64frombits(min(t, Never)) }
