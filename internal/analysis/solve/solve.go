package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/memory"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// DefaultMaxStates is the limit on tangible markings unless Options gives another.
const DefaultMaxStates = 5_000_000

// Options says what to solve for.
type Options struct {
	Until     float64 // the horizon of final and count; NaN for none
	Warmup    float64 // when count starts counting
	MaxStates int     // 0 for DefaultMaxStates
	All       bool    // also fill in Result.Places and Result.Throughputs
}

// Result holds expected values.
type Result struct {
	States int // tangible markings
	// Probes follows Net.Probes. A first time is the mean given that it ever comes, and NaN if it never does,
	// or if only derived probes read it.
	Probes []float64
	// Happens follows Net.Probes: the probability that a first time ever comes, and NaN for other probes.
	Happens []float64
	// Places and Throughputs are the long-run mean of each place and throughput of each transition, given Options.All.
	Places, Throughputs []float64
	Notes               []string
}

// Solve returns the value of each probe of net. A net that is not Markovian or is too large gets a *petri.Error.
func Solve(ctx context.Context, net *petri.Net, options Options) (*Result, error) {
	ctx, cancel := memory.Stoppable(ctx)
	defer cancel()
	result, err := solveNet(ctx, net, options)
	if err := cmp.Or(memory.Stopped(ctx), err); err != nil {
		return nil, tooLargeToSolve(err, "solving this net")
	}
	return result, nil
}

func solveNet(ctx context.Context, net *petri.Net, options Options) (*Result, error) {
	if err := options.check(net); err != nil {
		return nil, err
	}
	questions, err := questionsOf(net)
	if err != nil {
		return nil, err
	}
	space, err := explore(ctx, net, cmp.Or(options.MaxStates, DefaultMaxStates))
	if err != nil {
		return nil, err
	}
	s := &solver{space: space, options: options, questions: questions, result: &Result{
		States:  space.chain.size(),
		Probes:  make([]float64, len(net.Probes)),
		Happens: slices.Repeat([]float64{math.NaN()}, len(net.Probes)),
	}}
	s.limit = sync.OnceValues(func() ([]float64, error) {
		s.classes = findClasses(s.chain, s.initial, nil)
		return s.classes.longRun(ctx, s.initial)
	})
	for _, part := range []func(context.Context) error{s.longRun, s.atHorizon, s.firstTimes, s.answerOverTime} {
		if err := part(ctx); err != nil {
			return nil, err
		}
	}
	return s.result, nil
}

func (o Options) check(net *petri.Net) error {
	if o.MaxStates < 0 {
		return refusal(petri.Position{}, fmt.Sprintf("the limit of %d states is negative", o.MaxStates),
			option.Textf("give %v a positive number", option.MaxStates))
	}
	probes := probesOf(net, petri.Final, petri.Count)
	switch {
	case len(probes) == 0:
	case !(o.Until >= 0 && o.Until <= math.MaxFloat64):
		return refusal(petri.Position{}, measureOf(net, probes[0])+" needs a horizon, as it uses final or count",
			option.Textf("give %v, or until under run", option.Until))
	case len(probesOf(net, petri.Count)) > 0 && !(o.Warmup >= 0 && o.Warmup <= o.Until):
		return refusal(petri.Position{}, fmt.Sprintf("the warm-up %v is not between 0 and the horizon %v", o.Warmup, o.Until),
			option.Textf("lower %v or raise %v", option.Warmup, option.Until))
	}
	return nil
}

func refusal(at petri.Position, cause string, remedy option.Text) error {
	return source.ErrorOf(at, option.Plain(cause), remedy)
}

// solver fills in a Result, working out only what the probes ask for.
type solver struct {
	*space
	options   Options
	questions []*question
	result    *Result
	limit     func() ([]float64, error) // the long-run distribution
	classes   *classes                  // set by limit
}

func (s *solver) longRun(ctx context.Context) error {
	means, throughputs := probesOf(s.net, petri.Mean), probesOf(s.net, petri.Throughput)
	if len(means)+len(throughputs) == 0 && !s.options.All {
		return nil
	}
	limit, err := s.limit()
	if err != nil {
		return err
	}
	s.noteClosedClasses(limit)
	s.expect(means, limit)
	if len(throughputs) == 0 && !s.options.All {
		return nil
	}
	firings, err := s.firings(ctx, limit)
	if err != nil {
		return err
	}
	s.count(throughputs, firings)
	if s.options.All {
		s.result.Places = make([]float64, len(s.net.Places))
		s.result.Throughputs = firings
		s.eachMarking(limit, func(marking []int64, share float64) {
			for p, tokens := range marking {
				s.result.Places[p] += share * float64(tokens)
			}
		})
	}
	return nil
}

// noteClosedClasses warns where a long-run value is not what a long simulation would show, or hides all that happens.
func (s *solver) noteClosedClasses(limit []float64) {
	if chance := massIn(s.dead, limit); chance > 0 {
		s.note("the net deadlocks with probability %.6g; long-run values count the marking in which it stops", chance)
	}
	if ends := len(s.classes.closedClasses()); ends > 1 {
		s.note("a run ends up in one of %d separate sets of markings; long-run values are the mean over runs", ends)
	}
}

func (s *solver) atHorizon(ctx context.Context) error {
	finals, counts := probesOf(s.net, petri.Final), probesOf(s.net, petri.Count)
	if len(finals)+len(counts) == 0 {
		return nil
	}
	// Without the limit, the evolution merely has no short cut.
	evolution := newEvolution(s.chain, shortCut(ctx, s.limit))
	stretches := []float64{s.options.Until}
	warmedUp := len(counts) > 0 && s.options.Warmup > 0
	if warmedUp {
		stretches = []float64{s.options.Warmup, s.options.Until - s.options.Warmup}
	}
	last := span{final: s.initial}
	for _, duration := range stretches {
		var err error
		last, err = evolution.advance(ctx, last.final, duration)
		if errors.Is(err, errTooStiff) {
			return tooStiff(option.Until)
		}
		if err != nil {
			return err
		}
	}
	s.expect(finals, last.final)
	s.answerAtHorizon(last.final)
	if len(counts) == 0 {
		return nil
	}
	firings, err := s.firings(ctx, last.time)
	if err != nil {
		return err
	}
	if !warmedUp {
		floats.Add(firings, s.atStart)
	}
	s.count(counts, firings)
	return nil
}

// tooStiff refuses a time that is too long to follow the chain for.
func tooStiff(time any) error {
	return refusal(petri.Position{}, errTooStiff.Error(),
		option.Textf("lower %v, make the fastest transitions immediate, or simulate the net with run", time))
}

// target returns the states in which a first time comes.
func (s *solver) target(probe petri.Probe) []bool {
	if probe.Kind == petri.FirstDeadlock {
		return s.dead
	}
	target := make([]bool, s.chain.size())
	for state := range target {
		s.markings.unpack(int32(state), s.marking)
		target[state] = expr.Eval(probe.Expr, s.marking) != 0
	}
	return target
}

func (s *solver) firstTimes(ctx context.Context) error {
	averaged := make([]bool, len(s.net.Probes))
	for _, measure := range s.net.Measures {
		measure.Value.Vars(func(i int32) { averaged[i] = true })
	}
	for _, i := range probesOf(s.net, petri.First, petri.FirstDeadlock) {
		if !averaged[i] {
			s.result.Probes[i] = math.NaN()
			continue
		}
		first, err := firstPassage(ctx, s.chain, s.initial, s.target(s.net.Probes[i]))
		if err != nil {
			return fmt.Errorf("%s: %w", measureOf(s.net, i), err)
		}
		s.result.Probes[i], s.result.Happens[i] = first.mean, first.chance
		switch name := measureOf(s.net, i); {
		case first.chance == 0:
			s.note("what %s waits for never happens", name)
		case !first.sure:
			s.note("what %s waits for happens with probability %.6g; its mean is over the runs in which it does", name, first.chance)
		case math.IsInf(first.mean, 1):
			s.note("what %s waits for happens in the end, but the mean time is too long to work out", name)
		}
	}
	return nil
}

// expect sets probes to the expected values of their expressions.
func (s *solver) expect(probes []int, distribution []float64) {
	s.eachMarking(distribution, func(marking []int64, chance float64) {
		for _, i := range probes {
			s.result.Probes[i] += chance * expr.Eval(s.net.Probes[i].Expr, marking)
		}
	})
}

// count sets probes to the firings of their transitions.
func (s *solver) count(probes []int, firings []float64) {
	for _, i := range probes {
		s.result.Probes[i] = massOf(s.net.Probes[i].Transitions, firings)
	}
}

func (s *solver) note(format string, args ...any) {
	s.result.Notes = append(s.result.Notes, fmt.Sprintf(format, args...))
}

func probesOf(net *petri.Net, kinds ...petri.ProbeKind) (probes []int) {
	for i, probe := range net.Probes {
		if slices.Contains(kinds, probe.Kind) {
			probes = append(probes, i)
		}
	}
	return probes
}

// measureOf names the first measure that uses a probe, or else the first that derives something from it.
func measureOf(net *petri.Net, probe int) string {
	for _, measure := range net.Measures {
		if reads(measure.Value, probe) {
			return "the measure " + measure.Name
		}
	}
	for _, i := range probesOf(net, petri.Derived) {
		if reads(net.Probes[i].Expr, probe) {
			return measureOf(net, i)
		}
	}
	return "a measure"
}

func reads(e *expr.Expr, probe int) (found bool) {
	e.Vars(func(i int32) { found = found || int(i) == probe })
	return found
}
