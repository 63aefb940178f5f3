package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/lp"
)

// Options says how trajectories are carried out. Only the limits can change a result, by ending a run with an error.
// The zero value is the default of each.
type Options struct {
	LPs        int
	Processors int    // of a modelled machine; 0 for one per LP
	Protocol   string // NAME[:option,...]
	Cancel     string // lazy or aggressive
	Send       string // firing or early
	Grain      time.Duration
	MaxChain   int64 // firings in one causal chain in which no time passes
	MaxTimers  int64 // timers of one transition
	// NeedChannels asks for at least 2 LPs, and is an error on a net of one region.
	NeedChannels bool
	// Concurrent says that trajectories run side by side, so that auto leaves the cores to them.
	Concurrent bool

	// Platform does not travel: a worker, or a run that resumes, has its own.
	Platform platform.Spec `json:"-"`
	// Control, unless nil, takes the place of Protocol's, and Protocol is only its name.
	Control func(lp.Setup) lp.Control `json:"-"`
	// Forecaster, unless nil, makes PADOC's forecaster for each channel.
	Forecaster func() forecast.Forecaster `json:"-"`

	// Tuning is for tests and benchmarks.
	Tuning Tuning `json:"-"`
}

// Tuning overrides what the engine would choose. No value can change a result.
type Tuning struct {
	History, Interval int   // see wire.Config
	Slice             int   // the steps that a thread runs between two looks at its mail
	Tree              int32 // see fire.Limits
	Threads           int   // the most that the LPs share
	Restless          bool  // their number changes at every round
	// Shuffle, unless 0, seeds a schedule that delays and interleaves at random, in place of the platform.
	Shuffle uint64
}

// The limits that hold unless Options raises them.
const (
	DefaultMaxChain  = 10_000_000
	DefaultMaxTimers = 10_000_000
)

const (
	// maxLPs is the most LPs of one run.
	maxLPs   = 1 << 16
	maxGrain = time.Second
)

// Refuse returns the error for a bad option: a *petri.Error, with the options that it names.
func Refuse[Remedy string | option.Text](remedy Remedy, format string, args ...any) error {
	cause, advice := option.Textf(format, args...), option.Textf("%v", remedy)
	return source.ErrorOf(source.Position{}, cause, advice)
}

func (o *Options) check() error {
	if o.Grain < 0 || o.Grain > maxGrain {
		return Refuse(fmt.Sprintf("give a duration from 0 to %v, such as 10us", maxGrain), "%v is %v", option.Grain, o.Grain)
	}
	return cmp.Or(
		atMost(option.LPs, int64(o.LPs), math.MaxInt),
		atMost(option.Processors, int64(o.Processors), math.MaxInt),
		atMost(option.MaxChain, o.MaxChain, 2e9),
		atMost(option.MaxTimers, o.MaxTimers, 5e8),
		oneOf(option.Cancel, o.Cancel, "lazy", "aggressive"),
		oneOf(option.Send, o.Send, "firing", "early"),
	)
}

func atMost(name option.Name, value, most int64) error {
	switch {
	case value < 0:
		return Refuse("give a positive number, or leave it out", "%v is %d", name, value)
	case value > most:
		return Refuse(fmt.Sprintf("give at most %d", most), "%v is %d", name, value)
	}
	return nil
}

func oneOf(name option.Name, value string, known ...string) error {
	if value == "" || slices.Contains(known, value) {
		return nil
	}
	return Refuse(phrase.Remedy(value, "choices", slices.Values(known)), "%v is %q", name, value)
}
