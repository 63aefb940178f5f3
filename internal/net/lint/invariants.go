package lint

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

const (
	invariantPlaces = 256
	invariantArcs   = 20_000
	shownInvariants = 100
	spelledMembers  = 8
)

// invariant is a weighted sum of places that no firing changes.
type invariant struct {
	weights []int64 // by place
	total   *big.Int
}

// findInvariants returns the minimal place invariants, or else the reason why not.
func findInvariants(net *petri.Net) (invariants []invariant, note string) {
	if len(net.Places) > invariantPlaces || len(net.Arcs) > invariantArcs {
		return nil, fmt.Sprintf("not computed: the net is too large (the limits are %d places and %d arcs)", invariantPlaces, invariantArcs)
	}
	flows, ok := semiflows(len(net.Places), effects(net))
	if !ok {
		return nil, "not computed: there are too many, or their weights are too large"
	}
	slices.SortFunc(flows, func(a, b []int64) int {
		return slices.CompareFunc(b, a, func(x, y int64) int { return cmp.Compare(min(x, 1), min(y, 1)) })
	})
	for _, weights := range flows {
		v := invariant{weights, new(big.Int)}
		for p, weight := range weights {
			v.total.Add(v.total, product(weight, net.Places[p].Tokens))
		}
		invariants = append(invariants, v)
	}
	return invariants, ""
}

func product(a, b int64) *big.Int { return new(big.Int).Mul(big.NewInt(a), big.NewInt(b)) }

// effects returns the changes, by place, that an invariant must not see. A transition has one for its constant arcs and
// one for each distinct expression, whose value is taken to be arbitrary. A reset takes the expression "all tokens of the place".
func effects(net *petri.Net) (all [][]term) {
	for t := range int32(len(net.Transitions)) {
		arcs := net.ArcsOf(t)
		byAmount := map[string][]term{}
		for _, arc := range arcs {
			amount, times := arc.Expr, arc.Weight
			if arc.Kind == petri.Reset {
				amount = &expr.Expr{Op: expr.Var, Index: arc.Place}
			}
			if amount != nil {
				times = 1
			}
			if _, reset := bond.ArcTo(arcs, petri.Reset, arc.Place); arc.Kind == petri.Reset || arc.Kind == petri.In && !reset {
				times = -times
			} else if arc.Kind != petri.Out {
				continue
			}
			key := string(amount.AppendKey(nil))
			byAmount[key] = append(byAmount[key], term{arc.Place, times})
		}
		for _, key := range slices.Sorted(maps.Keys(byAmount)) {
			all = append(all, byAmount[key])
		}
	}
	return all
}

// text writes the invariant as an expression, with a large family whose members all weigh the same as one term.
func (v invariant) text(net *petri.Net) string {
	var terms []string
	for first, end := 0, 0; first < len(v.weights); first = end {
		names := []string{net.PlaceName(int32(first))}
		family := familyOf(names[0])
		for end = first + 1; end < len(v.weights) && familyOf(net.PlaceName(int32(end))) == family; end++ {
			names = append(names, net.PlaceName(int32(end)))
		}
		weights := v.weights[first:end]
		if len(names) > spelledMembers && slices.Min(weights) == slices.Max(weights) {
			names = []string{family + "[*" + strings.Repeat(",*", strings.Count(names[0], ",")) + "]"}
		}
		for i, name := range names {
			if weights[i] == 1 {
				terms = append(terms, name)
			} else if weights[i] > 1 {
				terms = append(terms, fmt.Sprintf("%d * %s", weights[i], name))
			}
		}
	}
	return strings.Join(terms, " + ") + " = " + v.total.String()
}

// lower brings each place's ceiling down to what the invariant allows it.
func (v invariant) lower(ceilings []float64) {
	for p, weight := range v.weights {
		if weight > 0 && v.total.IsInt64() {
			ceilings[p] = min(ceilings[p], float64(v.total.Int64()/weight))
		}
	}
}

// forbids reports whether the tokens that t needs weigh more than the invariant's total.
func (v invariant) forbids(net *petri.Net, t int32) bool {
	arcs := net.ArcsOf(t)
	needed := 0.0
	for _, arc := range arcs {
		if !needs(arc) || v.weights[arc.Place] == 0 {
			continue
		}
		tokens := arc.Weight
		if in, _ := bond.ArcTo(arcs, petri.In, arc.Place); arc.Kind == petri.Read {
			tokens = max(tokens-in.Weight, 0)
		}
		needed += float64(tokens) * float64(v.weights[arc.Place])
	}
	return needed < petri.MaxTokens && v.total.IsInt64() && int64(needed) > v.total.Int64()
}

func describeInvariants(net *petri.Net, invariants []invariant, note string) ([]string, string) {
	if len(invariants) > shownInvariants {
		note = fmt.Sprintf("the first %d of %d", shownInvariants, len(invariants))
		invariants = invariants[:shownInvariants]
	}
	return slice.Map(invariants, func(v invariant) string { return v.text(net) }), note
}
