package spnsim

import "github.com/spnsim/spnsim/internal/support/option"

// Stop says why a run ended.
type Stop string

// The ends of a run.
const (
	StopUntil       Stop = "until"
	StopDeadlock    Stop = "deadlock" // in every replication
	StopFirings     Stop = "firings"
	StopPrecision   Stop = "precision" // every measure has it
	StopGaveUp      Stop = "gave_up"   // some measure does not have the precision, and may never
	StopInterrupted Stop = "interrupted"
	StopMemory      Stop = "memory"  // the run would soon have outgrown the memory
	StopRunning     Stop = "running" // a snapshot of a run that goes on
)

// Result is the answer of a run. A number that cannot be given is NaN, and null in JSON.
// All of it but Engine is the same for one seed, however the run was carried out.
//
// It marshals to the JSON that the command line prints, but for the names of options: see Worded.
// Marshal it whole: its parts alone fail on a NaN.
type Result struct {
	Net, Scenario string
	Params        []Param // the point of a sweep
	Seed          uint64
	Until         float64 // the horizon reached; the latest, if replications differ
	Warmup        float64
	Replications  int
	Level         float64
	Stop          Stop
	Deadlocks     int     // the replications that deadlocked
	DeadlockTime  float64 // their mean time of deadlock
	Firings       uint64
	Digest        uint64 // a sum of hashes of the committed firings

	Measures      []Measure // in the file's order
	Places        []Place
	Transitions   []Transition
	Transient     []Instant // one for each of Options.Times
	Distributions []Distribution

	Notes    []string // what was assumed
	Warnings []string // reasons to doubt a figure, or why one is missing
	Engine   Engine

	notes, warnings []option.Text // as the run gave them
}

// Worded returns a copy whose notes and warnings spell each option as the caller's own users know it.
// As a run returns them, they name the fields of Options.
func (r Result) Worded(spell func(Option) string) *Result {
	r.Notes, r.Warnings = option.Strings(r.notes, spell), option.Strings(r.warnings, spell)
	return &r
}

// Measure returns the measure of that name, or nil.
func (r *Result) Measure(name string) *Measure {
	for i := range r.Measures {
		if r.Measures[i].Name == name {
			return &r.Measures[i]
		}
	}
	return nil
}

// Param is a value that a sweep gave to a param.
type Param struct {
	Name, Value string
}

// Measure is an estimate, with the bounds of its confidence interval. Those need not lie equally far from the value.
type Measure struct {
	Name             string
	Value, Low, High float64
	// Censored, for a measure that uses first(...), counts the replications in which that never happened. It is nil for others.
	// For a comparison such as first(c) <= 10, it counts those that ended too soon to settle it; Value is then NaN.
	Censored  *int
	Quantiles []Quantile
	// Deadlocked is set for a measure that averages over time, if a run deadlocked. Its value is then not that of a net at work.
	Deadlocked bool
}

// Quantile is the time by which a first(...) has happened with probability P. It is NaN if that lies past the horizon.
type Quantile struct {
	P, Value, Low, High float64
}

// Place sums up a place's token count. Across replications, Mean and Final are means and Max is the largest.
type Place struct {
	Name  string
	Mean  float64
	Max   int64
	Final float64
}

// Transition sums up a transition's firings after the warm-up. Across replications, Firings is the total and Throughput the mean.
type Transition struct {
	Name       string
	Firings    uint64
	Throughput float64
}

// Instant holds the measures as they would be with the horizon at Time.
type Instant struct {
	Time     float64
	Measures []Measure
}

// Distribution is the law of a place's token count.
type Distribution struct {
	Place  string
	Counts []TokenCount // ascending
}

// TokenCount says how likely a place is to hold so many tokens.
type TokenCount struct {
	Tokens int64
	Share  float64 // of the time after the warm-up
	Final  float64 // the share of the replications that end so
}

// Engine says how a run was carried out. Counts and modelled times add up over replications. After a resume they cover the resumed part.
// A step is one timer or one token message, with the immediate firings that follow in its region.
type Engine struct {
	Protocol, Platform, Cancel, Send string
	LPs, Regions                     int
	Seconds                          float64 // of wall time, without loading
	LoadSeconds                      float64 // to read, bind, partition and compile the net
	ModelledSeconds                  float64 // NaN on a real platform
	Executed, Committed              int64   // steps
	RPE                              float64 // (Executed - Committed) / Committed
	Rollbacks                        int64   // each time that a message, from any region, or an antimessage undid steps
	Messages, Antimessages           int64   // sent between LPs
	GVTRounds                        int64
	// Effectiveness is RPE over Time Warp's, and Speedup is the sequential time over this one's. Only Compare gives them.
	Effectiveness, Speedup float64
	PerLP                  []LP
	Notes                  []string // what was chosen or lowered

	compared bool
}

// LP is one logical process's part of a run.
type LP struct {
	Executed, Committed, Rollbacks, Messages, Antimessages int64
	Share                                                  Shares
}

// Shares divides an LP's real or modelled time. The shares add up to 1, or are all 0 where no time was measured.
type Shares struct {
	Simulation    float64 `json:"simulation"`    // steps, those later undone included
	Communication float64 `json:"communication"` // messages, antimessages and GVT rounds
	Rollback      float64 `json:"rollback"`      // undoing steps
	Blocking      float64 `json:"blocking"`      // held back with work in hand, by the control or a full history
	Forecasting   float64 `json:"forecasting"`
	Idle          float64 `json:"idle"` // without work, or while another LP had the processor
}
