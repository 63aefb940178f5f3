package spnsim

import (
	"io"
	"time"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/lp"
)

// Options says what to simulate, and how. The zero value of a field stands for the net's own setting, or else the default.
type Options struct {
	Scenario string
	Set      map[string]string // params to override; they win over the scenario
	Measures []string          // measures to add, each as name=expression

	// Until is the horizon. With no horizon anywhere, a run stops after a million firings.
	Until *float64
	// Firings stops a run after the instant of that firing. It replaces the net's own horizon, but not Until.
	Firings uint64
	// Warmup is when measuring starts.
	Warmup *float64
	// AutoWarmup picks the warm-up from the data.
	AutoWarmup bool
	// Seed is 1 by default.
	Seed *uint64
	// Replications is the number of independent runs. With Precision it is the least number.
	Replications int
	// Precision goes on until every interval's half-width is within this fraction of its value.
	// A single run then ignores the net's own horizon, and goes no further than Until or Firings.
	Precision float64
	// Level is the confidence level of the intervals, 0.95 by default.
	Level float64

	// All reports every place and transition, as a net without measures always does.
	All bool
	// Times lists ascending horizons at which to report the measures too. The last is the default of Until.
	Times []float64
	// Quantiles lists probabilities, between 0 and 1, at which to report each first(...) measure across replications.
	Quantiles []float64
	// Distributions names places whose distribution of token counts is to be reported.
	Distributions []string

	// LPs is the number of logical processes, by default chosen for speed.
	LPs int
	// Processors is the size of a modelled machine, by default one for each LP.
	Processors int
	// Protocol is NAME[:option,...], by default auto. The others are sequential, timewarp, padoc, throttle, window, buckets,
	// btb, btw and bsp. docs/protocols.md gives their options, as in "padoc:arima,confidence=0.9".
	Protocol string
	// Cancel says when a rollback sends its antimessages: lazy, the default, or aggressive.
	Cancel string
	// Send says when a token message leaves: at its firing, or early, once that is certain.
	// The default is firing, but auto and buckets choose for themselves.
	Send string
	// Platform is threads, the default; a modelled machine, which is cm5, workstations or a YAML file of costs;
	// or the NATS server of a cluster, as nats://HOST:PORT.
	Platform string
	// Credentials is for that server.
	Credentials Credentials
	// Grain is extra work for each firing, up to a second.
	Grain time.Duration
	// Control makes each LP's control, in place of a built-in protocol's. Protocol is then only its name, by default custom.
	// It is called for each LP of each run, perhaps by several goroutines at once, so it should return a new control each time.
	// A run on one LP is sequential, and has no control. A cluster cannot run it.
	Control func(lp.Setup) lp.Control
	// Forecaster makes PADOC's forecaster for each channel, in place of a built-in one. It is called like Control.
	// Protocol is then padoc, with or without options, or is left out.
	Forecaster func() forecast.Forecaster

	// MaxChain limits the firings in one causal chain in which no time passes, by default to 10,000,000.
	MaxChain int64
	// MaxTimers limits the timers of one transition, by default to 10,000,000.
	MaxTimers int64
	// MaxStates limits the tangible markings that Solve explores, by default to 5,000,000.
	MaxStates int

	// Trace takes the committed firings of a single run as CSV. If it has a Sync method, as a file has, it is synced
	// before each checkpoint. If it also has Seek and Truncate, a resumed run cuts it back to the checkpoint and goes on from there.
	Trace io.Writer
	// Arrivals takes the token messages of a single run as CSV, in the order in which they arrived. It implies at least 2 LPs.
	Arrivals io.Writer

	// Checkpoint names a file in which to save the work: at the start, at intervals, when the context ends, and at the end.
	// A resumed model saves to its own checkpoint by default.
	Checkpoint string
	// CheckpointEvery is that interval, a minute by default.
	CheckpointEvery time.Duration

	// Progress is told how far the work has come. Calls never overlap, and a single run waits for each, so blocking pauses it.
	Progress func(Progress)
	// ProgressEvery is the least time between two calls of Progress, 100 ms by default.
	ProgressEvery time.Duration
	// Listener takes the token messages of a single run, for a live view of its LPs. It gets none if Arrivals is given.
	Listener Listener
}

// Credentials lets a run into the NATS server that Options.Platform names. No result, error or checkpoint holds a secret.
type Credentials struct {
	Token string
	// File names a NATS .creds file, or one that holds a user's NKey seed.
	File string
	// CA names the certificates to trust, in PEM, in place of the system's. It makes the connection use TLS.
	CA string
	// Cert and Key name the client's own certificate and its key, in PEM.
	Cert, Key string
}

// Progress is how far the work has come.
type Progress struct {
	Fraction float64 // of the whole, or NaN where the end is not known beforehand
	Time     float64 // the committed time of a single run
	Firings  uint64
	// Done and Total count replications, a sweep's points or a comparison's runs. Total is 0 where it is not known.
	Done, Total int
	// Snapshot returns the measures so far, or nil if there are none yet. It is valid during the call only.
	Snapshot func() *Result
	// Work returns what the LPs of a single run have done so far. It is valid during the call only, and nil for other work.
	Work func() Work
}

// The types of a live view, such as the page of "spnsim serve".
type (
	// Listener has the methods Listening() bool, which says at a GVT round whether it wants the token messages of the next,
	// and Arrived([]Arrival) error, which takes them before Options.Progress hears of their round.
	Listener = study.Listener
	// Arrival is a token message as it reached an LP.
	Arrival = wire.Arrival
	// Work is the counts and times of a run under way, in all and for each LP.
	Work = engine.Stats
)

// Option is an option as a message names it: by its Field in this package, or by its Flag on the command line.
type Option = option.Name
