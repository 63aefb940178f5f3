package solve

import (
	"context"
	"fmt"

	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/petri"
)

// cascade is what the immediates do from one marking until time can pass: a small chain of its own, whose rates are
// the chances of each choice, so that the time spent in a vanishing marking is the number of visits to it.
type cascade struct {
	net    *petri.Net
	limits limits
	budget budget

	markings *table
	chain    *chain
	choices  []choice
	tangible []int32
	// visits is, by marking, the expected visits if it is vanishing, and the chance of ending there if it is tangible.
	visits []float64

	marking, next []int64
	key           []byte
	enabled       []naive.Choice
}

type choice struct {
	marking, transition int32
	chance              float64
}

func newCascade(net *petri.Net, limits limits) *cascade {
	return &cascade{net: net, limits: limits, budget: budget{then: cascadeCost},
		markings: newTable(), chain: newChain(0), marking: make([]int64, len(net.Places))}
}

// follow works out the cascade from a packed marking.
func (c *cascade) follow(ctx context.Context, key []byte) error {
	c.markings.clear()
	c.chain.clear()
	c.choices, c.tangible = c.choices[:0], c.tangible[:0]
	c.markings.number(key)
	for from := int32(0); int(from) < c.markings.size(); from++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := c.expand(from); err != nil {
			return err
		}
	}
	c.visits = append(c.visits[:0], make([]float64, c.markings.size())...)
	c.visits[0] = 1
	if len(c.choices) == 0 {
		return nil
	}
	d := findClasses(c.chain, c.visits, nil)
	for _, choice := range c.choices {
		if d.closed[d.class[choice.marking]] {
			c.markings.unpack(choice.marking, c.marking)
			return fmt.Errorf("time stops in %s: %s is in a loop of immediates with no way out; give the loop an exit or a delay",
				describe(c.net, c.marking), c.net.TransitionName(choice.transition))
		}
	}
	var err error
	c.visits, err = d.absorb(ctx, c.visits)
	return err
}

func (c *cascade) expand(from int32) (err error) {
	c.markings.unpack(from, c.marking)
	c.enabled, err = naive.Immediates(c.net, c.marking, c.enabled)
	if err != nil {
		return inMarking(c.net, c.marking, err)
	}
	if len(c.enabled) == 0 {
		c.tangible = append(c.tangible, from)
	}
	total := 0.0
	for _, enabled := range c.enabled {
		total += enabled.Weight
	}
	for _, enabled := range c.enabled {
		c.next, err = naive.Fire(c.net, c.marking, enabled.Transition, c.next)
		if err != nil {
			return inMarking(c.net, c.marking, err)
		}
		c.key = pack(c.next, c.key)
		c.chain.add(c.markings.number(c.key), enabled.Weight/total)
		c.choices = push(c.choices, choice{from, enabled.Transition, enabled.Weight / total})
		if excess := c.limits.excess(c.markings, c.chain); excess != "" {
			cause := fmt.Sprintf("immediates such as %s lead to %s while no time passes", c.net.TransitionName(enabled.Transition), excess)
			return tooLarge(c.net, cause, c.next)
		}
	}
	c.chain.finishState()
	return c.budget.afford(c.markings, c.chain)
}

// count adds the expected firings of each immediate in that many cascades.
func (c *cascade) count(firings []float64, cascades float64) {
	for _, choice := range c.choices {
		firings[choice.transition] += cascades * c.visits[choice.marking] * choice.chance
	}
}
