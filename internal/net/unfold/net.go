package unfold

import (
	"math"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/law"
	"github.com/spnsim/spnsim/internal/net/source"
)

const (
	// MaxTokens is the most that a place can hold.
	MaxTokens = 1 << 53
	// Infinite stands for infinitely many servers, and for no capacity.
	Infinite = math.MaxInt64
)

// Net is a net with its params bound and its families expanded. It is read-only, so goroutines may share it.
//
// Places and transitions are numbered by name, whatever their order in the file:
// families in natural order, and their members by index.
type Net struct {
	Name, Description string
	Scenario          string       // empty for none
	Params            []ParamValue // in the file's order
	Places            []Place
	Transitions       []Transition
	Rules             []Rule
	Arcs              []Arc
	Probes            []Probe
	Measures          []Measure // in the file's order
	Run               RunDefaults
	Partition         []Part // the user's own, one per LP; nil for none

	places, transitions Numbering
	bareExps            []BareExp
}

// ParamValue is the value that a param was given.
type ParamValue struct {
	Name   string
	Text   string            // the value as a file would give it, such as 4 or exponential(mean=8)
	Number float64           // 0 for a distribution
	Delay  *law.Distribution // nil for a number
}

// Place is a place's initial marking and its capacity, which is Infinite for none.
type Place struct {
	Tokens, Capacity int64
}

// Transition points at its arcs, Net.Arcs[FirstArc:EndArc], and at its entry of Net.Rules, which others may share.
type Transition struct {
	FirstArc, EndArc int32
	Rule             int32
}

// Timing says when an enabled transition fires.
type Timing uint8

// The timings.
const (
	Immediate Timing = iota // before time passes
	Rate                    // at Rule.Rate for each busy server
	Delay                   // when a timer drawn from Rule.Delay ends
)

// Rule is all of a transition but its arcs.
type Rule struct {
	Timing   Timing
	Age      bool // a disabled timer pauses, and is not lost
	Priority int64
	Servers  int64      // at least 1, or Infinite
	Rate     *expr.Expr // nil unless Timing is Rate
	Delay    law.Distribution
	Weight   *expr.Expr // never nil; a positive constant unless Timing is Immediate
	Guard    *expr.Expr // nil for none
}

// Arc joins a transition to a place. A transition's arcs are sorted by kind and then by place, with at most one for each pair.
// Arcs that do nothing (in, read or out with a constant weight of 0) are left out.
type Arc struct {
	Weight int64      // 0 for Reset, and where Expr is set
	Expr   *expr.Expr // a weight that reads the marking, or nil
	Place  int32
	Kind   source.ArcKind
}

// ProbeKind says what a probe observes.
type ProbeKind uint8

// The kinds of probe.
const (
	Mean          ProbeKind = iota // the time average of Expr; prob(c) is the Mean of a condition
	Throughput                     // firings of Transitions per unit of time
	Count                          // firings of Transitions
	Final                          // Expr at the horizon
	First                          // the first time at which Expr holds
	FirstDeadlock                  // the time from which nothing can fire
	Derived                        // Expr over the other probes of the same run, as in first(c) <= 10. These come last
)

// Probe is one observation of a trajectory.
type Probe struct {
	Kind        ProbeKind
	Expr        *expr.Expr // over places, or for Derived over probes
	Transitions []int32
}

// Measure is a named result: arithmetic whose variables are entries of Net.Probes.
type Measure struct {
	Name  string
	Value *expr.Expr
}

// RunDefaults is the file's `run` section. What the file leaves out is nil, false or 0.
type RunDefaults struct {
	Until, Warmup *float64
	AutoWarmup    bool
	Seed          *uint64
	Replications  int
}

// Part is what the user's partition names for one LP.
type Part struct {
	Places, Transitions []int32
	At                  source.Position
}

// PlaceNames names and finds the places.
func (n *Net) PlaceNames() *Numbering { return &n.places }

// TransitionNames names and finds the transitions.
func (n *Net) TransitionNames() *Numbering { return &n.transitions }
