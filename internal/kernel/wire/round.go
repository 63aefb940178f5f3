package wire

import (
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/support/option"
)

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
	Min Key
	// Fault is the error of the step at FaultKey, or empty.
	Fault    option.Text
	FaultKey Key
	// Sent has, channel by channel, each message since the last report whose key is below all later ones of its channel.
	Sent     []Sent
	Received []Received
	// Ahead has the times of its uncommitted firings, if the leg counts firings.
	Ahead []float64

	// What it has committed since the last report.
	Totals  commit.Totals
	Records []commit.Record
	Trace   []Traced

	Arrivals []Arrival
	Work     Work
}

// Traced is a firing with the key of its step, by which the traces of LPs are merged.
type Traced struct {
	Key
	Source int32 // its transition, as the program numbers it
}

// Firing returns it in the net's own terms.
func (t *Traced) Firing(program *compile.Program) commit.Firing {
	return commit.Firing{Time: t.Time, Transition: program.Transitions[t.Source]}
}

// Sent is the Seq-th message to an LP, counting from 1.
type Sent struct {
	Key Key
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
	// Opens says that it opens a leg. Then only Marks, Census and Horizon count.
	Opens  bool
	Marks  []float64
	Census bool // reports must fill Ahead

	Horizon  float64 // no step may be later; those that are get rolled back
	GVT      Key     // no step below it can be undone, except by a lower Horizon
	Commit   Key     // steps below it are to be committed
	Transit  Key     // the lowest message that was sent and not received
	Leader   int     // the LP with the lowest Min
	Second   Key     // the lowest Min of the others
	Farthest float64 // the highest virtual time of any LP
	Unheard  bool    // arrivals are not to be reported until the next verdict
	Run      Tally
}
