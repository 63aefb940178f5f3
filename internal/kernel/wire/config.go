package wire

import (
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// Config sets up one LP, or the sequential engine.
type Config struct {
	Program *compile.Program
	LP      int
	Seed    uint64
	From    *commit.State // nil for the initial marking
	Tracing bool
	// Aggressive sends antimessages at once. Otherwise they wait until it is clear that the message is not sent again.
	Aggressive bool
	History    int // the most uncommitted steps
	Interval   int // the uncommitted steps at which an LP asks for a GVT round
	// Arrivals makes the LP report each token message that it receives.
	Arrivals bool
	Meter    Meter
}

// Meter is how a platform tells an LP the time, and learns what the LP spends it on.
type Meter interface {
	// Now returns the LP's real or modelled seconds since the run began.
	Now() float64
	// Switch charges what follows to an activity, and returns the one that it was charging.
	Switch(to Activity) Activity
}

// Arrival is a token message as it reached an LP.
type Arrival struct {
	From, To             int
	Seq                  int64   // in its channel, from 0
	Timestamp, Delta     float64 // Delta is NaN for a channel's first message
	Straggler            bool    // it caused a rollback
	Forecast, Confidence float64 // NaN without a forecaster
	Blocking             float64 // the probability of blocking as last decided; NaN without one
	Clock                float64
	VirtualTime          float64 // the receiver's, just before
	Rollbacks            int64   // the receiver's so far
}

// ControlSeed returns the seed of the control's coin, which has nothing in common with the net's random numbers.
func (c *Config) ControlSeed() uint64 { return random.Derive(^c.Seed, uint64(c.LP)) }

// Sink takes what a trajectory commits.
type Sink struct {
	Observer commit.Observer
	Trace    func([]commit.Firing) error // may be nil
	Arrivals func([]Arrival) error       // may be nil
	// Listening, unless nil, is asked at each GVT round whether Arrivals wants those of the next.
	Listening func() bool
	// LongInstant, unless nil, is told when GVT has long stood at one time. Its error ends the run.
	LongInstant func(time float64) error
	// Progress is called after each GVT round, or each slice of the sequential engine.
	Progress func(time float64)
}
