package partition

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/property"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/petri"
)

// instant is a state in the midst of one instant.
type instant struct {
	marking []int64
	// timers lists each transition's running and then its paused timers, oldest first.
	// One from before the instant is -1, and a new one is the argument with which it was drawn.
	timers   [][]int64
	messages [][]int64 // in flight, sorted: the region, and then the tokens for each place
}

func (s instant) key() string {
	var key []byte
	for _, list := range slices.Concat([][]int64{s.marking}, s.timers, s.messages) {
		key = append(key, byte(len(list)))
		for _, x := range list {
			key = binary.AppendVarint(key, x)
		}
	}
	return string(key)
}

// law gives the probability of each state in which the instant can end.
type law map[string]float64

func (a law) equal(b law) bool {
	for key, p := range a {
		if math.Abs(p-b[key]) > 1e-12 {
			return false
		}
	}
	return len(a) == len(b)
}

var (
	errEndless  = errors.New("the immediates loop, or have too many states")
	errSchedule = errors.New("the outcome depends on the schedule")
)

// enumerator finds the law of an instant under every schedule: at any point, any region may fire one of its immediates
// or take any message that is on its way. With a single region, that is the GSPN rule.
type enumerator struct {
	net     *petri.Net
	regions *Regions
	laws    map[string]law // nil while a state is being expanded
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// enumerate starts from the initial marking. That stands for any state after a timed firing, since every region takes
// its part of that firing first.
func enumerate(net *petri.Net, regions *Regions) (law, error) {
	start := instant{marking: naive.Initial(net), timers: make([][]int64, len(net.Transitions))}
	for t := range int32(len(net.Transitions)) {
		if net.RuleOf(t).Timing == petri.Delay {
			start.timers[t] = slices.Repeat([]int64{-1}, int(must(naive.Busy(net, start.marking, t))))
		}
	}
	e := enumerator{net: net, regions: regions, laws: map[string]law{}}
	return e.from(start, 0)
}

func (e *enumerator) from(s instant, depth int) (law, error) {
	key := s.key()
	if known, seen := e.laws[key]; known != nil {
		return known, nil
	} else if seen || depth > 40 || len(e.laws) > 1500 {
		return nil, errEndless
	}
	e.laws[key] = nil
	var agreed law
	for _, outcomes := range e.moves(s) {
		mixed := law{}
		for _, outcome := range outcomes {
			rest, err := e.from(outcome.next, depth+1)
			if err != nil {
				return nil, err
			}
			for end, p := range rest {
				mixed[end] += outcome.chance * p
			}
		}
		if agreed != nil && !agreed.equal(mixed) {
			return nil, errSchedule
		}
		agreed = mixed
	}
	if agreed == nil {
		agreed = law{key: 1}
	}
	e.laws[key] = agreed
	return agreed, nil
}

type outcome struct {
	chance float64
	next   instant
}

// moves returns what a scheduler can do next, each with its random outcomes.
func (e *enumerator) moves(s instant) (moves [][]outcome) {
	for i, message := range s.messages {
		next := instant{slices.Clone(s.marking), s.timers, slices.Delete(slices.Clone(s.messages), i, i+1)}
		for p, tokens := range message[1:] {
			next.marking[p] += tokens
		}
		moves = append(moves, []outcome{{1, e.adjustTimers(next, int32(message[0]))}})
	}
	rivals := make([][]naive.Choice, e.regions.Count)
	for t, r := range e.regions.OfTransition {
		choice := naive.Choice{Transition: int32(t), Weight: must(naive.Weight(e.net, s.marking, int32(t)))}
		if choice.Weight == 0 {
			continue
		}
		if len(rivals[r]) == 0 || e.priority(choice) > e.priority(rivals[r][0]) {
			rivals[r] = []naive.Choice{choice}
		} else if e.priority(choice) == e.priority(rivals[r][0]) {
			rivals[r] = append(rivals[r], choice)
		}
	}
	for _, choices := range rivals {
		total := 0.0
		for _, choice := range choices {
			total += choice.Weight
		}
		var outcomes []outcome
		for _, choice := range choices {
			outcomes = append(outcomes, outcome{choice.Weight / total, e.fire(s, choice.Transition)})
		}
		if outcomes != nil {
			moves = append(moves, outcomes)
		}
	}
	return moves
}

func (e *enumerator) priority(c naive.Choice) int64 { return e.net.RuleOf(c.Transition).Priority }

// fire changes the places of the transition's region, and sends the rest of its effect as messages.
func (e *enumerator) fire(s instant, t int32) instant {
	next := instant{must(naive.Fire(e.net, s.marking, t, nil)), s.timers, slices.Clone(s.messages)}
	home, sent := e.regions.OfTransition[t], make([][]int64, e.regions.Count)
	for p, r := range e.regions.OfPlace {
		if r == home || next.marking[p] == s.marking[p] {
			continue
		}
		if sent[r] == nil {
			sent[r] = append([]int64{int64(r)}, make([]int64, len(s.marking))...)
			next.messages = append(next.messages, sent[r])
		}
		sent[r][1+p], next.marking[p] = next.marking[p]-s.marking[p], s.marking[p]
	}
	slices.SortFunc(next.messages, slices.Compare)
	return e.adjustTimers(next, home)
}

func (e *enumerator) adjustTimers(s instant, region int32) instant {
	s.timers = slices.Clone(s.timers)
	for t, r := range e.regions.OfTransition {
		rule := e.net.RuleOf(int32(t))
		if r != region || rule.Timing != petri.Delay {
			continue
		}
		busy := int(must(naive.Busy(e.net, s.marking, int32(t))))
		if !rule.Age {
			s.timers[t] = s.timers[t][:min(busy, len(s.timers[t]))]
		}
		for len(s.timers[t]) < busy {
			s.timers[t] = append(slices.Clip(s.timers[t]), int64(expr.Eval(rule.Delay.Args[0], s.marking)))
		}
	}
	return s
}

func whole(net *petri.Net) *Regions {
	return &Regions{1, make([]int32, len(net.Places)), make([]int32, len(net.Transitions))}
}

// TestRegionsFollowTheGSPNRule compares the joint law of the final marking and the surviving timers.
func TestRegionsFollowTheGSPNRule(t *testing.T) {
	compared, telling := 0, 0
	nets := property.Check(t, 20_000, func(t *property.T) {
		net := loggedWildNet(t)
		want, err := enumerate(net, whole(net))
		if err != nil {
			return
		}
		regions := Split(net)
		got, err := enumerate(net, regions)
		if errors.Is(err, errEndless) {
			return
		}
		if err != nil || !got.equal(want) {
			t.Fatalf("the law differs from that of the whole net (%v)", err)
		}
		compared++
		if slices.Min(regions.OfTransition) != slices.Max(regions.OfTransition) && len(want) > 1 {
			telling++
		}
	})
	t.Logf("compared %d nets; %d had transitions in several regions and a random outcome", compared, telling)
	if compared < nets*7/10 || telling < nets/15 {
		t.Error("too few nets put the rule to the test")
	}
}

// The enumeration must be able to fail: regions made from reads alone change the law of some nets.
func TestReadsAloneAreNotEnough(t *testing.T) {
	for seed := range uint64(2000) {
		net := property.FromSeed(seed, wildNet)
		timed := *net
		timed.Rules = slices.Clone(net.Rules)
		for r := range timed.Rules {
			timed.Rules[r].Timing = petri.Rate
		}
		if _, err := enumerate(net, Split(&timed)); errors.Is(err, errSchedule) {
			return
		}
	}
	t.Error("no net told the weaker rule from the GSPN rule")
}

func TestTransitionsSeeOnlyTheirRegion(t *testing.T) {
	property.Check(t, 3000, func(t *property.T) {
		net := loggedWildNet(t)
		regions, marking := Split(net), naive.Initial(net)
		for tr, home := range regions.OfTransition {
			for shift := range int64(3) {
				other := slices.Clone(marking)
				for p, r := range regions.OfPlace {
					if r != home {
						other[p] = min(shift, net.Places[p].Capacity)
					}
				}
				if !slices.Equal(behaviour(net, marking, int32(tr)), behaviour(net, other, int32(tr))) {
					t.Fatalf("t%d depends on a place of another region", tr)
				}
			}
		}
	})
}

// behaviour lists all that a transition makes of a marking.
func behaviour(net *petri.Net, marking []int64, t int32) []float64 {
	degree := must(naive.Degree(net, marking, t))
	seen := []float64{float64(degree), must(naive.Rate(net, marking, t)), must(naive.Weight(net, marking, t))}
	for _, arg := range net.RuleOf(t).Delay.Args {
		seen = append(seen, expr.Eval(arg, marking))
	}
	if degree > 0 {
		for p, tokens := range must(naive.Fire(net, marking, t, nil)) {
			seen = append(seen, float64(tokens-marking[p]))
		}
	}
	return seen
}
