package forecast

import (
	"fmt"
	"strings"
)

// Forecaster follows one channel. It need not be safe for concurrent use.
type Forecaster interface {
	// Observe takes a message's timestamp less that of the message before it,
	// which is negative for a straggler. The built-in forecasters ignore a
	// delta that is not finite.
	Observe(delta float64)
	// Forecast returns the next delta that is expected, and a confidence in
	// [0, 1). It changes nothing. Both are 0 before the first observation.
	Forecast() (delta, confidence float64)
}

// Metered is a Forecaster that reports its own cost, which modelled machines
// charge to its LP. Every built-in forecaster is one.
type Metered interface {
	Forecaster
	// Work returns the cost of all calls so far, in simulation steps. It is
	// counted and not timed, so that a modelled run repeats exactly.
	Work() float64
}

// Names returns the names that [New] accepts.
func Names() []string { return []string{"mean", "smoothing", "median", "arima"} }

// New returns a built-in forecaster that has observed nothing.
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
