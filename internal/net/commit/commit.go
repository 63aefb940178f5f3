package commit

import (
	"cmp"
	"slices"
)

// Classes tells an engine what is observed. Transitions or places that look the same to every measure share a class.
// Class 0 is never reported.
type Classes struct {
	// Transition gives the class that each firing reports, with an Amount of 1.
	// For a transition with a fixed effect, the class also stands for the tokens that it moves.
	Transition []int32
	// Place gives the class under which a transition without a fixed effect reports a change to a place, as the Amount.
	Place []int32
	// Timed says, by class, whether the time of a record matters. If not, as for a class that is only
	// counted, the engine may add up the records between two marks and report them at any time in that span.
	Timed []bool
}

// Record says that a class happened Amount times.
type Record struct {
	Time   float64
	Amount int64
	Class  int32
}

// Observer takes a trajectory's records.
type Observer interface {
	// Observe takes records. Timed ones come in time order, within a call and across calls; those of one instant
	// come in any order, and may span calls. The slice is reused.
	Observe(records []Record)
	// Mark says that all records up to and including a mark have been given, and none later.
	Mark(time float64)
}

// Discard is an Observer that keeps nothing.
type Discard struct{}

// Observe drops the records.
func (Discard) Observe([]Record) {}

// Mark does nothing.
func (Discard) Mark(float64) {}

// Firing is one row of a trace.
type Firing struct {
	Time       float64
	Transition int32
}

// Totals sums up the firings committed so far.
type Totals struct {
	Firings    uint64  `json:"firings"`
	Digest     uint64  `json:"digest"`
	LastFiring float64 `json:"last_firing"`
}

// Leg is a stretch of a trajectory. How a trajectory is cut into legs never changes it.
type Leg struct {
	// Marks are ascending times, none before the trajectory's own. The leg ends at the last, which may be +Inf;
	// the observer is told of each finite one that is passed.
	Marks []float64
	// Firings, unless 0, ends the leg after the instant in which the trajectory's total reaches it.
	Firings uint64
}

// Stop says why a leg ended.
type Stop uint8

// The ends of a leg. Each falls between two instants.
const (
	Reached     Stop = iota // the last mark
	Deadlocked              // nothing can fire any more; all finite marks were passed all the same
	Counted                 // Leg.Firings
	Interrupted             // the context ended; the leg can go on with the marks that remain
)

// State is all that the future of a trajectory depends on, beside the net and the seed. Indices are the net's own.
type State struct {
	Time    float64 // every firing up to and including this time has happened; negative before the first instant
	Totals  Totals
	Marking []int64
	Timers  []Timer // by transition, and then oldest first
	Clocks  []Clock // by transition
}

// Timer is a running or paused timer of a delay transition.
type Timer struct {
	Transition int32
	Paused     bool
	Time       float64 // when it is due or, if paused, what remains
	Tie        uint64  // its rank among timers that are due at once, lowest first
	Chain      uint32  // the firings that led to it while no time passed
}

// Clock is when the next of a region's rate transitions fires.
type Clock struct {
	Transition int32 // the region's first rate transition
	Time       float64
	Chain      uint32
}

// Sort puts timers and clocks in their order, once every LP has added its own.
func (s *State) Sort() {
	slices.SortStableFunc(s.Timers, func(a, b Timer) int { return cmp.Compare(a.Transition, b.Transition) })
	slices.SortFunc(s.Clocks, func(a, b Clock) int { return cmp.Compare(a.Transition, b.Transition) })
}
