package partition

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/property"
	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/petri"
)

// wildNet returns a tiny net of immediates and timers with no care for liveness. Most transitions are plain,
// so that it splits, and most immediates feed only higher places, so that time passes in the end.
func wildNet(d *property.Dice) *petri.Net {
	w := wild{d, &petri.Net{}}
	w.Several(5, 9, w.addPlace)
	w.Several(4, 7, w.addTransition)
	return w.net
}

// loggedWildNet draws a wild net, which is shown if the case fails.
func loggedWildNet(t *property.T) *petri.Net {
	net := wildNet(t.Dice)
	t.Logf("the net:\n%v", wild{net: net})
	return net
}

type wild struct {
	*property.Dice
	net *petri.Net
}

func (w wild) addPlace() {
	place := petri.Place{Tokens: property.OneOf[int64](w.Dice, 0, 1, 1, 1, 1, 2), Capacity: petri.Infinite}
	if w.Chance(0.08) {
		place.Capacity = max(place.Tokens, int64(w.Between(1, 2)))
	}
	w.net.Places = append(w.net.Places, place)
}

// place draws the same bits however many places there are, since their number falls while a net shrinks.
func (w wild) place() int32 { return int32(w.Fraction() * float64(len(w.net.Places))) }

// amount is 0, 1 or 2 by the tokens of some place.
func (w wild) amount() *expr.Expr {
	shifted := &expr.Expr{Op: expr.Add, Args: []*expr.Expr{{Op: expr.Var, Index: w.place()}, expr.Number(float64(w.IntN(3)))}}
	return &expr.Expr{Op: expr.Mod, Args: []*expr.Expr{shifted, expr.Number(3)}}
}

func (w wild) addTransition() {
	rule := petri.Rule{Priority: int64(1 + w.IntN(5)/3), Servers: 1, Weight: expr.Number(float64(1 + w.IntN(3)))}
	if w.Chance(0.25) {
		rule.Timing, rule.Age, rule.Servers = petri.Delay, w.Chance(1.0/3), []int64{1, 2, petri.Infinite}[w.IntN(3)]
		rule.Delay.Args = []*expr.Expr{expr.Number(1)}
	} else if w.Chance(0.08) {
		rule.Timing, rule.Rate = petri.Rate, w.amount()
	}
	var arcs []petri.Arc
	add := func(kind petri.ArcKind, p int32) {
		arc := petri.Arc{Kind: kind, Place: p, Weight: int64(1 + w.IntN(6)/5)}
		if kind == petri.Reset {
			arc.Weight = 0
		} else if w.Chance(1.0 / 32) {
			arc.Weight, arc.Expr = 0, w.amount()
		}
		arcs = append(arcs, arc)
	}
	from := min(w.place(), w.place())
	if len(w.net.Arcs) > 0 && w.Chance(0.25) {
		from = w.net.ArcsOf(int32(len(w.net.Transitions) - 1))[0].Place // a rival of the last one
	}
	add(petri.In, from)
	switch 21 - w.IntN(22) { // it shrinks to a plain transition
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
		if p := max(w.place(), w.place()); p > from || w.Chance(1.0/6) {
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

// String returns the net as YAML.
func (w wild) String() string {
	var text strings.Builder
	text.WriteString("places:\n")
	for p, place := range w.net.Places {
		if place.Capacity == petri.Infinite {
			fmt.Fprintf(&text, "  P%d: %d\n", p, place.Tokens)
		} else {
			fmt.Fprintf(&text, "  P%d: {tokens: %d, capacity: %d}\n", p, place.Tokens, place.Capacity)
		}
	}
	text.WriteString("transitions:\n")
	for t := range int32(len(w.net.Transitions)) {
		entries := append(ruleEntries(w.net.RuleOf(t)), arcEntries(w.net.ArcsOf(t))...)
		fmt.Fprintf(&text, "  t%d: {%s}\n", t, strings.Join(entries, ", "))
	}
	return text.String()
}

func ruleEntries(rule *petri.Rule) (entries []string) {
	if rule.Guard != nil {
		entries = append(entries, "guard: "+amountText(rule.Guard))
	}
	if rule.Timing == petri.Rate {
		return append(entries, "rate: "+amountText(rule.Rate))
	}
	entries = append(entries, fmt.Sprint("priority: ", rule.Priority), "weight: "+amountText(rule.Weight))
	if rule.Timing == petri.Immediate {
		return append(entries, "delay: immediate")
	}
	if rule.Age {
		entries = append(entries, "memory: age")
	}
	servers := fmt.Sprint(rule.Servers)
	if rule.Servers == petri.Infinite {
		servers = "infinite"
	}
	return append(entries, "delay: "+amountText(rule.Delay.Args[0]), "servers: "+servers)
}

func arcEntries(arcs []petri.Arc) (entries []string) {
	keys := map[petri.ArcKind]string{petri.In: "in", petri.Read: "read", petri.Inhibit: "inhibit", petri.Out: "out"}
	lists := map[string][]string{}
	for _, arc := range arcs {
		if arc.Kind == petri.Reset {
			entries = append(entries, fmt.Sprint("reset: P", arc.Place))
			continue
		}
		weight := fmt.Sprint(arc.Weight)
		if arc.Expr != nil {
			weight = amountText(arc.Expr)
		}
		key := keys[arc.Kind]
		lists[key] = append(lists[key], fmt.Sprintf("P%d: %s", arc.Place, weight))
	}
	for key, list := range lists {
		entries = append(entries, fmt.Sprintf("%s: {%s}", key, strings.Join(list, ", ")))
	}
	slices.Sort(entries)
	return entries
}

// amountText spells a number, or what amount returns.
func amountText(e *expr.Expr) string {
	if e.Op != expr.Mod {
		return fmt.Sprint(expr.Eval[int64](e, nil))
	}
	shifted := e.Args[0]
	return fmt.Sprintf("(P%d + %s) %% 3", shifted.Args[0].Index, amountText(shifted.Args[1]))
}

// What a failed case prints must be the net on which it failed.
func TestWildNetsPrintAsTheyAre(t *testing.T) {
	property.Check(t, 200, func(t *property.T) {
		net := loggedWildNet(t)
		again := testcases.Net(t, wild{net: net}.String())
		marking := naive.Initial(net)
		for tr := range int32(len(net.Transitions)) {
			if got, want := behaviour(again, marking, tr), behaviour(net, marking, tr); !slices.Equal(got, want) {
				t.Fatalf("t%d reads back as %v, want %v", tr, got, want)
			}
		}
	})
}
