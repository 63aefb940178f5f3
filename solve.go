package spnsim

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/solve"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/lint"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// Solution is the exact answer for a net.
type Solution struct {
	Net, Scenario string
	States        int // tangible markings
	Measures      []Exact
	// Places holds long-run means and Transitions long-run throughputs, given Options.All or a net without measures.
	Places, Transitions []Exact
	Notes               []string
	Warnings            []string // the model's
	Seconds             float64
}

// Exact is an expected value. It is NaN if it is not finite.
type Exact struct {
	Name  string
	Value float64
	// Happens is the probability that a first(...) ever happens; Value is the mean given that it does. It is NaN for all else.
	Happens float64
}

// Solve gives the exact answer for a small net of exponential and immediate transitions. The values of mean, prob and
// throughput are those of the long run; final and count use the horizon.
// A comparison over first or final is a probability, as in Run; one that cannot be solved is refused.
// Of the options it reads Scenario, Set, Measures, Until, Warmup, All and MaxStates. If the context ends, that is an error.
func Solve(ctx context.Context, model *Model, options Options) (*Solution, error) {
	task, err := newTask(model, options)
	if err != nil {
		return nil, err
	}
	if options.MaxStates < 0 {
		return nil, engine.Refuse("give 1 or more", "%v is %d", option.MaxStates, options.MaxStates)
	}
	settings := task.Settings
	net, err := model.parsed.Bind(settings.Binding())
	if err != nil {
		return nil, err
	}
	began := time.Now()
	until := *cmp.Or(settings.Until, net.Run.Until, new(math.NaN()))
	warmup, notes := settings.FixedWarmup(net, until)
	if !slices.ContainsFunc(net.Probes, func(p petri.Probe) bool { return p.Kind == petri.Count }) {
		notes = nil // nothing else depends on the warm-up
	}
	exact, err := solve.Solve(ctx, net, solve.Options{
		Until: until, Warmup: warmup, MaxStates: options.MaxStates, All: settings.All || len(net.Measures) == 0,
	})
	if err != nil {
		return nil, err
	}
	s := &Solution{
		Net: net.Name, Scenario: net.Scenario, States: exact.States, Warnings: model.Warnings,
		Notes: append(option.Strings(notes, nil), exact.Notes...), Seconds: time.Since(began).Seconds(),
	}
	for _, slip := range lint.Slips(net) {
		s.Notes = append(s.Notes, slip.String())
	}
	for _, m := range net.Measures {
		value := Exact{m.Name, finiteOrNaN(expr.Eval(m.Value, exact.Probes)), math.NaN()}
		if m.Value.Op == expr.Var {
			value.Happens = exact.Happens[m.Value.Index]
		}
		s.Measures = append(s.Measures, value)
	}
	for p, mean := range exact.Places {
		s.Places = append(s.Places, Exact{net.PlaceName(int32(p)), mean, math.NaN()})
	}
	for t, throughput := range exact.Throughputs {
		s.Transitions = append(s.Transitions, Exact{net.TransitionName(int32(t)), throughput, math.NaN()})
	}
	return s, nil
}
