package unfold

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/law"
	"github.com/spnsim/spnsim/internal/net/source"
)

func (b *binder) bindTransitions(count int32, arcs int) {
	n := b.net
	n.Transitions = make([]Transition, 0, count)
	n.Arcs = make([]Arc, 0, arcs)
	var last *entry
	var rule int32
	bindMember := func(e *entry) {
		if e != last || e.transition.ruleVaries {
			last = e
			rule = b.share(b.rule(e.transition))
			b.noteBareExp(e)
		}
		first := len(n.Arcs)
		for i := range e.transition.arcs {
			b.addArcs(&e.transition.arcs[i])
		}
		n.Arcs = n.Arcs[:first+b.mergeArcs(n.Arcs[first:])]
		n.Transitions = append(n.Transitions, Transition{FirstArc: int32(first), EndArc: int32(len(n.Arcs)), Rule: rule})
	}
	for i := range n.transitions.layouts {
		b.members(&n.transitions.layouts[i], bindMember)
	}
}

func (b *binder) rule(t *transitionEntry) Rule {
	rule := Rule{Age: t.age, Servers: b.limitOr(t.servers, 1, 1), Priority: b.wholeOr(t.priority, -MaxTokens, 1)}
	if t.rate != nil {
		rule.Timing = Rate
		rule.Rate = b.expr(b.nonNegative(t.rate))
	} else if delay := b.delay(t.delay); !law.IsInstant(delay) {
		rule.Timing = Delay
		rule.Delay = delay
	}
	if t.guard != nil {
		if guard := b.evaluate(t.guard); guard.expr != nil || guard.number == 0 {
			rule.Guard = b.expr(guard)
		}
	}
	weight := value{number: 1}
	if t.weight != nil {
		weight = b.nonNegative(t.weight)
		if rule.Timing != Immediate && (weight.expr != nil || weight.number == 0) {
			b.fail(nil, "the weight of a timed transition must be a constant above 0",
				"use a guard to disable it; only an immediate's weight may be 0 or read the marking")
		} else if rule.Timing == Delay && weight.number < leastTimerWeight {
			b.fail(nil, "the weight of a delay transition must be at least 1e-300",
				"multiply the weights of all delay transitions by one factor, or give this one a lower priority")
		}
	}
	rule.Weight = b.expr(weight)
	return rule
}

// Timers that tie draw an exponential over their weight. Below this it can overflow, and leave them with no order.
const leastTimerWeight = 1e-300

func (b *binder) delay(f *formula) law.Distribution {
	b.formula = f
	v := b.fold(f.Syntax)
	if v.delay != nil {
		return *v.delay
	}
	if v.expr == nil && v.number == 0 {
		return law.Distribution{Law: law.Deterministic}
	}
	d := law.Distribution{Law: law.Deterministic, Args: []*expr.Expr{b.expr(v)}}
	b.check(nil, &d)
	return d
}

// share returns the number of a rule, which is added unless the net has its equal.
func (b *binder) share(rule Rule) int32 {
	key := append(b.key[:0], byte(rule.Timing), byte(rule.Delay.Law), 0)
	if rule.Age {
		key[2] = 1
	}
	key = binary.AppendVarint(binary.AppendVarint(key, rule.Priority), rule.Servers)
	key = rule.Guard.AppendKey(rule.Weight.AppendKey(rule.Rate.AppendKey(key)))
	for _, arg := range rule.Delay.Args {
		key = arg.AppendKey(key)
	}
	b.key = key
	number, ok := b.rules[string(key)]
	if !ok {
		number = int32(len(b.net.Rules))
		b.rules[string(key)] = number
		b.net.Rules = append(b.net.Rules, rule)
	}
	return number
}

// addArcs takes the weight first: an arc that is left out may name a member that does not exist, as at the end of a line.
func (b *binder) addArcs(from *arcEntry) {
	arc := Arc{Kind: from.kind, Weight: 1}
	if !source.HasWeight(from.kind) {
		arc.Weight = 0
	} else if from.weight != nil {
		weight := b.evaluate(from.weight)
		arc.Expr = weight.expr
		arc.Weight = b.whole(nil, from.weight.what, weight.number, 0)
		if arc.Expr == nil && arc.Weight == 0 && !source.ArcKinds[arc.Kind].ZeroHolds {
			return
		}
	}
	b.formula = from.list
	if !hasStar(from.place) {
		arc.Place = b.one(from.place)
		b.net.Arcs = append(b.net.Arcs, arc)
		return
	}
	places := b.all(nil, from.place, starArcCost)
	b.count(float64(len(places) - 1))
	for _, arc.Place = range places {
		b.net.Arcs = append(b.net.Arcs, arc)
	}
}

func compareArcs(x, y Arc) int {
	return cmp.Or(cmp.Compare(x.Kind, y.Kind), cmp.Compare(x.Place, y.Place))
}

// mergeArcs sorts a transition's arcs, adds up those that join it to one place, and returns how many remain.
func (b *binder) mergeArcs(arcs []Arc) int {
	slices.SortFunc(arcs, compareArcs)
	kept := 0
	for rest := arcs; len(rest) > 0; kept++ {
		same := 1
		for same < len(rest) && compareArcs(rest[0], rest[same]) == 0 {
			same++
		}
		if same > 1 {
			rest[0] = b.addUp(rest[:same])
		}
		arcs[kept] = rest[0]
		rest = rest[same:]
	}
	return kept
}

func (b *binder) addUp(arcs []Arc) Arc {
	sum := Arc{Kind: arcs[0].Kind, Place: arcs[0].Place}
	var terms []*expr.Expr
	for _, arc := range arcs {
		sum.Weight += arc.Weight
		if sum.Weight > MaxTokens {
			b.fail(nil, "the weights of the arcs to "+b.net.places.Name(sum.Place)+" add up to more than 2^53", "lower them")
		}
		if arc.Expr != nil {
			terms = append(terms, arc.Expr)
		}
	}
	if len(terms) == 0 {
		return sum
	}
	if sum.Weight > 0 {
		terms = append(terms, b.expr(value{number: float64(sum.Weight)}))
	}
	slices.SortFunc(terms, func(x, y *expr.Expr) int { return slices.Compare(x.AppendKey(nil), y.AppendKey(nil)) })
	sum.Weight = 0
	sum.Expr = b.apply(expr.Add, terms...).expr
	return sum
}
