package naive

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// ErrTooManyFirings says that Simulate reached its limit before the horizon.
var ErrTooManyFirings = errors.New("too many firings")

// Simulate returns the firings of one trajectory up to and including the time until. After an error, it returns those so far.
// Its random numbers are not the engine's, so the two agree in law only.
func Simulate(net *petri.Net, seed uint64, until float64, maxFirings int) ([]commit.Firing, error) {
	rng := rand.New(rand.NewPCG(seed, 0x6e61697665))
	w, err := newWorld(net, func(law petri.Law, args []float64) float64 { return sample(rng, law, args) })
	var firings []commit.Firing
	for err == nil {
		var choices []Choice
		choices, err = w.advance(rng)
		if err != nil {
			break
		}
		if len(choices) == 0 || w.now > until {
			return firings, nil
		}
		if len(firings) == maxFirings {
			return firings, ErrTooManyFirings
		}
		t := pick(rng, choices)
		if due := w.dueNow(t); len(due) > 0 {
			w.spend(t, due[rng.IntN(len(due))])
		}
		firings = append(firings, commit.Firing{Time: w.now, Transition: t})
		err = w.fire(t)
	}
	return firings, fmt.Errorf("at time %v: %w", w.now, err)
}

// advance moves the time to the next firing, and returns the candidates for it: none in a deadlock.
func (w *world) advance(rng *rand.Rand) ([]Choice, error) {
	if choices, err := Immediates(w.net, w.marking, nil); len(choices) > 0 || err != nil {
		return choices, err
	}
	var racing []Choice
	nextTimer := math.Inf(1)
	for t := range int32(len(w.timers)) {
		rate, err := Rate(w.net, w.marking, t)
		if err != nil {
			return nil, err
		}
		if rate > 0 {
			racing = append(racing, Choice{t, rate})
		}
		for _, due := range w.timers[t].due {
			nextTimer = min(nextTimer, due)
		}
	}
	// Rates have no memory, so their race is drawn afresh after every firing.
	if len(racing) > 0 {
		end := w.after(rng.ExpFloat64() / total(racing))
		if end < nextTimer {
			w.now = end
			return racing, nil
		}
	}
	w.now = nextTimer
	var tied []Choice
	for t := range int32(len(w.timers)) {
		for range w.dueNow(t) {
			tied = compete(w.net, tied, Choice{t, expr.Eval(w.net.RuleOf(t).Weight, w.marking)})
		}
	}
	return tied, nil
}

// dueNow returns which timers of t end now.
func (w *world) dueNow(t int32) (timers []int) {
	for i, due := range w.timers[t].due {
		if due == w.now {
			timers = append(timers, i)
		}
	}
	return timers
}

func total(choices []Choice) (sum float64) {
	for _, choice := range choices {
		sum += choice.Weight
	}
	return sum
}

func pick(rng *rand.Rand, choices []Choice) int32 {
	left := rng.Float64() * total(choices)
	for _, choice := range choices {
		left -= choice.Weight
		if left < 0 {
			return choice.Transition
		}
	}
	return choices[len(choices)-1].Transition
}
