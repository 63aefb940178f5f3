package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/internal/run/protocol"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/petri"
)

// Options says how trajectories are carried out. Only the limits can change a result, by ending a run with an error.
// The zero value is the default of each.
type Options struct {
	LPs        int
	Processors int    // of a modelled machine; 0 for one per LP
	Protocol   string // NAME[:option,...]
	Cancel     string // lazy or aggressive
	Send       string // firing or early
	Platform   string // threads, cm5, workstations, a file of costs, or the address of a cluster
	Grain      time.Duration
	MaxChain   int64 // firings in one causal chain in which no time passes
	MaxTimers  int64 // timers of one transition
	// NeedChannels asks for at least 2 LPs, and is an error on a net of one region.
	NeedChannels bool
	// Concurrent says that trajectories run side by side, so that auto leaves the cores to them.
	Concurrent bool
	// ClusterCores counts the cores of the workers, if Platform is a cluster.
	ClusterCores int
	// Launch starts a trajectory's LPs on those workers.
	Launch func(wire.Config) platform.Platform `json:"-"`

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

// Protocols lists the protocols, for help and completion.
func Protocols() []string { return protocol.Names() }

// Platforms lists the platforms that need no file or address.
func Platforms() []string { return platform.Names() }

func (o *Options) check() error {
	for _, limit := range []struct {
		flag        string
		value, most int64
	}{
		{"--lps", int64(o.LPs), math.MaxInt}, {"--processors", int64(o.Processors), math.MaxInt},
		{"--max-chain", o.MaxChain, 2e9}, {"--max-timers", o.MaxTimers, 5e8},
	} {
		if limit.value < 0 {
			return &petri.Error{Cause: fmt.Sprintf("%s is %d", limit.flag, limit.value), Remedy: "give a positive number, or leave it out"}
		}
		if limit.value > limit.most {
			return &petri.Error{Cause: fmt.Sprintf("%s is %d", limit.flag, limit.value), Remedy: fmt.Sprintf("give at most %d", limit.most)}
		}
	}
	if o.Grain < 0 || o.Grain > maxGrain {
		return &petri.Error{Cause: fmt.Sprintf("--grain is %v", o.Grain), Remedy: fmt.Sprintf("give a duration from 0 to %v, such as 10us", maxGrain)}
	}
	o.Cancel, o.Send = strings.ToLower(o.Cancel), strings.ToLower(o.Send)
	if err := oneOf("--cancel", o.Cancel, "lazy", "aggressive"); err != nil {
		return err
	}
	return oneOf("--send", o.Send, "firing", "early")
}

func oneOf(flag, value string, known ...string) error {
	if value == "" || slices.Contains(known, value) {
		return nil
	}
	return &petri.Error{Cause: fmt.Sprintf("%s is %q", flag, value), Remedy: phrase.Remedy(value, "choices", slices.Values(known))}
}
