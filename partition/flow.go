package partition

import (
	"math"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/portable"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

const (
	flowRounds = 8
	// leastFlow is the share of the mean flow that every transition is granted, since the estimate is rough
	// and what seems idle should still be spread evenly and kept together.
	leastFlow = 0.02
	// Speeds are kept within these bounds so that sums of them stay finite.
	slowest, fastest = 1e-100, 1e100
)

// estimateFlows returns each transition's expected firings per unit of time, roughly. It starts with every transition
// busy, and then for a few rounds lets each fire no faster than its share of what reaches its input places.
func estimateFlows(net *petri.Net) []float64 {
	f := newFluid(net)
	flows := make([]float64, len(net.Transitions))
	for t := range int32(len(flows)) {
		pace := f.paces[net.Transitions[t].Rule]
		degree := math.Inf(1)
		for _, arc := range net.ArcsOf(t) {
			if arc.Kind == petri.In {
				pace.claims[arc.Place] += float64(pace.claim * f.weight(arc))
				degree = min(degree, f.marking[arc.Place]/f.weight(arc))
			}
		}
		if math.IsInf(degree, 1) {
			degree = 1
		}
		flows[t] = min(pace.speed*max(degree, 1), pace.limit)
	}
	supply := make([]float64, len(net.Places))
	for range flowRounds {
		f.gather(supply, flows)
		changed := f.limit(flows, supply)
		if !changed {
			break
		}
	}
	least := max(leastFlow*slice.Sum(flows)/float64(len(flows)), slowest)
	for t, flow := range flows {
		flows[t] = max(flow, least)
	}
	return flows
}

// fluid is a net whose tokens are taken as a steady stream.
type fluid struct {
	net     *petri.Net
	marking []float64 // at which expressions are evaluated: the initial one, with a token in each empty place
	paces   []pace    // by rule
}

type pace struct {
	speed  float64   // firings per unit of time of one busy server
	limit  float64   // of all servers
	claim  float64   // rivals share a place's tokens in proportion to this
	claims []float64 // by place, the claims of all rivals; immediates have one table, and timed transitions another
}

func newFluid(net *petri.Net) *fluid {
	f := &fluid{net: net, marking: make([]float64, len(net.Places)), paces: make([]pace, len(net.Rules))}
	for p, place := range net.Places {
		f.marking[p] = float64(max(place.Tokens, 1))
	}
	logSum, known := 0.0, 0
	for r := range net.Rules {
		if speed := f.speed(&net.Rules[r]); speed > 0 {
			f.paces[r].speed = min(max(speed, slowest), fastest)
			logSum += portable.Log(f.paces[r].speed)
			known++
		}
	}
	typical := portable.Exp(logSum / float64(max(known, 1)))
	timedClaims, instantClaims := make([]float64, len(net.Places)), make([]float64, len(net.Places))
	for r := range net.Rules {
		rule, pace := &net.Rules[r], &f.paces[r]
		if pace.speed == 0 {
			pace.speed = typical
		}
		pace.claims = timedClaims
		pace.claim, pace.limit = pace.speed, pace.speed*float64(rule.Servers)
		if rule.Timing == petri.Immediate {
			pace.claims = instantClaims
			pace.claim, pace.limit = f.positive(rule.Weight), fastest
		}
		if rule.Rate != nil && rule.Rate.Op == expr.Const && rule.Rate.Value == 0 {
			pace.claim, pace.limit = slowest, 0
		}
	}
	return f
}

// speed returns the firings per unit of time of one server. It is not positive, or NaN, where that is unknown.
func (f *fluid) speed(rule *petri.Rule) float64 {
	switch rule.Timing {
	case petri.Rate:
		return expr.Eval(rule.Rate, f.marking)
	case petri.Delay:
		if mean := f.typicalDelay(rule.Delay); mean > 0 {
			return 1 / mean
		}
	}
	return 0
}

// typicalDelay is the mean of a distribution, or near it.
func (f *fluid) typicalDelay(d petri.Distribution) float64 {
	arg := func(i int) float64 { return expr.Eval(d.Args[i], f.marking) }
	switch d.Law {
	case petri.ExponentialRate:
		return 1 / arg(0)
	case petri.Erlang:
		return arg(1)
	case petri.Gamma:
		return arg(0) * arg(1)
	case petri.Weibull:
		return arg(1) * portable.Exp(portable.LogGamma(1+1/arg(0)))
	case petri.Lognormal:
		return portable.Exp(arg(0) + float64(arg(1)*arg(1)/2))
	case petri.Normal:
		return max(arg(0), arg(1))
	case petri.Pareto:
		return arg(1) * arg(0) / max(arg(0)-1, 0.1)
	}
	sum := 0.0
	for i := range d.Args {
		sum += arg(i)
	}
	return sum / float64(len(d.Args))
}

func (f *fluid) positive(e *expr.Expr) float64 {
	if value := expr.Eval(e, f.marking); value > 0 {
		return min(max(value, 1.0/petri.MaxTokens), petri.MaxTokens)
	}
	return 1
}

func (f *fluid) weight(arc petri.Arc) float64 {
	if arc.Expr != nil {
		return f.positive(arc.Expr)
	}
	return float64(arc.Weight)
}

// gather sets supply to the tokens that reach each place per unit of time.
func (f *fluid) gather(supply, flows []float64) {
	clear(supply)
	for t, flow := range flows {
		for _, arc := range f.net.ArcsOf(int32(t)) {
			if arc.Kind == petri.Out {
				supply[arc.Place] += float64(flow * f.weight(arc))
			}
		}
	}
}

// limit moves each flow halfway to what its inputs allow, which damps oscillation round cycles.
// It reports whether any flow changed by much.
func (f *fluid) limit(flows, supply []float64) (changed bool) {
	for t, flow := range flows {
		pace := &f.paces[f.net.Transitions[t].Rule]
		allowed := pace.limit
		fed := false
		for _, arc := range f.net.ArcsOf(int32(t)) {
			if arc.Kind != petri.In {
				break
			}
			allowed = min(allowed, supply[arc.Place]*(pace.claim/pace.claims[arc.Place]))
			fed = true
		}
		if fed {
			flows[t] = (flow + allowed) / 2
			changed = changed || math.Abs(allowed-flow) > 0.01*flow
		}
	}
	return changed
}

// eachMessage visits the token messages of one firing of every transition: one for each other region that it feeds.
func eachMessage(net *petri.Net, regions *Regions, visit func(t, from, to int32)) {
	lastSender := make([]int32, regions.Count) // plus 1
	for t := range int32(len(net.Transitions)) {
		from := regions.OfTransition[t]
		for _, arc := range net.ArcsOf(t) {
			if arc.Kind != petri.Out {
				continue
			}
			if to := regions.OfPlace[arc.Place]; to != from && lastSender[to] != t+1 {
				lastSender[to] = t + 1
				visit(t, from, to)
			}
		}
	}
}

// estimateWork returns each region's firings and received messages per unit of time, and their sum.
func estimateWork(net *petri.Net, regions *Regions, flows []float64) (work []float64, total float64) {
	work = make([]float64, regions.Count)
	for t, flow := range flows {
		work[regions.OfTransition[t]] += flow
	}
	eachMessage(net, regions, func(t, _, to int32) { work[to] += flows[t] })
	return work, max(slice.Sum(work), slowest)
}
