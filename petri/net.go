package petri

import (
	"github.com/spnsim/spnsim/internal/net/law"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/unfold"
)

const (
	// MaxTokens is the most that a place can hold, 2^53.
	MaxTokens = unfold.MaxTokens
	// Infinite stands for infinitely many servers, and for no capacity.
	Infinite = unfold.Infinite
)

// Net is a net with its params bound and its families expanded. It is read-only, so goroutines may share it.
// Places and transitions are numbered by name, whatever their order in the file: families in natural order, and
// their members by index.
//
//	Name, Description string
//	Scenario          string       // empty for none
//	Params            []ParamValue // in the file's order
//	Places            []Place
//	Transitions       []Transition
//	Rules             []Rule
//	Arcs              []Arc
//	Probes            []Probe
//	Measures          []Measure // in the file's order
//	Run               RunDefaults
//	Partition         []Part // the user's own, one per LP; nil for none
type Net unfold.Net

// PlaceName returns the name of place p, such as Q[3,0].
func (n *Net) PlaceName(p int32) string { return (*unfold.Net)(n).PlaceNames().Name(p) }

// TransitionName returns the name of transition t.
func (n *Net) TransitionName(t int32) string { return (*unfold.Net)(n).TransitionNames().Name(t) }

// FindPlace returns the place that has a name, as PlaceName gives it.
func (n *Net) FindPlace(name string) (p int32, ok bool) {
	return (*unfold.Net)(n).PlaceNames().Find(name)
}

// FindTransition returns the transition that has a name, as TransitionName gives it.
func (n *Net) FindTransition(name string) (t int32, ok bool) {
	return (*unfold.Net)(n).TransitionNames().Find(name)
}

// PlacePosition returns where the entry that declares place p stands.
func (n *Net) PlacePosition(p int32) Position { return (*unfold.Net)(n).PlaceNames().Position(p) }

// TransitionPosition returns where the entry that declares transition t stands.
func (n *Net) TransitionPosition(t int32) Position {
	return (*unfold.Net)(n).TransitionNames().Position(t)
}

// ArcsOf returns the arcs of transition t.
func (n *Net) ArcsOf(t int32) []Arc {
	return n.Arcs[n.Transitions[t].FirstArc:n.Transitions[t].EndArc]
}

// RuleOf returns the rule of transition t.
func (n *Net) RuleOf(t int32) *Rule { return &n.Rules[n.Transitions[t].Rule] }

// FixedEffect reports whether firing t changes every marking by the same amounts.
func (n *Net) FixedEffect(t int32) bool {
	for _, arc := range n.ArcsOf(t) {
		if arc.Kind == Reset || arc.Expr != nil && (arc.Kind == In || arc.Kind == Out) {
			return false
		}
	}
	return true
}

// ParamValue is the value that a param was given.
//
//	Name   string
//	Text   string        // the value as a file would give it, such as 4 or exponential(mean=8)
//	Number float64       // 0 for a distribution
//	Delay  *Distribution // nil for a number
type ParamValue = unfold.ParamValue

// Place is a place's initial Tokens and its Capacity, which is Infinite for none. Both are int64.
type Place = unfold.Place

// Transition points at its arcs, Net.Arcs[FirstArc:EndArc], and at Net.Rules[Rule], which others may share.
type Transition = unfold.Transition

// Rule is all of a transition but its arcs.
//
//	Timing   Timing
//	Age      bool // a disabled timer pauses, and is not lost
//	Priority int64
//	Servers  int64      // at least 1, or Infinite
//	Rate     *expr.Expr // nil unless Timing is Rate
//	Delay    Distribution
//	Weight   *expr.Expr // never nil; a positive constant unless Timing is Immediate
//	Guard    *expr.Expr // nil for none
type Rule = unfold.Rule

// Timing says when an enabled transition fires.
type Timing = unfold.Timing

// The timings.
const (
	Immediate Timing = unfold.Immediate // before time passes
	Rate      Timing = unfold.Rate      // at Rule.Rate for each busy server
	Delay     Timing = unfold.Delay     // when a timer drawn from Rule.Delay ends
)

// Distribution is a delay: a Law and its Args, which are expressions that may read the marking.
type Distribution = law.Distribution

// Law names a family of distributions. Its String is the name in a net file, and its method Check(args []float64)
// returns an error unless the arguments give finite delays that are at least 0.
type Law = law.Law

// The laws, each with its arguments in the order of Distribution.Args.
const (
	Deterministic   Law = law.Deterministic   // d
	ExponentialRate Law = law.ExponentialRate // rate
	ExponentialMean Law = law.ExponentialMean // mean
	Uniform         Law = law.Uniform         // min, max
	Triangular      Law = law.Triangular      // min, mode, max
	Erlang          Law = law.Erlang          // k, mean
	Gamma           Law = law.Gamma           // shape, scale
	Weibull         Law = law.Weibull         // shape, scale
	Lognormal       Law = law.Lognormal       // mu, sigma
	Normal          Law = law.Normal          // mean, sd; truncated at 0
	Pareto          Law = law.Pareto          // shape, scale
	Empirical       Law = law.Empirical       // the values, equally likely
)

// Arc joins a transition to a place. A transition's arcs are sorted by kind and then by place, with at most one for each pair.
// Arcs that do nothing (in, read or out with a constant weight of 0) are left out.
//
//	Weight int64      // 0 for Reset, and where Expr is set
//	Expr   *expr.Expr // a weight that reads the marking, or nil
//	Place  int32
//	Kind   ArcKind
type Arc = unfold.Arc

// ArcKind says what an arc does.
type ArcKind = source.ArcKind

// The kinds of arc.
const (
	In      ArcKind = source.In
	Read    ArcKind = source.Read
	Inhibit ArcKind = source.Inhibit
	Reset   ArcKind = source.Reset
	Out     ArcKind = source.Out
)

// Probe is one observation of a trajectory. By its Kind, it observes Expr, which is over places, or Transitions.
// The Expr of a Derived probe is over the other probes.
type Probe = unfold.Probe

// ProbeKind says what a probe observes.
type ProbeKind = unfold.ProbeKind

// The kinds of probe.
const (
	Mean          ProbeKind = unfold.Mean          // the time average of Expr; prob(c) is the Mean of a condition
	Throughput    ProbeKind = unfold.Throughput    // firings of Transitions per unit of time
	Count         ProbeKind = unfold.Count         // firings of Transitions
	Final         ProbeKind = unfold.Final         // Expr at the horizon
	First         ProbeKind = unfold.First         // the first time at which Expr holds
	FirstDeadlock ProbeKind = unfold.FirstDeadlock // the time from which nothing can fire
	Derived       ProbeKind = unfold.Derived       // Expr over the other probes of the same run, as in first(c) <= 10. These come last
)

// Measure is a result with a Name. Its Value is arithmetic whose variables are entries of Net.Probes.
type Measure = unfold.Measure

// RunDefaults is the file's `run` section. What the file leaves out is nil, false or 0.
//
//	Until, Warmup *float64
//	AutoWarmup    bool
//	Seed          *uint64
//	Replications  int
type RunDefaults = unfold.RunDefaults

// Part is the Places and Transitions that the user's partition names for one LP. At is where it does so.
type Part = unfold.Part
