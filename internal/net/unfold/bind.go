package unfold

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
)

// binder holds the state of one call of Bind.
type binder struct {
	model      *Model
	net        *Net
	params     []value
	expOfParam []expCall

	formula  *formula // the one being folded
	memberOf *family  // the family being expanded, if any
	member   []int64  // the indices of its member at hand
	slots    []float64
	loops    int // how many sums enclose the expression at hand

	elements float64
	steps    int64
	budget

	rules, probes map[string]int32 // by key, to share equal ones
	constants     [256]*expr.Expr  // small caches, which share the leaves that a family repeats
	variables     [2048]*expr.Expr
	key           []byte
	scratch       []int64
}

// Bind gives the params their values, and expands the families. It is safe for concurrent use.
// The error is a *source.Error.
func (m *Model) Bind(binding Binding) (*Net, error) { return m.BindFor(binding, netAlone) }

// BindFor is Bind, but it also refuses a net whose use would not fit in memory.
func (m *Model) BindFor(binding Binding, use Use) (*Net, error) {
	net, err := m.bind(binding, use)
	if fault, ok := errors.AsType[*source.Error](err); ok {
		binding.markOption(fault)
	}
	return net, err
}

func (m *Model) bind(binding Binding, use Use) (net *Net, err error) {
	defer source.Catch(&err)
	n := &Net{Name: m.name, Description: m.description, Scenario: binding.Scenario}
	b := binder{model: m, net: n, rules: map[string]int32{}, probes: map[string]int32{}}
	b.budget = budget{use: use, release: func() {}}
	b.bindParams(m.paramFormulas(binding))

	var places, transitions int32
	n.places, places = b.number(&m.places, func(*entry) int { return 1 })
	n.transitions, transitions = b.number(&m.transitions, func(e *entry) int { return 1 + len(e.transition.arcs) })
	arcs := int(b.elements) - int(places) - int(transitions)
	measures := b.surveyMeasures(binding.Measures)
	b.claim(places, transitions, arcs, measures)
	defer b.release()
	b.complete(&n.places)
	b.complete(&n.transitions)

	b.bindRun()
	b.bindPlaces(places)
	b.bindTransitions(transitions, arcs)
	b.bindMeasures(measures)
	b.bindPartition()
	return n, nil
}

// fail refuses part s of the formula at hand, or all of it if s is nil.
func (b *binder) fail(s *expr.Syntax, cause, remedy string, options ...option.Name) {
	if b.memberOf != nil && b.memberOf.arity > 0 {
		cause = "in " + memberName(b.memberOf.name, b.member) + ", " + cause
	}
	offset := int32(0)
	if s != nil {
		offset = s.Offset
	}
	b.formula.failAt(b.formula.position(offset), cause, remedy, options...)
}

// evaluate folds a formula that must not be a distribution.
func (b *binder) evaluate(f *formula) value {
	b.watchGrowth()
	b.formula = f
	return b.operand(f.Syntax)
}

// wholeOr returns the whole number that f gives, or fallback if f is nil.
func (b *binder) wholeOr(f *formula, least, fallback int64) int64 {
	if f == nil {
		return fallback
	}
	return b.whole(nil, f.what, b.evaluate(f).number, least)
}

// limitOr is like wholeOr, for a number that may be infinite.
func (b *binder) limitOr(f *formula, least, fallback int64) int64 {
	if f == nil {
		return fallback
	}
	x := b.evaluate(f).number
	if math.IsInf(x, 1) {
		return Infinite
	}
	return b.whole(nil, f.what, x, least)
}

// nonNegative folds a formula that must be finite and at least 0, as far as that is known yet.
func (b *binder) nonNegative(f *formula) value {
	v := b.evaluate(f)
	if v.expr == nil && (v.number < 0 || math.IsNaN(v.number) || math.IsInf(v.number, 0)) {
		b.fail(nil, fmt.Sprintf("%s must be finite and at least 0, not %s", f.what, expr.Format(v.number)),
			"correct it, or the params that it reads")
	}
	return v
}

func (b *binder) bindPlaces(count int32) {
	n := b.net
	n.Places = make([]Place, 0, count)
	for i := range n.places.layouts {
		b.members(&n.places.layouts[i], func(e *entry) {
			place := Place{Capacity: b.limitOr(e.capacity, 0, Infinite), Tokens: b.wholeOr(e.tokens, 0, 0)}
			if place.Tokens > place.Capacity {
				b.fail(nil, fmt.Sprintf("%d tokens are more than the capacity of %d", place.Tokens, place.Capacity),
					"lower the tokens, or raise the capacity")
			}
			n.Places = append(n.Places, place)
		})
	}
}

func (b *binder) bindRun() {
	from := &b.model.run
	run := &b.net.Run
	run.AutoWarmup = from.autoWarmup
	if from.until != nil && !math.IsInf(b.evaluate(from.until).number, 1) {
		run.Until = new(b.nonNegative(from.until).number)
	}
	if from.warmup != nil {
		run.Warmup = new(b.nonNegative(from.warmup).number)
		if run.Until != nil && *run.Warmup > 0 && *run.Warmup >= *run.Until {
			b.fail(nil, fmt.Sprintf("a warmup of %s leaves nothing to measure before %s",
				expr.Format(*run.Warmup), expr.Format(*run.Until)),
				"keep warmup below until")
		}
	}
	if from.seed != nil {
		// A float would round a seed above 2^53.
		seed, err := strconv.ParseUint(strings.TrimSpace(from.seed.written.Text), 10, 64)
		if err != nil {
			seed = uint64(b.wholeOr(from.seed, 0, 0))
		}
		run.Seed = &seed
	}
	replications := b.wholeOr(from.replications, 1, 0)
	if replications > math.MaxInt32 {
		b.fail(nil, fmt.Sprintf("replications must be at most %d", math.MaxInt32), "lower it")
	}
	run.Replications = int(replications)
}

func (b *binder) bindPartition() {
	for _, from := range b.model.partition {
		part := Part{At: from.at}
		for _, list := range from.lists {
			b.formula = list
			for _, s := range list.Args {
				if s.Form == expr.PlaceRef {
					part.Places = b.all(part.Places, s, listedCost)
				} else {
					part.Transitions = b.all(part.Transitions, s, listedCost)
				}
			}
		}
		part.Places = sortedSet(part.Places)
		part.Transitions = sortedSet(part.Transitions)
		b.net.Partition = append(b.net.Partition, part)
	}
}

func sortedSet(numbers []int32) []int32 {
	slices.Sort(numbers)
	return slices.Compact(numbers)
}
