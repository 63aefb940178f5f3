package lint

import (
	"fmt"
	"slices"

	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// maxRefusals is how often a transition's expressions are found to block it before it is assumed to fire,
// which keeps the time linear when they read many places.
const maxRefusals = 32

// checkFiring warns of transitions that never fire, and returns those that may.
func (c *checker) checkFiring(invariants []invariant, reached *stateSpace) []bool {
	r := findRanges(c.net, c.bonds, invariants)
	if c.transitions() > 0 && !slices.Contains(r.fires, true) {
		c.warn(NeverFires, "", transition(0), func(name string) string {
			return "nothing can fire in the initial marking; for one, " + name + " " + r.obstacle(0)
		})
		return r.fires
	}
	for t := range c.transitions() {
		var reason func() string
		if !r.fires[t] {
			reason = func() string { return "it " + r.obstacle(t) }
		} else if i := slices.IndexFunc(invariants, func(v invariant) bool { return v.forbids(c.net, t) }); i >= 0 {
			reason = func() string { return "it needs more tokens than there are, since " + invariants[i].text(c.net) }
		} else if reached.complete && !reached.fired[t] {
			reason = func() string { return reached.whyNot(t) }
		} else {
			continue
		}
		r.fires[t] = false
		c.warn(NeverFires, "", transition(t), func(name string) string { return name + " can never fire: " + reason() })
	}
	return r.fires
}

// ranges bounds each place over all reachable markings. A place keeps its initial marking as a bound
// until some transition that may fire can move it past that.
type ranges struct {
	net      *petri.Net
	places   []expr.Interval
	ceilings []float64 // by capacity or invariant
	fires    []bool
	passed   []int32 // how many of a transition's arcs are known not to block it
	refusals []uint8
	widened  []int32
}

func findRanges(net *petri.Net, bonds *bond.Set, invariants []invariant) *ranges {
	n := len(net.Transitions)
	r := &ranges{
		net: net, places: make([]expr.Interval, len(net.Places)), ceilings: findCeilings(net, invariants),
		fires: make([]bool, n), passed: make([]int32, n), refusals: make([]uint8, n),
	}
	for p, place := range net.Places {
		r.places[p] = expr.Exactly(float64(place.Tokens))
	}
	for t := range int32(n) {
		r.try(t)
	}
	var reads []bond.Bond
	waiting := bond.NewIndex(len(net.Places), func(add func(p, t int32)) {
		for t := range int32(n) {
			if !r.fires[t] {
				reads = bonds.Of(reads[:0], t)
				for _, read := range reads {
					add(read.Place, t)
				}
			}
		}
	})
	for ; len(r.widened) > 0; r.widened = r.widened[1:] {
		for _, t := range waiting.At(r.widened[0]) {
			r.try(t)
		}
	}
	return r
}

// findCeilings bounds each place by its capacity and the invariants.
func findCeilings(net *petri.Net, invariants []invariant) []float64 {
	ceilings := make([]float64, len(net.Places))
	for p, place := range net.Places {
		ceilings[p] = float64(min(place.Capacity, petri.MaxTokens))
	}
	for _, v := range invariants {
		v.lower(ceilings)
	}
	return ceilings
}

func (r *ranges) try(t int32) {
	if r.fires[t] {
		return
	}
	arcs := r.net.ArcsOf(t)
	for ; int(r.passed[t]) < len(arcs); r.passed[t]++ {
		if r.blocks(arcs, arcs[r.passed[t]]) {
			return
		}
	}
	if r.refusals[t] < maxRefusals && r.refusal(t) != "" {
		r.refusals[t]++
		return
	}
	r.fires[t] = true
	for _, arc := range arcs {
		if arc.Kind == petri.Read || arc.Kind == petri.Inhibit {
			continue
		}
		wider := r.places[arc.Place]
		change, fixed := effect(arcs, arc.Place)
		if arc.Kind != petri.Out && (change < 0 || !fixed) {
			wider.Low = 0
		} else if arc.Kind == petri.Out && (change > 0 || !fixed) {
			wider.High = r.ceilings[arc.Place]
		}
		if wider != r.places[arc.Place] {
			r.places[arc.Place] = wider
			r.widened = append(r.widened, arc.Place)
		}
	}
}

// effect returns by how much a firing changes place p, and whether that is so in every marking.
func effect(arcs []petri.Arc, p int32) (change int64, fixed bool) {
	in, _ := bond.ArcTo(arcs, petri.In, p)
	out, _ := bond.ArcTo(arcs, petri.Out, p)
	_, reset := bond.ArcTo(arcs, petri.Reset, p)
	return out.Weight - in.Weight, !reset && in.Expr == nil && out.Expr == nil
}

// blocks reports whether an arc of constant weight disables its transition throughout the range of its place.
func (r *ranges) blocks(arcs []petri.Arc, arc petri.Arc) bool {
	tokens := r.places[arc.Place]
	capacity := r.net.Places[arc.Place].Capacity
	switch {
	case arc.Expr != nil || arc.Kind == petri.Reset:
		return false
	case arc.Kind == petri.Inhibit:
		in, _ := bond.ArcTo(arcs, petri.In, arc.Place)
		read, _ := bond.ArcTo(arcs, petri.Read, arc.Place)
		return max(int64(tokens.Low), in.Weight, read.Weight) >= arc.Weight
	case arc.Kind != petri.Out:
		return int64(tokens.High) < arc.Weight
	case capacity == petri.Infinite:
		return false
	}
	change, fixed := effect(arcs, arc.Place)
	return arc.Weight > capacity || fixed && int64(tokens.Low)+change > capacity
}

// refusal says which expression keeps t from firing throughout the ranges, if any.
func (r *ranges) refusal(t int32) string {
	rule := r.net.RuleOf(t)
	isZero := func(e *expr.Expr) bool { return e != nil && !expr.Bound(e, r.places).MayHold() }
	switch {
	case isZero(rule.Guard):
		return "has a guard that never holds"
	case isZero(rule.Rate):
		return "has a rate that is always 0"
	case isZero(rule.Weight):
		return "has a weight that is always 0"
	}
	return ""
}

// obstacle says what keeps t from firing, as a clause without a subject.
func (r *ranges) obstacle(t int32) string {
	arcs := r.net.ArcsOf(t)
	if int(r.passed[t]) == len(arcs) {
		return r.refusal(t)
	}
	arc := arcs[r.passed[t]]
	place := r.net.PlaceName(arc.Place)
	tokens := r.places[arc.Place]
	switch {
	case arc.Kind == petri.Out:
		return fmt.Sprintf("would take %s above its capacity of %d", place, r.net.Places[arc.Place].Capacity)
	case arc.Kind == petri.Inhibit && int64(tokens.Low) >= arc.Weight:
		return fmt.Sprintf("is inhibited by %s, which never holds fewer than %d", place, arc.Weight)
	case arc.Kind == petri.Inhibit:
		return fmt.Sprintf("is inhibited by the very tokens that it needs in %s", place)
	case tokens.High == 0:
		return fmt.Sprintf("needs a token in %s, which starts empty and never gets one", place)
	}
	return fmt.Sprintf("needs %d tokens in %s, which never holds more than %d", arc.Weight, place, int64(tokens.High))
}
