package partition

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// wildNet returns a tiny net of immediates and timers with no care for liveness. Most transitions are plain,
// so that it splits, and most immediates feed only higher places, so that time passes in the end.
func wildNet(seed uint64) *petri.Net {
	w := wild{rand.New(rand.NewPCG(seed, 1)), &petri.Net{}}
	for range 5 + w.IntN(5) {
		place := petri.Place{Tokens: []int64{0, 1, 1, 1, 1, 2}[w.IntN(6)], Capacity: petri.Infinite}
		if w.IntN(14) == 0 {
			place.Capacity = max(place.Tokens, 1+w.Int64N(2))
		}
		w.net.Places = append(w.net.Places, place)
	}
	for range 4 + w.IntN(4) {
		w.addTransition()
	}
	return w.net
}

type wild struct {
	*rand.Rand
	net *petri.Net
}

func (w wild) place() int32 { return w.Int32N(int32(len(w.net.Places))) }

// amount is 0, 1 or 2 by the tokens of some place.
func (w wild) amount() *expr.Expr {
	shifted := &expr.Expr{Op: expr.Add, Args: []*expr.Expr{{Op: expr.Var, Index: w.place()}, expr.Number(float64(w.IntN(3)))}}
	return &expr.Expr{Op: expr.Mod, Args: []*expr.Expr{shifted, expr.Number(3)}}
}

func (w wild) addTransition() {
	rule := petri.Rule{Priority: 1 + w.Int64N(5)/3, Servers: 1, Weight: expr.Number(float64(1 + w.IntN(3)))}
	if w.IntN(4) == 0 {
		rule.Timing, rule.Age, rule.Servers = petri.Delay, w.IntN(3) == 0, []int64{1, 2, petri.Infinite}[w.IntN(3)]
		rule.Delay.Args = []*expr.Expr{expr.Number(1)}
	} else if w.IntN(12) == 0 {
		rule.Timing, rule.Rate = petri.Rate, w.amount()
	}
	var arcs []petri.Arc
	add := func(kind petri.ArcKind, p int32) {
		arc := petri.Arc{Kind: kind, Place: p, Weight: 1 + w.Int64N(6)/5}
		if kind == petri.Reset {
			arc.Weight = 0
		} else if w.IntN(40) == 0 {
			arc.Weight, arc.Expr = 0, w.amount()
		}
		arcs = append(arcs, arc)
	}
	from := min(w.place(), w.place())
	if len(w.net.Arcs) > 0 && w.IntN(4) == 0 {
		from = w.net.ArcsOf(int32(len(w.net.Transitions) - 1))[0].Place // a rival of the last one
	}
	add(petri.In, from)
	switch w.IntN(22) {
	case 0, 1, 2, 3:
		add(petri.In, w.place())
	case 4:
		add(petri.Read, w.place())
	case 5, 6:
		add(petri.Inhibit, w.place())
	case 7:
		add(petri.Reset, w.place())
	case 8:
		rule.Guard = w.amount()
	case 9:
		switch rule.Timing {
		case petri.Immediate:
			rule.Weight = w.amount()
		case petri.Delay:
			rule.Delay.Args[0] = w.amount()
		}
	}
	for range 1 + w.IntN(2) {
		if p := max(w.place(), w.place()); p > from || w.IntN(6) == 0 {
			add(petri.Out, p)
		}
	}
	order := func(a, b petri.Arc) int { return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Place, b.Place)) }
	slices.SortStableFunc(arcs, order)
	arcs = slices.CompactFunc(arcs, func(a, b petri.Arc) bool { return order(a, b) == 0 })
	first := int32(len(w.net.Arcs))
	w.net.Transitions = append(w.net.Transitions, petri.Transition{FirstArc: first, EndArc: first + int32(len(arcs)), Rule: int32(len(w.net.Rules))})
	w.net.Arcs, w.net.Rules = append(w.net.Arcs, arcs...), append(w.net.Rules, rule)
}
