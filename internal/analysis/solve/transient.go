package solve

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spnsim/spnsim/internal/support/slice"
)

const (
	// Uniformisation may visit maxVisits edges and states, or take minSteps steps if that is more.
	maxVisits, minSteps = 1e11, 20_000
	// negligible is the probability, relative to the largest, at which a Poisson distribution is cut off.
	negligible = 1e-40
	// tiny probabilities are dropped, as arithmetic on subnormal numbers is slow.
	tiny = 1e-150
)

var errTooStiff = errors.New("the horizon is too long for the fastest rates, and the net has not settled before it")

// evolution follows a distribution through time by uniformisation (Jensen 1953): the chain takes a step, perhaps
// on the spot, at each tick of one Poisson clock.
type evolution struct {
	chain    *chain
	tickRate float64   // the rate of that clock
	stay     []float64 // the chance of a step on the spot
	// limit returns the long-run distribution, or nil if it cannot be had. It is asked only on a long way.
	limit func() []float64
}

// span is what a distribution does in a stretch of time.
type span struct {
	final []float64 // the distribution at its end
	time  []float64 // the time spent in each state
}

func newEvolution(c *chain, limit func() []float64) *evolution {
	stay := c.exitRates()
	// A rate above the fastest state's lets every state stay, so the steps are not periodic.
	tickRate := 1.05 * slices.Max(stay)
	if tickRate == 0 {
		tickRate = 1
	}
	for i, exit := range stay {
		stay[i] = 1 - exit/tickRate
	}
	return &evolution{chain: c, tickRate: tickRate, stay: stay, limit: limit}
}

// advance follows from for a duration.
func (v *evolution) advance(ctx context.Context, from []float64, duration float64) (span, error) {
	n := float64(len(from))
	stepCost := float64(len(from) + len(v.chain.to))
	steps := max(maxVisits/stepCost, minSteps)
	if len(from) <= maxSquared {
		// Steps go on, in the hope of settling, for as long as squaring would take.
		steps = max(n*n*n*min(math.Log2(1+v.tickRate*duration), 60)/2/stepCost, 2000)
	}
	s, err := v.uniformise(ctx, from, duration, int(steps))
	if errors.Is(err, errTooStiff) && len(from) <= maxSquared {
		return v.square(ctx, from, duration)
	}
	return s, err
}

func (v *evolution) uniformise(ctx context.Context, from []float64, duration float64, maxSteps int) (span, error) {
	ticks := poisson{first: math.MaxInt}
	if mean := v.tickRate * duration; mean < 2*float64(maxSteps) {
		ticks = newPoisson(mean)
	}
	s := span{final: make([]float64, len(from)), time: make([]float64, len(from))}
	now, next := slices.Clone(from), make([]float64, len(from))
	for k := 0; ticks.atLeast(k) > 0; k++ {
		if err := ctx.Err(); err != nil {
			return span{}, err
		}
		if k >= 512 && k%64 == 0 && v.settled(now) {
			floats.AddScaled(s.final, ticks.atLeast(k), v.limit())
			floats.AddScaled(s.time, max(duration-slice.Sum(s.time), 0), v.limit())
			break
		}
		if k > maxSteps && k < ticks.first {
			return span{}, errTooStiff
		}
		if chance := ticks.exactly(k); chance > 0 {
			floats.AddScaled(s.final, chance, now)
		}
		floats.AddScaled(s.time, ticks.atLeast(k+1)/v.tickRate, now)
		v.step(now, next)
		now, next = next, now
	}
	return s, nil
}

func (v *evolution) step(now, next []float64) {
	// Rounding would let the total drift over millions of steps.
	scale := 1 / floats.Sum(now)
	clear(next)
	for i, p := range now {
		if p < tiny {
			continue
		}
		next[i] += p * scale * v.stay[i]
		p *= scale / v.tickRate
		targets, rates := v.chain.edges(int32(i))
		for e, to := range targets {
			next[to] += p * rates[e]
		}
	}
}

// settled reports whether p has reached the long-run distribution. It compares with that, and not with the step before,
// which a slow drift would pass.
func (v *evolution) settled(p []float64) bool {
	limit := v.limit()
	for i, want := range limit {
		if math.Abs(p[i]-want) > 2.5*agreement*want+1e-30 {
			return false
		}
	}
	return limit != nil
}

// poisson is a Poisson distribution without its negligible tails.
type poisson struct {
	first        int
	chance, tail []float64 // of exactly, and of at least, first+i
}

func newPoisson(mean float64) poisson {
	p := poisson{first: int(mean), chance: []float64{1}}
	for weight := 1.0; p.first > 0 && weight > negligible; p.first-- {
		weight *= float64(p.first) / mean
		p.chance = append(p.chance, weight)
	}
	slices.Reverse(p.chance)
	for weight := 1.0; weight > negligible; {
		weight *= mean / float64(p.first+len(p.chance))
		p.chance = append(p.chance, weight)
	}
	floats.Scale(1/slice.Sum(p.chance), p.chance)
	p.tail = slices.Clone(p.chance)
	for i := len(p.tail) - 2; i >= 0; i-- {
		p.tail[i] += p.tail[i+1]
	}
	return p
}

func (p poisson) exactly(k int) float64 {
	if k < p.first || k-p.first >= len(p.chance) {
		return 0
	}
	return p.chance[k-p.first]
}

func (p poisson) atLeast(k int) float64 {
	switch {
	case k <= p.first:
		return 1
	case k-p.first >= len(p.tail):
		return 0
	}
	return p.tail[k-p.first]
}
