package lint

import (
	"fmt"
	"slices"

	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/petri"
)

// Slips returns those warnings of Check by which a run would give a plausible answer to another question than was meant.
// It is cheap enough for every run: most nets cost a look at their rules, and a large one a few passes over its arcs.
func Slips(net *petri.Net) []Warning {
	c := &checker{net: net, folded: map[foldKey]*finding{}, perKind: map[string]int{}}
	c.checkSlips()
	return c.warnings()
}

func (c *checker) checkSlips() {
	for _, found := range (*unfold.Net)(c.net).BareExps() {
		c.warnAt(found.At, BareExp, "", transition(found.Transition), func(name string) string {
			if c.net.RuleOf(found.Transition).Timing == petri.Rate {
				return "exp(x) in the rate of " + name + " is the number e^x, not a distribution; " +
					"a rate gives exponential times already, so write `rate: x`"
			}
			return "exp(x) in the delay of " + name + " is the number e^x, so the delay is not random; " + ExpRemedy +
				", or deterministic(...) around a delay that is meant to be fixed"
		})
	}
	c.checkTimeouts()
}

// ExpRemedy is what to write in place of `delay: exp(x)`.
const ExpRemedy = "write exponential(rate=x) or exponential(mean=x)"

// checkTimeouts warns where a rival takes a token from under one of several timers. The newest timer is then lost,
// whereas the author most likely thinks of each token as having its own, and of the oldest as leaving.
func (c *checker) checkTimeouts() {
	if !slices.ContainsFunc(c.net.Rules, hasDistinctTimers) {
		return
	}
	f := newFlows(c.net)
	warned := map[petri.Position]bool{} // one member speaks for its entry, which spares the work on a large family
	for t := range c.transitions() {
		if !hasDistinctTimers(*c.net.RuleOf(t)) || len(warned) > 0 && warned[c.net.TransitionPosition(t)] {
			continue
		}
		if p, rival, found := f.rivalOf(t); found && f.timersMayDiffer(t) {
			c.warn(Timeout, "", transition(t), func(name string) string { return c.describeTimeout(name, t, p, rival) })
			warned[c.net.TransitionPosition(t)] = true
		}
	}
}

func (c *checker) describeTimeout(name string, t, p, rival int32) string {
	place := c.net.PlaceName(p)
	text := fmt.Sprintf("when %s takes a token from %s, %s loses its newest timer, which is right only if the newest token leaves; ",
		c.net.TransitionName(rival), place, name)
	if rule := c.net.RuleOf(t); fixedDelay(c.net, t) == 0 || rule.Servers != petri.Infinite {
		return text + "for another order, give each token a place and a timer of its own, in a family (see Time-outs in docs/net-format.md)"
	}
	return text + fmt.Sprintf("if the oldest does, give a new place Timers a token whenever %[1]s gets one, move the delay and servers "+
		"to a new transition with `in: Timers`, and make %[2]s immediate with `guard: %[1]s > Timers`", place, name)
}

// hasDistinctTimers reports whether a rule runs several timers, of which it matters which is lost.
func hasDistinctTimers(rule petri.Rule) bool {
	if rule.Timing != petri.Delay || rule.Servers == 1 {
		return false
	}
	switch rule.Delay.Law {
	case petri.ExponentialRate, petri.ExponentialMean:
		return false
	case petri.Erlang, petri.Gamma, petri.Weibull: // with a shape of 1, these are exponential
		shape, constant := rule.Delay.Args[0].Constant()
		return !constant || shape != 1
	}
	return true
}

// flows says which transitions feed and drain each place.
type flows struct {
	net      *petri.Net
	fed      []bool
	takers   [][2]int32 // two transitions that take some of a place's tokens, so that either has a rival; or noTaker
	ceilings []float64  // nil until a rival is found
	beats    *beats     // likewise
}

const noTaker = -1

func newFlows(net *petri.Net) *flows {
	f := &flows{
		net: net, fed: make([]bool, len(net.Places)), takers: slices.Repeat([][2]int32{{noTaker, noTaker}}, len(net.Places)),
	}
	for t := range int32(len(net.Transitions)) {
		arcs := net.ArcsOf(t)
		if switchedOff(net.RuleOf(t)) {
			continue
		}
		for _, arc := range arcs {
			if arc.Kind == petri.Out {
				f.fed[arc.Place] = true
			} else if takers := &f.takers[arc.Place]; takesSome(arcs, arc) {
				*takers = [2]int32{t, takers[0]}
			}
		}
	}
	return f
}

// switchedOff reports whether the params leave a rule with a guard, rate or weight of 0.
func switchedOff(rule *petri.Rule) bool {
	isZero := func(e *expr.Expr) bool { return e != nil && e.Op == expr.Const && e.Value == 0 }
	return isZero(rule.Guard) || isZero(rule.Rate) || isZero(rule.Weight)
}

// takesSome reports whether an arc may lower its place without emptying it. To empty it loses all timers alike.
func takesSome(arcs []petri.Arc, arc petri.Arc) bool {
	if arc.Kind != petri.In || arc.Expr != nil && arc.Expr.Op == expr.Var && arc.Expr.Index == arc.Place {
		return false
	}
	if _, reset := bond.ArcTo(arcs, petri.Reset, arc.Place); reset {
		return false
	}
	change, fixed := effect(arcs, arc.Place)
	return change < 0 || !fixed
}

// rivalOf finds a place from which both t and another transition take tokens.
func (f *flows) rivalOf(t int32) (p, rival int32, found bool) {
	arcs := f.net.ArcsOf(t)
	for _, arc := range arcs {
		for _, taker := range f.takers[arc.Place] {
			if taker != noTaker && taker != t && takesSome(arcs, arc) {
				return arc.Place, taker, true
			}
		}
	}
	return 0, 0, false
}

// timersMayDiffer reports whether t may have two timers at once that did not start together.
func (f *flows) timersMayDiffer(t int32) bool {
	staggered := f.net.RuleOf(t).Servers != petri.Infinite
	for _, arc := range f.net.ArcsOf(t) {
		if arc.Kind != petri.In {
			continue
		}
		if f.ceiling(arc.Place) < 2*float64(arc.Weight) {
			return false
		}
		staggered = staggered || f.fed[arc.Place] && !f.endsWithinBeat(t, arc.Place)
	}
	return staggered
}

// endsWithinBeat reports whether a clock brings the tokens of p in batches, and the timers of t end before the next batch.
func (f *flows) endsWithinBeat(t, p int32) bool {
	delay := fixedDelay(f.net, t)
	if f.beats == nil {
		f.beats = newBeats(f.net)
	}
	return delay > 0 && delay < f.beats.ofPlace(p, 0).period
}

// ceiling bounds the tokens of a place.
func (f *flows) ceiling(p int32) float64 {
	if !f.fed[p] {
		return float64(f.net.Places[p].Tokens)
	}
	if f.ceilings == nil {
		invariants, _ := findInvariants(f.net)
		f.ceilings = findCeilings(f.net, invariants)
	}
	return f.ceilings[p]
}
