package solve

import (
	"context"
	"errors"

	"github.com/spnsim/spnsim/petri"
)

// DefaultMaxStates is the limit on tangible markings unless Options gives another.
const DefaultMaxStates = 5_000_000

// Options says what to solve for.
type Options struct {
	Until     float64 // the horizon of final and count; NaN or 0 for none
	Warmup    float64 // when count starts counting
	MaxStates int     // 0 for DefaultMaxStates
	All       bool    // also fill in Result.Places and Result.Throughputs
}

// Result holds expected values.
type Result struct {
	States int // tangible markings
	// Probes follows Net.Probes. A first time is the mean given that it ever comes, and NaN if it never does.
	Probes []float64
	// Happens follows Net.Probes: the probability that a first time ever comes, and NaN for other probes.
	Happens []float64
	// Places and Throughputs are the long-run mean of each place and throughput of each transition, given Options.All.
	Places, Throughputs []float64
	Notes               []string
}

// Solve returns the value of each probe of net. A net that is not Markovian or is too large gets a *petri.Error.
func Solve(ctx context.Context, net *petri.Net, options Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}
