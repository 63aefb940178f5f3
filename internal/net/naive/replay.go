package naive

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/petri"
)

// Replay checks that a trace, which starts at time 0 and ends with a whole instant, is legal under the firing rule.
//
// It holds deterministic timers to their exact ends; a random one may end at any time. An engine may reorder the
// immediates of independent regions, so priority among immediates is checked only where they read a common place.
func Replay(net *petri.Net, firings []commit.Firing) error {
	w, err := newWorld(net, func(law petri.Law, args []float64) float64 {
		if law == petri.Deterministic {
			return args[0]
		}
		return math.NaN()
	})
	if err != nil {
		return err
	}
	for i, firing := range firings {
		if firing.Transition < 0 || int(firing.Transition) >= len(net.Transitions) {
			return fmt.Errorf("firing %d: there is no transition %d", i+1, firing.Transition)
		}
		if err := w.replay(firing); err != nil {
			return fmt.Errorf("firing %d, %s at time %v: %w", i+1, net.TransitionName(firing.Transition), firing.Time, err)
		}
	}
	if err := w.checkQuietBefore(w.after(0)); err != nil {
		return fmt.Errorf("after the last firing, at time %v: %w", w.now, err)
	}
	return nil
}

func (w *world) replay(firing commit.Firing) error {
	t := firing.Transition
	timing := w.net.RuleOf(t).Timing
	if !(firing.Time >= w.now) {
		return fmt.Errorf("time runs back from %v", w.now)
	}
	if timing != petri.Immediate && firing.Time == 0 {
		return errors.New("no time has passed")
	}
	if timing != petri.Immediate || firing.Time > w.now {
		if err := w.checkQuietBefore(firing.Time); err != nil {
			return err
		}
	}
	w.now = firing.Time
	can, err := canFire(w.net, w.marking, t)
	switch {
	case err != nil:
	case !can:
		err = errors.New("it is not enabled")
	case timing == petri.Immediate:
		err = w.checkPriority(t)
	case timing == petri.Delay:
		err = w.spendDue(t)
	}
	if err != nil {
		return err
	}
	return w.fire(t)
}

// checkQuietBefore checks that nothing has to fire before a timed firing at the given time.
func (w *world) checkQuietBefore(time float64) error {
	choices, err := Immediates(w.net, w.marking, nil)
	if err != nil {
		return err
	}
	if len(choices) > 0 {
		return fmt.Errorf("the immediate %s is still enabled", w.net.TransitionName(choices[0].Transition))
	}
	for t, own := range w.timers {
		for _, due := range own.due {
			if due < time {
				return fmt.Errorf("%s is overdue since %v", w.net.TransitionName(int32(t)), due)
			}
		}
	}
	return nil
}

// checkPriority checks that no rival of the immediate t outranks it.
func (w *world) checkPriority(t int32) error {
	for rival := range int32(len(w.net.Transitions)) {
		if !w.outranks(rival, t) {
			continue
		}
		weight, err := Weight(w.net, w.marking, rival)
		if err != nil {
			return err
		}
		if weight == 0 {
			continue
		}
		own := reads(w.net, t)
		if slices.ContainsFunc(reads(w.net, rival), func(p int32) bool { return slices.Contains(own, p) }) {
			return fmt.Errorf("%s is enabled and has a higher priority", w.net.TransitionName(rival))
		}
	}
	return nil
}

func (w *world) outranks(rival, t int32) bool {
	return w.net.RuleOf(rival).Priority > w.net.RuleOf(t).Priority
}

// reads returns the places that decide whether the immediate t fires, and what it does.
func reads(net *petri.Net, t int32) (places []int32) {
	add := func(p int32) { places = append(places, p) }
	for _, arc := range net.ArcsOf(t) {
		if arc.Kind != petri.Out {
			add(arc.Place)
		}
		arc.Expr.Vars(add)
	}
	net.RuleOf(t).Guard.Vars(add)
	net.RuleOf(t).Weight.Vars(add)
	return places
}

// spendDue spends a timer of t that may end now.
func (w *world) spendDue(t int32) error {
	for rival := range int32(len(w.timers)) {
		if w.outranks(rival, t) && len(w.dueNow(rival)) > 0 {
			return fmt.Errorf("%s is due too and has a higher priority", w.net.TransitionName(rival))
		}
	}
	due := w.timers[t].due
	ending := w.dueNow(t)
	if len(ending) == 0 {
		unknown := slices.IndexFunc(due, math.IsNaN)
		if unknown < 0 {
			return fmt.Errorf("its first timer ends at %v", slices.Min(due))
		}
		ending = []int{unknown}
	}
	// Where timers that end together have another between them, the trace does not tell which was spent,
	// and so which is now the youngest.
	if first, last := ending[0], ending[len(ending)-1]; last-first >= len(ending) {
		for i := first; i <= last; i++ {
			due[i] = math.NaN()
		}
	}
	w.spend(t, ending[0])
	return nil
}
