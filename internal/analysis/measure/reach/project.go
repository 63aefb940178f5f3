package reach

import (
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// projection is a net without its free places, which keeps the numbers of its places and transitions.
// Whatever would read a free place is taken to allow a firing.
type projection struct {
	*petri.Net
	free   []bool  // by place
	kept   []int32 // the transitions of the cone
	unsure []bool  // by transition: a free place may disable it, so it keeps nothing else from firing
}

// project also frees the places that would be changed by an amount that a free place decides.
func project(net *petri.Net, c *cone, free []bool) *projection {
	smaller := *net
	smaller.Transitions = make([]petri.Transition, len(net.Transitions))
	smaller.Rules = slices.Clip(net.Rules) // those that change are appended to a copy
	smaller.Arcs = nil
	p := &projection{Net: &smaller, free: free, unsure: make([]bool, len(net.Transitions))}
	for spreading := true; spreading; {
		spreading = false
		for _, arc := range net.Arcs {
			if writes(arc) && !free[arc.Place] && p.readsFree(arc.Expr) {
				free[arc.Place] = true
				spreading = true
			}
		}
	}
	for t, kept := range c.transitions {
		if kept {
			p.keep(net, int32(t))
		}
	}
	return p
}

func (p *projection) readsFree(e *expr.Expr) (found bool) {
	e.Vars(func(place int32) { found = found || p.free[place] })
	return found
}

func (p *projection) keep(net *petri.Net, t int32) {
	p.kept = append(p.kept, t)
	p.Transitions[t].FirstArc = int32(len(p.Arcs))
	for _, arc := range net.ArcsOf(t) {
		if !p.free[arc.Place] && !p.readsFree(arc.Expr) {
			p.Arcs = append(p.Arcs, arc)
		} else if tests(net, arc) {
			p.unsure[t] = true
		}
	}
	p.Transitions[t].EndArc = int32(len(p.Arcs))

	rule := *net.RuleOf(t)
	changed := slices.ContainsFunc(append([]*expr.Expr{rule.Guard, rule.Weight, rule.Rate}, rule.Delay.Args...), p.readsFree)
	if p.readsFree(rule.Guard) {
		rule.Guard = nil
		p.unsure[t] = true
	}
	if p.readsFree(rule.Weight) {
		rule.Weight = expr.Number(1)
		p.unsure[t] = true
	}
	if p.readsFree(rule.Rate) || slices.ContainsFunc(rule.Delay.Args, p.readsFree) {
		// A speed that is not known is not held against a run.
		rule.Timing = petri.Delay
		rule.Delay = petri.Distribution{Law: petri.Deterministic, Args: []*expr.Expr{expr.Number(0)}}
	}
	p.Transitions[t].Rule = net.Transitions[t].Rule
	if changed {
		p.Transitions[t].Rule = int32(len(p.Rules))
		p.Rules = append(p.Rules, rule)
	}
}

// freeUnbounded frees the queues that sources feed, and those that follow them, since no budget would be enough for these.
func freeUnbounded(free []bool, net *petri.Net) {
	const passes = 4 // what lies deeper is freed once an exploration has seen it grow
	unbounded := make([]bool, len(free))
	limits := func(arc petri.Arc) bool {
		return tests(net, arc) && (arc.Kind == petri.Inhibit || !unbounded[arc.Place])
	}
	for range passes {
		for t := range int32(len(net.Transitions)) {
			rule, arcs := net.RuleOf(t), net.ArcsOf(t)
			if rule.Guard != nil || rule.Rate != nil && rule.Rate.Op != expr.Const || slices.ContainsFunc(arcs, limits) {
				continue
			}
			for _, arc := range arcs {
				if arc.Kind == petri.Out {
					unbounded[arc.Place] = true
					free[arc.Place] = true
				}
			}
		}
	}
}

// freeFullest frees the places whose counts spread widest in a graph that was too large: first those that hold
// several tokens, since the others tend to say which mode the net is in.
func freeFullest(free []bool, g *graph) {
	spreads := make([]int64, len(free))
	for _, marking := range g.markings {
		for p, tokens := range marking {
			spreads[p] = max(spreads[p], tokens-g.markings[0][p], g.markings[0][p]-tokens)
		}
	}
	least := min(max(slices.Max(spreads), 1), 2)
	for p, spread := range spreads {
		free[p] = free[p] || spread >= least
	}
}

// freeMoving frees each place that an arc could change, which leaves one marking.
func freeMoving(free []bool, net *petri.Net) {
	for _, arc := range net.Arcs {
		if arc.Kind == petri.Out || writes(arc) && net.Places[arc.Place].Tokens > 0 {
			free[arc.Place] = true
		}
	}
}
