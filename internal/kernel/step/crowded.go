package step

import "github.com/spnsim/spnsim/internal/kernel/compile"

// Gates and supplies stand between a crowded place and the many groups that depend on it. Package compile says why.

// examineCrowd brings a gate or a supply up to date, and examines only the groups for which that makes a difference.
func (s *Stepper) examineCrowd(at int32) {
	n := &s.shape.Nodes[at]
	before := s.value(at)
	now := s.compute(n)
	if now == before {
		return
	}
	s.propagate(at, now)
	switch {
	case n.Kind == compile.SupplyNode:
		s.examineAbove(n.Left, min(before, now)) // those that want more than the place has or had
	case n.OverTimers:
		s.examineAbove(n.Left, 0) // those that only their gate may disable
	}
}

// examineAbove examines the groups under a node whose leaves exceed a value.
func (s *Stepper) examineAbove(at int32, value float64) {
	switch n := &s.shape.Nodes[at]; {
	case s.value(at) <= value:
	case n.Kind == compile.LeafNode:
		s.examine(n.Left)
	default:
		s.examineAbove(n.Left, value)
		s.examineAbove(n.Right, value)
	}
}

// limitByGate notes whether a delay transition's own conditions hold, and returns the busy servers that its gate leaves it.
func (s *Stepper) limitByGate(g *compile.Group, busy int64) int64 {
	s.propagate(g.Leaf, float64(oneIf(busy != 0)))
	if s.busy(s.shape.Nodes[g.Gate].Gate) == 0 {
		return 0
	}
	return busy
}

// limitByClaims notes how many servers a group could use, and returns how many it gets.
func (s *Stepper) limitByClaims(g *compile.Group, wanted int64) int64 {
	busy := wanted
	for _, claim := range g.Claims {
		s.propagate(claim.Leaf, float64(max(wanted, 0)))
		busy = min(busy, s.supplied(claim.Change))
	}
	return busy
}

// supplied returns how many servers an arc's place can keep busy. Whether it can keep any is for the gate to say.
func (s *Stepper) supplied(arc compile.Change) int64 {
	return max(s.marking()[arc.Place]/arc.Tokens, 1)
}

func oneIf(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}
