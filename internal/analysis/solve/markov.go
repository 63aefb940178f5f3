package solve

import (
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/lint"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/petri"
)

// timed is a transition that fires at a rate.
type timed struct {
	transition int32
	perServer  float64 // the rate of each exponential timer; 0 for a rate transition
}

// timedTransitions returns the transitions that are not immediate, or refuses the first that is not Markovian.
func timedTransitions(net *petri.Net) ([]timed, error) {
	var list []timed
	for t := range int32(len(net.Transitions)) {
		switch net.RuleOf(t).Timing {
		case petri.Rate:
			list = append(list, timed{transition: t})
		case petri.Delay:
			rate, err := timerRate(net, t)
			if err != nil {
				return nil, err
			}
			list = append(list, timed{t, rate})
		}
	}
	return list, nil
}

func timerRate(net *petri.Net, t int32) (float64, error) {
	name, delay := net.TransitionName(t), net.RuleOf(t).Delay
	refuse := func(remedy, format string, args ...any) (float64, error) {
		return 0, &petri.Error{Position: net.TransitionPosition(t), Cause: fmt.Sprintf(format, args...), Remedy: remedy}
	}
	if slices.ContainsFunc((*unfold.Net)(net).BareExps(), func(found unfold.BareExp) bool { return found.Transition == t }) {
		return refuse(lint.ExpRemedy, "exp(x) in the delay of %s is the number e^x, and solve takes no fixed delay", name)
	}
	if delay.Law != petri.ExponentialRate && delay.Law != petri.ExponentialMean {
		return refuse("simulate the net with run",
			"the delay of %s is %v, and solve takes only exponential and immediate transitions", name, delay.Law)
	}
	rate, constant := delay.Args[0].Constant()
	if !constant {
		return refuse("give it a rate, which follows the marking, or simulate the net with run",
			"the exponential delay of %s reads the marking, and a timer keeps what it drew, which solve cannot follow", name)
	}
	if delay.Law == petri.ExponentialMean {
		rate = 1 / rate
	}
	if !(rate > 0 && rate <= math.MaxFloat64) {
		return refuse("give it a positive, finite rate or mean",
			"the exponential delay of %s has rate %v", name, rate)
	}
	return rate, nil
}

func (t timed) rate(net *petri.Net, marking []int64) (float64, error) {
	if t.perServer == 0 {
		return naive.Rate(net, marking, t.transition)
	}
	busy, err := naive.Busy(net, marking, t.transition)
	return t.perServer * float64(busy), err
}
