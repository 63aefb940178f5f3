package solve

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/petri"
)

// space is the tangible markings that a net can reach, as the states of a chain, numbered breadth first.
type space struct {
	net     *petri.Net
	timed   []timed
	cascade *cascade // nil for a net without immediates
	limits  limits
	budget  budget

	markings *table
	chain    *chain
	initial  []float64 // the distribution at time 0
	dead     []bool    // nothing can fire
	atStart  []float64 // the expected firings of each transition at time 0
	origins  []origin  // kept only while exploring

	marking, next []int64
	key           []byte
}

// origin is the timed firing by which a state was first reached. Its state is -1 for an initial one.
type origin struct{ state, transition int32 }

func explore(ctx context.Context, net *petri.Net, maxStates int) (*space, error) {
	timed, err := timedTransitions(net)
	if err != nil {
		return nil, err
	}
	s := &space{
		net: net, timed: timed, limits: newLimits(maxStates), markings: newTable(), chain: newChain(0),
		marking: naive.Initial(net), atStart: make([]float64, len(net.Transitions)),
	}
	s.budget.then = leastCost(net)
	if len(timed) < len(net.Transitions) {
		s.cascade = newCascade(net, s.limits.ofCascade())
	}
	s.key = pack(s.marking, nil)
	if err := s.settle(ctx, origin{state: -1}, func(_ int32, chance float64) { s.initial = append(s.initial, chance) }); err != nil {
		return nil, err
	}
	if s.cascade != nil {
		s.cascade.count(s.atStart, 1)
	}
	for state, nextLook := int32(0), 64; int(state) < s.markings.size(); state++ {
		if err := s.expand(ctx, state); err != nil {
			return nil, err
		}
		if s.markings.size() >= nextLook {
			if err := s.refuseUnbounded(ctx); err != nil {
				return nil, err
			}
			nextLook = 2 * s.markings.size()
		}
	}
	s.initial = append(s.initial, make([]float64, s.markings.size()-len(s.initial))...)
	s.origins = nil
	s.markings.slots = nil
	return s, nil
}

func (s *space) expand(ctx context.Context, state int32) error {
	dead := true
	err := s.eachFiring(ctx, state, func(t int32, rate float64) error {
		dead = false
		if err := s.fire(t); err != nil {
			return err
		}
		return s.settle(ctx, origin{state, t}, func(to int32, chance float64) { s.chain.add(to, rate*chance) })
	})
	s.dead = push(s.dead, dead)
	s.chain.finishState()
	return err
}

// eachFiring loads a state into s.marking, and visits the timed transitions that can fire there.
func (s *space) eachFiring(ctx context.Context, state int32, visit func(t int32, rate float64) error) error {
	s.markings.unpack(state, s.marking)
	for _, timed := range s.timed {
		rate, err := timed.rate(s.net, s.marking)
		if err != nil {
			return inMarking(s.net, s.marking, err)
		}
		if rate > 0 {
			if err := visit(timed.transition, rate); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// fire packs the marking that t makes of s.marking into s.key.
func (s *space) fire(t int32) (err error) {
	s.next, err = naive.Fire(s.net, s.marking, t, s.next)
	if err != nil {
		return inMarking(s.net, s.marking, err)
	}
	s.key = pack(s.next, s.key)
	return nil
}

// settle visits the states in which the immediates leave the marking s.key, and adds the new ones.
func (s *space) settle(ctx context.Context, from origin, visit func(state int32, chance float64)) error {
	if s.cascade == nil {
		visit(s.markings.number(s.key), 1)
	} else {
		if err := s.cascade.follow(ctx, s.key); err != nil {
			return err
		}
		for _, end := range s.cascade.tangible {
			visit(s.markings.number(s.cascade.markings.key(end)), s.cascade.visits[end])
		}
	}
	for len(s.origins) < s.markings.size() {
		s.origins = push(s.origins, from)
	}
	if excess := s.limits.excess(s.markings, s.chain); excess != "" {
		s.markings.unpack(int32(s.markings.size()-1), s.marking)
		return tooLarge(s.net, "the net has "+excess, s.marking)
	}
	if err := s.budget.afford(s.markings, s.chain); err != nil {
		return tooLargeToSolve(err, fmt.Sprintf("the net has more than %d states, so solving it", s.markings.size()-1))
	}
	return nil
}

// firings returns the expected firings of each transition, given the time spent in each state.
func (s *space) firings(ctx context.Context, times []float64) ([]float64, error) {
	firings := make([]float64, len(s.net.Transitions))
	for state, time := range times {
		if time == 0 {
			continue
		}
		err := s.eachFiring(ctx, int32(state), func(t int32, rate float64) error {
			firings[t] += time * rate
			if s.cascade == nil {
				return nil
			}
			// Cascades are worked out again, since keeping them would take more memory than the chain.
			if err := s.follow(ctx, t); err != nil {
				return err
			}
			s.cascade.count(firings, time*rate)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return firings, nil
}

// follow works out the cascade after t fires in s.marking.
func (s *space) follow(ctx context.Context, t int32) error {
	if err := s.fire(t); err != nil {
		return err
	}
	return s.cascade.follow(ctx, s.key)
}

// eachMarking visits the states of positive weight.
func (s *space) eachMarking(weights []float64, visit func(marking []int64, weight float64)) {
	for state, weight := range weights {
		if weight > 0 {
			s.markings.unpack(int32(state), s.marking)
			visit(s.marking, weight)
		}
	}
}

func inMarking(net *petri.Net, marking []int64, err error) error {
	return fmt.Errorf("in %s: %w", describe(net, marking), err)
}

// describe names a marking by its first marked places.
func describe(net *petri.Net, marking []int64) string {
	const shown = 8
	var parts []string
	for p, tokens := range marking {
		if tokens > 0 && len(parts) <= shown {
			parts = append(parts, fmt.Sprintf("%s=%d", net.PlaceName(int32(p)), tokens))
		}
	}
	if len(parts) == 0 {
		return "the empty marking"
	}
	if len(parts) > shown {
		parts = slices.Replace(parts, shown, len(parts), "...")
	}
	return "the marking " + strings.Join(parts, ", ")
}
