package padoc

import (
	"math"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/internal/support/portable"
)

const (
	// memory is about how many deltas their mean size is taken over.
	memory = 256
	// tail is how many widths before the forecast the sigmoid counts as 0. It is under 10^-5 there.
	tail = 12
	// A channel is silent once the LP has blocked this many times as long as the channel alone would make it on average.
	patience = 16
	// maxConfidence keeps the sigmoid's width, and a channel's patience, finite.
	maxConfidence = 1 - 1e-6
	maxPatience   = 4096
)

// channel is what an LP expects from one other LP.
type channel struct {
	forecaster forecast.Forecaster
	metered    forecast.Metered // the forecaster, if it is one
	work       float64

	arrivals   int64
	last, size float64 // the latest timestamp, and mean|δ|

	expected, confidence float64
	width                float64 // of the sigmoid
	onset                float64 // below this time there is no risk
	silentAt             int64   // the LP's count of pauses at which it stops waiting for this channel
	watched              bool
}

// observe takes a timestamp, and returns the work that the forecaster spent on it.
func (c *channel) observe(timestamp float64, fixed *float64) (work float64) {
	delta := timestamp - c.last
	c.last, c.expected = timestamp, timestamp
	c.arrivals++
	if c.arrivals == 1 {
		return 0
	}
	c.size += (math.Abs(delta) - c.size) / float64(min(c.arrivals-1, memory))
	c.forecaster.Observe(delta)
	next, confidence := c.forecaster.Forecast()
	if fixed != nil {
		confidence = *fixed
	}
	c.confidence = 0
	if math.Abs(next) <= math.MaxFloat64 { // a user's forecaster may answer anything
		c.expected += next
		if confidence > 0 {
			c.confidence = min(confidence, maxConfidence)
		}
	}
	c.width = (1 - c.confidence) * c.size
	c.onset = c.expected - float64(tail*c.width)
	if c.metered != nil {
		total := c.metered.Work()
		work = total - c.work
		c.work = total
	}
	return work
}

// risk returns the probability with which this channel alone blocks a firing at a time.
func (c *channel) risk(time float64) float64 {
	switch lead := time - c.expected; {
	case lead == 0:
		return c.confidence / 2
	case lead > tail*c.width:
		return c.confidence
	case lead >= -tail*c.width:
		return c.confidence / (1 + portable.Exp(-lead/c.width))
	}
	return 0
}
