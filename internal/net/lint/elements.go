package lint

import (
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// checkConnections warns of places that no transition touches, and of transitions that neither touch a place nor are measured.
func (c *checker) checkConnections() {
	touched, counted := make([]bool, len(c.net.Places)), make([]bool, len(c.net.Transitions))
	for _, arc := range c.net.Arcs {
		touched[arc.Place] = true
	}
	for _, probe := range c.net.Probes {
		for _, t := range probe.Transitions {
			counted[t] = true
		}
	}
	var reads []bond.Bond
	for t := range c.transitions() {
		reads = c.bonds.Of(reads[:0], t)
		for _, read := range reads {
			touched[read.Place] = true
		}
		if len(c.net.ArcsOf(t)) == 0 && !counted[t] {
			c.warn(Unconnected, "transition", transition(t), func(name string) string {
				return "the transition " + name + " is unconnected: it has no arcs, and no measure counts it"
			})
		}
	}
	for p := range int32(len(touched)) {
		if !touched[p] {
			c.warn(Unconnected, "place", bond.Element{Index: p}, func(name string) string {
				return "the place " + name + " is unconnected: no transition reads or changes it"
			})
		}
	}
}

// checkTimings warns of rates and servers that do not mean what they seem to.
func (c *checker) checkTimings() {
	for t := range c.transitions() {
		rule, arcs := c.net.RuleOf(t), c.net.ArcsOf(t)
		law := rule.Delay.Law
		if rule.Timing == petri.Delay && (law == petri.ExponentialRate || law == petri.ExponentialMean) &&
			rule.Delay.Args[0].Op != expr.Const {
			c.warn(StaleRate, "", transition(t), func(name string) string {
				return "the exponential delay of " + name + " reads the marking, but a timer keeps what it drew when the marking changes; " +
					"use `rate:` to follow the marking"
			})
		}
		if rule.Timing == petri.Immediate || rule.Servers == 1 {
			continue
		}
		if len(arcs) == 0 || arcs[0].Kind != petri.In {
			c.warn(Servers, "idle", transition(t), func(name string) string {
				return name + " has no in arc, so only one of its servers is ever busy; remove `servers`, or multiply the rate"
			})
		} else if p, found := inputFactor(rule.Rate, arcs); found {
			c.warn(Servers, "twice", transition(t), func(name string) string {
				return fmt.Sprintf("%s counts the tokens of %s twice, since its rate is per busy server; remove `servers` or the factor %[2]s",
					name, c.net.PlaceName(p))
			})
		}
	}
}

// inputFactor finds an input place whose tokens multiply a rate.
func inputFactor(rate *expr.Expr, arcs []petri.Arc) (p int32, found bool) {
	switch {
	case rate == nil:
	case rate.Op == expr.Var:
		_, found = bond.ArcTo(arcs, petri.In, rate.Index)
		return rate.Index, found
	case rate.Op == expr.Div:
		return inputFactor(rate.Args[0], arcs)
	case rate.Op == expr.Mul:
		for _, factor := range rate.Args {
			p, found = inputFactor(factor, arcs)
			if found {
				break
			}
		}
	}
	return p, found
}

// checkFixedDelays warns where rounding may decide a race: a timer of fixed delay shares its region with a rival,
// another such timer is in that region or feeds it, and one of the two delays is no exact binary fraction.
func (c *checker) checkFixedDelays(fires []bool) {
	const none = -1
	members := make([]int32, c.regions.Count)
	var timers []int32
	for t := range c.transitions() {
		if fires[t] {
			members[c.regions.OfTransition[t]]++
			if fixedDelay(c.net, t) > 0 {
				timers = append(timers, t)
			}
		}
	}
	// Each region keeps two of its timers, so that either has a rival, and an inexact one if it has any.
	rivals := slices.Repeat([][2]int32{{none, none}}, c.regions.Count)
	for _, t := range timers {
		r := c.regions.OfTransition[t]
		if kept := &rivals[r]; members[r] > 1 && (kept[0] == none || inexact(fixedDelay(c.net, t))) {
			*kept = [2]int32{t, kept[0]}
		} else if members[r] > 1 && kept[1] == none {
			kept[1] = t
		}
	}
	warned := make([]bool, c.regions.Count)
	race := func(t, r int32) {
		for _, rival := range rivals[r] {
			if rival != none && rival != t && !warned[r] && (inexact(fixedDelay(c.net, t)) || inexact(fixedDelay(c.net, rival))) {
				warned[r] = true
				c.warnOfRace(t, rival)
			}
		}
	}
	for _, t := range timers {
		race(t, c.regions.OfTransition[t])
	}
	for _, t := range timers {
		for _, arc := range c.net.ArcsOf(t) {
			race(t, c.regions.OfPlace[arc.Place])
		}
	}
}

func (c *checker) warnOfRace(t, rival int32) {
	if !inexact(fixedDelay(c.net, t)) {
		t, rival = rival, t
	}
	c.warn(InexactDelay, "", transition(t), func(name string) string {
		return fmt.Sprintf("the fixed delay %v of %s is not exact as a float, so rounding may decide its ties with %s (0.1 + 0.2 is not 0.3); "+
			"choose a unit of time in which delays are whole numbers", fixedDelay(c.net, t), name, c.net.TransitionName(rival))
	})
}

// fixedDelay returns the delay of t if that is a constant, and else 0.
func fixedDelay(net *petri.Net, t int32) float64 {
	if rule := net.RuleOf(t); rule.Timing == petri.Delay && rule.Delay.Law == petri.Deterministic {
		if delay, constant := rule.Delay.Args[0].Constant(); constant {
			return delay
		}
	}
	return 0
}

// inexact reports whether x is a fraction with so many significant bits that sums of it are rounded.
func inexact(x float64) bool {
	mantissa, _ := math.Frexp(x)
	mantissa = math.Ldexp(mantissa, 36) // 36 of the 53 bits leave room for sums of 2^17 delays
	return x != math.Floor(x) && mantissa != math.Floor(mantissa)
}

func unusedParams(model *petri.Model) (warnings []Warning) {
	for _, param := range model.UnusedParams() {
		warnings = append(warnings, Warning{param.At, UnusedParam, "the param " + param.Name + " is never used"})
	}
	return warnings
}
