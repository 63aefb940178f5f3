package lp

import "math"

// Control is a synchronisation protocol, as seen by one LP. Its methods are never called concurrently.
type Control interface {
	// Admit decides what the LP does next. It is asked again when the decision is used up, and whenever the LP has looked for messages.
	Admit(view *View) Decision
	// Arrived tells of a token message from another LP. Antimessages are left out.
	Arrived(arrival Arrival)
	// Round tells the outcome of a GVT round, once the LP has committed what it could.
	Round(round Round)
}

// Forecasting is what a Control also implements if it predicts arrivals.
type Forecasting interface {
	// Forecast returns the timestamp expected next from an LP, the confidence in it, and the probability of blocking as last decided.
	// It is asked just before Arrived, when arrivals are traced.
	Forecast(from int) (timestamp, confidence, blocking float64)
	// Work returns what forecasting has cost so far, in steps. It is read after messages arrive, and modelled machines charge it.
	Work() float64
}

// Setup is what a Control is told of its LP before the run.
type Setup struct {
	LP, LPs int
	Inputs  []int  // the LPs that may send to this one, in ascending order
	Regions int    // of this LP
	Seed    uint64 // for the control's own random numbers; it differs by LP
	// Slice is how many steps the platform lets the LP run between two looks at its messages: 1 on a modelled machine.
	Slice int
	// Lookahead is the least time from a step to the timestamp of a message that it sends to another LP, over the whole net.
	// It is 0 unless messages are sent early.
	Lookahead float64
	// Aggressive says that a rollback sends its antimessages at once.
	Aggressive bool
	Costs      Costs
	// Pending counts the LP's scheduled timed firings. Its cost grows with the size of the LP.
	Pending func() int
	// TimeAfter returns the time of the uncommitted step that has n others before it, or +Inf if there is none.
	// Its cost grows with the uncommitted steps.
	TimeAfter func(n int) float64
	// CountDepth makes the LP keep Round.Depth, which slows its steps. Call it while making the Control.
	CountDepth func()
}

// Costs is what a platform takes for each thing, in units of one step. On a real platform they are estimates.
type Costs struct {
	Send, Receive, Latency float64 // of a message
	Undo, Rollback         float64 // for each step undone, and once for each rollback
}

// View is the state of an LP when its Control decides. A step is one timer or one message, with the immediates that follow in its region.
type View struct {
	// Next is the time of the next step; +Inf if there is none before the horizon.
	Next float64
	// Now is the LP's virtual time: that of its farthest step so far, or of the next one if that is earlier.
	Now float64
	// Timed says that the next step is a timed firing of the LP's own, and not a message.
	Timed bool
	// Safe says that no message, sent or yet to be sent, can come before the next step.
	Safe bool
	// Held is the lowest timestamp among the messages that the LP holds, its event horizon; +Inf if it holds none.
	Held float64
	// PastHeld says that the next step lies beyond a message that the LP holds: it has crossed its event horizon.
	PastHeld bool
	// Ahead counts the steps that are executed and not yet committed.
	Ahead int
	// Counts since the start of the run. Undone is in steps, and Firings includes those undone.
	Executed, Undone, Firings, Rollbacks, Messages, Antimessages int64
}

// Decision is a Control's answer. The zero value makes the LP wait for a message or a GVT round.
// Whatever it says, the step at GVT runs, and an LP whose history is full waits.
type Decision struct {
	// Steps is how many steps may run before the control is asked again; math.MaxInt for no limit.
	Steps int
	// Before, unless 0, also ends the decision at a step with this time or a later one. It does not apply to the first step.
	Before float64
	// Burst keeps the processor for all these steps, and gives it up after them.
	Burst bool
	// Pause, with no Steps, blocks the LP only for so many times its mean time per firing. It is no vote for a GVT round,
	// but an LP that has done nothing else for long calls one.
	Pause int
	// Hold keeps back these steps' messages to other LPs until they are committed or released, so that a rollback
	// needs no antimessage for them. The decision ends at the first such message.
	Hold bool
	// Release sends the held messages of the steps before this time.
	Release float64
	// Sync is the LP's say in when the next GVT round starts.
	Sync Sync
}

// Sync is an LP's vote on a GVT round. A round starts when all LPs are ready, or one insists.
type Sync uint8

// The votes. An LP that waits, or has nothing to do, is ready whatever it votes.
const (
	SyncLazy  Sync = iota // insist once enough history has piled up
	SyncLater             // not ready
	SyncReady             // ready, as at a barrier
	SyncNow               // insist
)

// Arrival is a token message from another LP.
type Arrival struct {
	From      int
	Timestamp float64
	Straggler bool // it caused a rollback
}

// Round is the outcome of a GVT round. Times are +Inf where there is nothing left.
type Round struct {
	GVT float64
	// Farthest is the highest virtual time of any LP.
	Farthest float64
	// Transit is the lowest timestamp among the messages that were on their way during the round.
	Transit float64
	// Committed counts the steps that this LP committed in the round.
	Committed int
	// Depth is the most crossings between LPs on any causal chain to a step that this LP has committed. It wraps at 2^32,
	// and is 0 unless the controls have called Setup.CountDepth.
	Depth uint32
	// Run is the same for all LPs, so that their controls can act as one.
	Run Tally
}

// Tally sums up the work of all LPs, as they reported it for a round.
type Tally struct {
	// Seconds is the real or modelled time since the run began.
	Seconds float64
	// Simulating is the time that has gone into executing steps.
	Simulating float64
	// Committed counts the steps below the GVT of the round before.
	Committed                                           int64
	Executed, Undone, Rollbacks, Messages, Antimessages int64
}

// Optimistic is plain Time Warp: it admits every step. Embed it in a Control to leave out the methods that you do not need.
type Optimistic struct{}

// Admit admits all steps.
func (Optimistic) Admit(*View) Decision { return Decision{Steps: math.MaxInt} }

// Arrived does nothing.
func (Optimistic) Arrived(Arrival) {}

// Round does nothing.
func (Optimistic) Round(Round) {}
