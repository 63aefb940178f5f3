package naive

import (
	"math"

	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// Probe returns the value of each of net.Probes on a trace that runs to until. A first time that never comes is NaN,
// as is a derived probe, which observes nothing itself.
// Firings at exactly warmup are counted only if it is 0.
func Probe(net *petri.Net, firings []commit.Firing, warmup, until float64) ([]float64, error) {
	values := make([]float64, len(net.Probes))
	for i, probe := range net.Probes {
		if probe.Kind == petri.First || probe.Kind == petri.FirstDeadlock || probe.Kind == petri.Derived {
			values[i] = math.NaN()
		}
	}
	marking := Initial(net)
	now := 0.0
	// rest looks at a marking in which time passes from now to end.
	rest := func(end float64) {
		for i, probe := range net.Probes {
			switch {
			case probe.Kind == petri.Mean && end > warmup:
				values[i] += expr.Eval(probe.Expr, marking) * (end - max(now, warmup)) / (until - warmup)
			case probe.Kind == petri.Final:
				values[i] = expr.Eval(probe.Expr, marking)
			case probe.Kind == petri.First && math.IsNaN(values[i]) && expr.Eval(probe.Expr, marking) != 0:
				values[i] = now
			}
		}
	}
	counts := make([]float64, len(net.Transitions))
	for _, firing := range firings {
		if firing.Time > now {
			rest(firing.Time)
			now = firing.Time
		}
		if now > warmup || warmup == 0 {
			counts[firing.Transition]++
		}
		var err error
		marking, err = Fire(net, marking, firing.Transition, nil)
		if err != nil {
			return nil, err
		}
	}
	rest(until)
	dead, err := Dead(net, marking)
	for i, probe := range net.Probes {
		for _, t := range probe.Transitions {
			values[i] += counts[t]
		}
		if probe.Kind == petri.Throughput {
			values[i] /= until - warmup
		}
		if probe.Kind == petri.FirstDeadlock && dead {
			values[i] = now
		}
	}
	return values, err
}
