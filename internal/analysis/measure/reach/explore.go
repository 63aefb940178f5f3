package reach

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

// graph is the markings that a projection reaches if its timed transitions may fire in any order. The initial one is the first.
type graph struct {
	markings [][]int64
	tangible []bool // time may pass in it
	edges    [][]edge
}

type edge struct {
	to, transition int32
	rate           float64 // roughly how soon it is taken; infinite for at once
	flow           float64 // its exact rate, or an immediate's weight; NaN if the projection does not know it
}

// explore searches breadth first. It is not complete if the budget runs out or an expression fails.
func explore(p *projection, budget int) (g *graph, complete bool) {
	const lookUp = 16 // the cost of finding a marking, beyond reading it
	g = &graph{}
	numbers := map[string]int32{}
	var paces []float64 // by marking: the fastest way into it
	var key []byte
	number := func(marking []int64, pace float64) int32 {
		key = key[:0]
		for _, tokens := range marking {
			key = binary.AppendVarint(key, tokens)
		}
		n, seen := numbers[string(key)]
		if !seen {
			n = int32(len(g.markings))
			numbers[string(key)] = n
			g.markings = append(g.markings, slices.Clone(marking))
			paces = append(paces, 0)
		}
		paces[n] = max(paces[n], pace)
		return n
	}
	number(naive.Initial(p.Net), math.Inf(1))
	var next []int64
	for len(g.edges) < len(g.markings) {
		from := len(g.edges)
		marking, pace := g.markings[from], paces[from]
		edges, tangible, err := p.waysOut(marking, pace)
		if err != nil {
			return g, false
		}
		budget -= len(p.kept) + len(p.Arcs)
		for i, e := range edges {
			edges[i].to = int32(from)
			if !slices.ContainsFunc(p.ArcsOf(e.transition), writes) {
				continue
			}
			budget -= lookUp + len(marking)
			next, err = naive.Fire(p.Net, marking, e.transition, next)
			if err != nil || budget < 0 {
				return g, false
			}
			if math.IsInf(e.rate, 1) {
				edges[i].to = number(next, pace)
			} else {
				edges[i].to = number(next, e.rate)
			}
		}
		g.edges = append(g.edges, edges)
		g.tangible = append(g.tangible, tangible)
	}
	return g, true
}

// waysOut lists what may fire in a marking, which is entered at some pace. The likeliest immediate is taken at once,
// and any other as much more seldom than the marking is entered as it is lighter.
func (p *projection) waysOut(marking []int64, pace float64) (edges []edge, tangible bool, err error) {
	var immediates []naive.Choice
	priority := int64(math.MinInt64) // below this, an immediate is sure to be preempted
	tangible = true
	for _, t := range p.kept {
		weight, err := naive.Weight(p.Net, marking, t)
		if err != nil {
			return nil, false, err
		}
		if weight > 0 {
			immediates = append(immediates, naive.Choice{Transition: t, Weight: weight})
		}
		if weight > 0 && !p.unsure[t] {
			priority = max(priority, p.RuleOf(t).Priority)
			tangible = false
		}
	}
	immediates = slices.DeleteFunc(immediates, func(c naive.Choice) bool { return p.RuleOf(c.Transition).Priority < priority })
	heaviest := 0.0
	for _, c := range immediates {
		heaviest = max(heaviest, c.Weight)
	}
	for _, c := range immediates {
		rate := math.Inf(1)
		if c.Weight < heaviest {
			rate = pace * (c.Weight / heaviest)
		}
		edges = append(edges, edge{transition: c.Transition, rate: rate, flow: p.flow(c.Transition, c.Weight)})
	}
	if !tangible {
		return edges, false, nil
	}
	for _, t := range p.kept {
		rate, err := p.rate(marking, t)
		if err != nil {
			return nil, false, err
		}
		if rate > 0 {
			edges = append(edges, edge{transition: t, rate: rate, flow: p.flow(t, rate)})
		}
	}
	return edges, true, nil
}

// flow returns the rate or weight of t, if it is that of a Markov chain.
func (p *projection) flow(t int32, amount float64) float64 {
	rule := p.RuleOf(t)
	exponential := rule.Delay.Law == petri.ExponentialRate || rule.Delay.Law == petri.ExponentialMean
	if p.unsure[t] || rule.Timing == petri.Delay && !exponential || math.IsInf(amount, 1) {
		return math.NaN()
	}
	return amount
}

// rate is 0 unless t is timed and enabled.
func (p *projection) rate(marking []int64, t int32) (float64, error) {
	rule := p.RuleOf(t)
	if rule.Timing != petri.Delay {
		return naive.Rate(p.Net, marking, t)
	}
	busy, err := naive.Busy(p.Net, marking, t)
	if busy == 0 {
		return 0, err
	}
	wait := typicalWait(rule.Delay.Law, slice.Map(rule.Delay.Args, func(arg *expr.Expr) float64 { return expr.Eval(arg, marking) }))
	if !(wait > 0) {
		return math.Inf(1), nil
	}
	return max(float64(busy)/wait, math.SmallestNonzeroFloat64), nil
}

// typicalWait is the scale of a law. Only its order of magnitude matters.
func typicalWait(law petri.Law, args []float64) float64 {
	switch law {
	case petri.Deterministic:
		return args[0] / 8 // it has no tail, so a run needs far fewer of them than of a random wait
	case petri.ExponentialRate:
		return 1 / args[0]
	case petri.Erlang, petri.Weibull, petri.Pareto:
		return args[1]
	case petri.Gamma:
		return args[0] * args[1]
	case petri.Lognormal:
		return expr.Unary(expr.Exp, args[0])
	}
	return slice.Mean(args)
}
