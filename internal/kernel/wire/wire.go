package wire

import (
	"github.com/spnsim/spnsim/internal/kernel/fire"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/net/commit"
)

// Envelope is a token message or an antimessage between two LPs. A channel must deliver each once, and in order.
type Envelope struct {
	fire.Message
	From, To int32
}

// State is why an LP stopped running.
type State uint8

// The states of an LP.
const (
	Running State = iota // it has more to do
	Paused               // its control blocks it for the time of a few firings
	Waiting              // for a message or a GVT round, with work in hand
	Idle                 // for a message, with nothing to do before the horizon
)

// Status is an LP's answer to being run. A platform starts a GVT round when an LP is Urgent, or when all are Ready.
type Status struct {
	State         State
	Ready, Urgent bool
	Pause         int32   // the firings for whose time it is Paused
	Next          float64 // the time of its next step
}

// Report is an LP's part in a GVT round. Its slices are good until the LP gets the round's Verdict.
type Report struct {
	// Min is the lowest key of its pending steps, held messages and faults.
	Min fire.Key
	// Fault is the error of the step at FaultKey, or empty.
	Fault    string
	FaultKey fire.Key
	// Sent has, channel by channel, each message since the last report whose key is below all later ones of its channel.
	Sent     []Sent
	Received []Received
	// Ahead has the times of its uncommitted firings, if the leg counts firings.
	Ahead []float64

	// What it has committed since the last report.
	Totals  commit.Totals
	Records []commit.Record
	Trace   []fire.Traced

	Arrivals []Arrival
	Work     Work
}

// Sent is the Seq-th message to an LP, counting from 1.
type Sent struct {
	Key fire.Key
	Seq int64
	To  int32
}

// Received is how many messages have come from an LP.
type Received struct {
	Count int64
	From  int32
}

// Verdict is the outcome of a GVT round, or the opening of a leg.
type Verdict struct {
	// Opens a leg: of the fields below it, only Horizon counts.
	Opens  bool
	Marks  []float64
	Census bool // reports must fill Ahead

	Horizon  float64  // no step may be later; those that are get rolled back
	GVT      fire.Key // no step below it can be undone, except by a lower Horizon
	Commit   fire.Key // steps below it are to be committed
	Transit  fire.Key // the lowest message that was sent and not received
	Leader   int      // the LP with the lowest Min
	Second   fire.Key // the lowest Min of the others
	Farthest float64  // the highest virtual time of any LP
	Unheard  bool     // arrivals are not to be reported until the next verdict
	Run      Tally
}

// Tally is lp.Tally.
type Tally struct {
	Seconds, Simulating                                 float64
	Committed                                           int64
	Executed, Undone, Rollbacks, Messages, Antimessages int64
}

// Add counts an LP's work in.
func (t *Tally) Add(work *Work) {
	seconds := 0.0
	for _, spent := range work.Seconds {
		seconds += spent
	}
	t.Seconds = max(t.Seconds, seconds)
	t.Committed += work.Committed
	t.Simulating += work.Seconds[Simulation]
	t.Executed += work.Executed
	t.Undone += work.Undone
	t.Rollbacks += work.Rollbacks
	t.Messages += work.Messages
	t.Antimessages += work.Antimessages
}

// Work is what an LP has done since it started.
type Work struct {
	VirtualTime                      float64
	Executed, Committed, Undone      int64 // steps
	Firings                          int64 // executed, committed or not
	Rollbacks                        int64
	Messages, Antimessages, Received int64
	Forecasting                      float64 // in steps, as its control counts it
	Seconds                          Seconds // filled in by the platform
}

// Add counts in what the same LP did before it was started again.
func (w *Work) Add(more *Work) {
	w.Executed += more.Executed
	w.Committed += more.Committed
	w.Undone += more.Undone
	w.Firings += more.Firings
	w.Rollbacks += more.Rollbacks
	w.Messages += more.Messages
	w.Antimessages += more.Antimessages
	w.Received += more.Received
	w.Forecasting += more.Forecasting
	for activity, seconds := range more.Seconds {
		w.Seconds[activity] += seconds
	}
}

// Activity is something that an LP spends time on.
type Activity uint8

// The activities.
const (
	Simulation Activity = iota
	Communication
	Rollback
	Blocking
	Forecasting
	Idling
	Activities
)

// Seconds is an LP's real or modelled time, by activity.
type Seconds [Activities]float64

// Config sets up one LP, or the sequential engine.
type Config struct {
	Program *fire.Program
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
