package step

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/compile"
)

// value returns a node's value in the region in hand.
func (s *Stepper) value(node int32) float64 {
	return math.Float64frombits(uint64(s.Words[s.values+node]))
}

// compute returns what the value of a node that is no leaf should be.
func (s *Stepper) compute(n *compile.Node) float64 {
	left := s.value(n.Left)
	switch n.Kind {
	case compile.SumNode:
		return left + s.value(n.Right)
	case compile.MaxNode:
		return max(left, s.value(n.Right))
	case compile.PriorityNode:
		if left == 0 {
			return s.value(n.Right)
		}
		return left
	case compile.SupplyNode:
		return float64(s.supplied(n.Gate.Takes[0]))
	}
	factor := s.worth(n.Gate, s.busy(n.Gate))
	switch {
	case n.OverTimers:
		return factor
	case factor == 0 || left == 0: // the other may be invalid
		return 0
	}
	return factor * left
}

// propagate sets a node, and its ancestors as far as they change.
func (s *Stepper) propagate(node int32, value float64) {
	for s.value(node) != value {
		s.Set(s.values+node, int64(math.Float64bits(value)))
		node = s.shape.Nodes[node].Parent
		if node == none {
			return
		}
		value = s.compute(&s.shape.Nodes[node])
	}
}

// pick draws a move under a root whose value is positive and finite: first a group, and then one of its members.
func (s *Stepper) pick(root int32) *compile.Move {
	nodes := s.shape.Nodes
	n := &nodes[root]
	var point float64
	if n.Kind != compile.LeafNode {
		point = s.sampler.Unit() * s.value(root)
	}
	// Go down to the leaf in whose stretch the point lies. Whatever the rounding, that leaf's value is not 0.
	for n.Kind != compile.LeafNode {
		next := n.Left
		left := s.value(n.Left)
		switch {
		case n.Kind == compile.GateNode:
			point /= s.worth(n.Gate, 1)
		case left == 0 || n.Kind == compile.SumNode && point >= left && s.value(n.Right) > 0:
			next = n.Right
			point -= left
		}
		n = &nodes[next]
	}
	g := &s.shape.Groups[n.Left]
	member := 0
	if g.Shares != nil {
		member = g.Shares.Choose(s.sampler.Uint64())
	}
	return &s.shape.Moves[g.Members[member]]
}

// heaviest returns the group to blame for a root that is infinite.
func (s *Stepper) heaviest(root int32) *compile.Group {
	n := &s.shape.Nodes[root]
	for n.Kind != compile.LeafNode {
		if left := s.value(n.Left); left == 0 || n.Kind == compile.SumNode && s.value(n.Right) > left {
			n = &s.shape.Nodes[n.Right]
		} else {
			n = &s.shape.Nodes[n.Left]
		}
	}
	return &s.shape.Groups[n.Left]
}
