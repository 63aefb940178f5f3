package compile

import (
	"cmp"
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// NodeKind says how a node's value follows from its children's.
type NodeKind uint8

// The kinds of node.
const (
	LeafNode     NodeKind = iota // the rate, weight or claim of the group Left
	SumNode                      // Left + Right
	PriorityNode                 // Left, unless that is 0
	GateNode                     // Left, times the value of its Gate
	MaxNode                      // the greater of Left and Right
	SupplyNode                   // what the one arc of its Gate can supply to the claims under Left
)

// Node is a vertex of a sum tree. Its value is always computed afresh from its children,
// so it depends on the marking alone and rounding errors never pile up.
type Node struct {
	Kind                NodeKind
	OverTimers          bool // a gate over delay transitions: its value only says whether it is open
	Parent, Left, Right int32
	Gate                *Group
}

// buildTrees makes one tree of a region's rates, one of its immediates' weights, and one under each gate over timers.
// Children come before their parents.
func (sh *Shape) buildTrees(drafts []*draft) {
	type level struct {
		timing   petri.Timing
		priority int64
	}
	groupsOf := map[level][]int32{}
	var levels []level
	for i, d := range drafts {
		l := level{d.Timing, d.priority}
		if groupsOf[l] == nil {
			levels = append(levels, l)
		}
		groupsOf[l] = append(groupsOf[l], int32(i))
	}
	slices.SortStableFunc(levels, func(a, b level) int { return cmp.Compare(b.priority, a.priority) })
	var immediates []int32
	for _, l := range levels {
		tops := sh.addLevel(drafts, groupsOf[l])
		switch l.timing {
		case petri.Immediate:
			immediates = append(immediates, sh.join(SumNode, tops))
		case petri.Rate:
			sh.RateRoot = sh.join(SumNode, tops)
		case petri.Delay: // timers race by themselves
		}
	}
	if immediates != nil {
		sh.ImmediateRoot = sh.join(PriorityNode, immediates)
	}
}

// addLevel adds the leaves and gates of some groups, and returns the nodes that still lack a parent.
func (sh *Shape) addLevel(drafts []*draft, groups []int32) (tops []int32) {
	behind := map[string][]int32{} // the leaves of each gate
	var gates []*draft
	for _, i := range groups {
		d := drafts[i]
		if d.Timer != nil && d.gate == nil {
			continue
		}
		d.Leaf = sh.add(Node{Kind: LeafNode, Left: i})
		if d.gate == nil {
			tops = append(tops, d.Leaf)
			continue
		}
		key := d.gate.key()
		if behind[key] == nil {
			gates = append(gates, d.gate)
		}
		behind[key] = append(behind[key], d.Leaf)
	}
	overTimers := drafts[groups[0]].Timer != nil
	for _, gate := range gates {
		leaves := behind[gate.key()]
		below := sh.join(SumNode, leaves)
		top := sh.add(Node{Kind: GateNode, Left: below, Gate: &gate.Group, OverTimers: overTimers})
		if !overTimers {
			sh.Nodes[below].Parent = top
		}
		for _, leaf := range leaves {
			drafts[sh.Nodes[leaf].Left].Gate = top
		}
		for _, place := range gate.reads() {
			sh.Readers[place] = append(sh.Readers[place], ^top)
		}
		tops = append(tops, top)
	}
	return tops
}

func (sh *Shape) add(n Node) int32 {
	n.Parent = None
	sh.Nodes = append(sh.Nodes, n)
	return int32(len(sh.Nodes) - 1)
}

// join puts a balanced tree over some nodes, and returns its root.
func (sh *Shape) join(kind NodeKind, nodes []int32) int32 {
	if len(nodes) == 1 {
		return nodes[0]
	}
	left := sh.join(kind, nodes[:len(nodes)/2])
	right := sh.join(kind, nodes[len(nodes)/2:])
	top := sh.add(Node{Kind: kind, Left: left, Right: right})
	sh.Nodes[left].Parent = top
	sh.Nodes[right].Parent = top
	return top
}
