package forecast

import (
	"fmt"
	"strings"
)

// Forecaster follows one channel. It need not be safe for concurrent use.
// It sees messages that are later cancelled, no antimessages, and no rollbacks.
type Forecaster interface {
	// Observe takes a message's timestamp less that of the message before it,
	// which is negative for a straggler. The built-in forecasters ignore a
	// delta that is not finite.
	Observe(delta float64)
	// Forecast returns the next delta that is expected, and a confidence in
	// [0, 1), which is also the highest probability with which PADOC blocks for
	// the channel. It changes nothing. Both are 0 before the first observation.
	//
	// PADOC calls it once after each Observe. It does not block on a delta that
	// is not finite, and brings a confidence into its range.
	Forecast() (delta, confidence float64)
}

// Metered is a Forecaster that reports its own cost, which modelled machines
// charge to its LP. Every built-in forecaster is one. Any other runs there for
// nothing, which flatters it in a comparison.
type Metered interface {
	Forecaster
	// Work returns the cost of all calls so far, in simulation steps. It is
	// counted and not timed, so that a modelled run repeats exactly.
	Work() float64
}

// Names returns the names that [New] accepts.
func Names() []string { return []string{"mean", "smoothing", "median", "arima"} }

// New returns a built-in forecaster that has observed nothing. The only error
// is a name that is not among these:
//
//   - mean: the mean of all deltas
//   - smoothing: exponential smoothing, whose factor is refitted now and then
//   - median: the mean times median/mean, a ratio that is refitted now and then
//   - arima: a Box-Jenkins model of the last 256 deltas, rebuilt now and then
func New(name string) (Forecaster, error) {
	switch name {
	case "mean":
		return &mean{}, nil
	case "smoothing":
		return &smoothing{factor: firstFactor}, nil
	case "median":
		return &median{ratio: 1}, nil
	case "arima":
		return &boxJenkins{}, nil
	}
	return nil, fmt.Errorf("unknown forecaster %q: use one of %s", name, strings.Join(Names(), ", "))
}
