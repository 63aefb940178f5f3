package naive

import (
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

// maxTimers keeps a transition with infinitely many servers from using up the memory.
const maxTimers = 1 << 20

// timers are those of one delay transition, oldest first.
// The youngest is paused first and the oldest resumed first, so every paused timer is younger than every running one.
type timers struct {
	due    []float64 // when each running timer ends
	paused []float64 // what remains of each paused one
}

// world is a marking with its timers.
type world struct {
	net     *petri.Net
	now     float64
	marking []int64
	timers  []timers
	// draw returns a delay, or NaN for one that is not known.
	draw func(law petri.Law, args []float64) float64
}

func newWorld(net *petri.Net, draw func(petri.Law, []float64) float64) (*world, error) {
	w := &world{net: net, marking: Initial(net), timers: make([]timers, len(net.Transitions)), draw: draw}
	return w, w.adjustTimers()
}

// fire moves the tokens. The caller has spent the transition's timer.
func (w *world) fire(t int32) (err error) {
	w.marking, err = Fire(w.net, w.marking, t, nil)
	if err != nil {
		return err
	}
	return w.adjustTimers()
}

func (w *world) spend(t int32, timer int) {
	w.timers[t].due = slices.Delete(w.timers[t].due, timer, timer+1)
}

// adjustTimers gives each busy server one running timer.
func (w *world) adjustTimers() error {
	for t := range int32(len(w.timers)) {
		rule := w.net.RuleOf(t)
		own := &w.timers[t]
		if rule.Timing != petri.Delay {
			continue
		}
		busy, err := Busy(w.net, w.marking, t)
		if err != nil {
			return err
		}
		if busy > maxTimers {
			return fmt.Errorf("%s needs more than %d timers", w.net.TransitionName(t), maxTimers)
		}
		for len(own.due) > int(busy) {
			last := len(own.due) - 1
			if rule.Age {
				own.paused = slices.Insert(own.paused, 0, own.due[last]-w.now)
			}
			own.due = own.due[:last]
		}
		for len(own.due) < int(busy) {
			delay, err := w.nextDelay(t)
			if err != nil {
				return err
			}
			own.due = append(own.due, w.after(delay))
		}
	}
	return nil
}

// nextDelay resumes the oldest paused timer of t, or else draws.
func (w *world) nextDelay(t int32) (float64, error) {
	if own := &w.timers[t]; len(own.paused) > 0 {
		remains := own.paused[0]
		own.paused = own.paused[1:]
		return remains, nil
	}
	delay := w.net.RuleOf(t).Delay
	args := slice.Map(delay.Args, func(arg *expr.Expr) float64 { return expr.Eval(arg, w.marking) })
	if err := delay.Law.Check(args); err != nil {
		return 0, fmt.Errorf("%s: %w", w.net.TransitionName(t), err)
	}
	return w.draw(delay.Law, args), nil
}

// after returns when a delay that starts now ends, which is always later than now.
func (w *world) after(delay float64) float64 {
	return max(w.now+delay, math.Nextafter(w.now, math.Inf(1)))
}
