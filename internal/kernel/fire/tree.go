package fire

import (
	"cmp"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/petri"
)

type nodeKind uint8

const (
	leafNode     nodeKind = iota // the rate, weight or claim of the group left
	sumNode                      // left + right
	priorityNode                 // left, unless that is 0
	gateNode                     // left, times the value of the gate
	maxNode                      // the greater of left and right
	supplyNode                   // what the one arc of its gate can supply to the claims under left
)

// node is a vertex of a sum tree. Its value is always computed afresh from its children,
// so it depends on the marking alone and rounding errors never pile up.
type node struct {
	kind                nodeKind
	timed               bool // a gate over delay transitions: its value only says whether it is open
	parent, left, right int32
	gate                *group
}

// buildTrees makes one tree of a region's rates, one of its immediates' weights, and one under each gate over timers.
// Children come before their parents.
func buildTrees(sh *shape, drafts []*draft) {
	type level struct {
		timing   petri.Timing
		priority int64
	}
	levels := map[level][]int32{}
	var order []level
	for i, d := range drafts {
		l := level{d.timing, d.priority}
		if levels[l] == nil {
			order = append(order, l)
		}
		levels[l] = append(levels[l], int32(i))
	}
	slices.SortStableFunc(order, func(a, b level) int { return cmp.Compare(b.priority, a.priority) })
	var immediates []int32
	for _, l := range order {
		switch tops := sh.addLevel(drafts, levels[l]); l.timing {
		case petri.Immediate:
			immediates = append(immediates, sh.join(sumNode, tops))
		case petri.Rate:
			sh.rateRoot = sh.join(sumNode, tops)
		case petri.Delay: // timers race by themselves
		}
	}
	if immediates != nil {
		sh.immediateRoot = sh.join(priorityNode, immediates)
	}
}

// addLevel adds the leaves and gates of some groups, and returns the nodes that still lack a parent.
func (sh *shape) addLevel(drafts []*draft, groups []int32) (tops []int32) {
	behind := map[string][]int32{}
	var gates []*draft
	for _, i := range groups {
		d := drafts[i]
		if d.timer != nil && d.hub == nil {
			continue
		}
		d.leaf = sh.add(node{kind: leafNode, left: i})
		if d.hub == nil {
			tops = append(tops, d.leaf)
			continue
		}
		key := d.hub.key()
		if behind[key] == nil {
			gates = append(gates, d.hub)
		}
		behind[key] = append(behind[key], d.leaf)
	}
	for _, g := range gates {
		leaves := behind[g.key()]
		below := sh.join(sumNode, leaves)
		top := sh.add(node{kind: gateNode, left: below, gate: &g.group, timed: drafts[groups[0]].timer != nil})
		if !sh.nodes[top].timed {
			sh.nodes[below].parent = top
		}
		for _, leaf := range leaves {
			drafts[sh.nodes[leaf].left].gate = top
		}
		for _, place := range g.reads() {
			sh.readers[place] = append(sh.readers[place], ^top)
		}
		tops = append(tops, top)
	}
	return tops
}

func (sh *shape) add(n node) int32 {
	n.parent = none
	sh.nodes = append(sh.nodes, n)
	return int32(len(sh.nodes) - 1)
}

func (sh *shape) join(kind nodeKind, nodes []int32) int32 {
	if len(nodes) == 1 {
		return nodes[0]
	}
	left, right := sh.join(kind, nodes[:len(nodes)/2]), sh.join(kind, nodes[len(nodes)/2:])
	top := sh.add(node{kind: kind, left: left, right: right})
	sh.nodes[left].parent, sh.nodes[right].parent = top, top
	return top
}

func (m *Machine) value(n int32) float64 { return math.Float64frombits(uint64(m.words[m.values+n])) }

func (m *Machine) compute(n *node) float64 {
	left := m.value(n.left)
	switch n.kind {
	case sumNode:
		return left + m.value(n.right)
	case maxNode:
		return max(left, m.value(n.right))
	case priorityNode:
		if left == 0 {
			return m.value(n.right)
		}
		return left
	}
	factor := m.worth(n.gate, m.busy(n.gate))
	switch {
	case n.timed:
		return factor
	case factor == 0 || left == 0: // the other may be invalid
		return 0
	}
	return factor * left
}

// propagate sets a node, and its ancestors as far as they change.
func (m *Machine) propagate(n int32, value float64) {
	for m.value(n) != value {
		m.set(m.values+n, int64(math.Float64bits(value)))
		if n = m.shape.nodes[n].parent; n == none {
			return
		}
		value = m.compute(&m.shape.nodes[n])
	}
}

// pick draws a move under a root whose value is positive and finite.
func (m *Machine) pick(root int32) *Move {
	nodes := m.shape.nodes
	n := &nodes[root]
	if n.kind != leafNode {
		for u := random.Unit(m.draws.Uint64()) * m.value(root); n.kind != leafNode; {
			next, left := n.left, m.value(n.left)
			switch {
			case n.kind == gateNode:
				u /= m.worth(n.gate, 1)
			case left == 0 || n.kind == sumNode && u >= left && m.value(n.right) > 0:
				next, u = n.right, u-left
			}
			n = &nodes[next]
		}
	}
	g := &m.shape.groups[n.left]
	if g.upTo == nil {
		return &m.shape.moves[g.members[0]]
	}
	return &m.shape.moves[g.members[choose(g.upTo, m.draws.Uint64())]]
}

// heaviest returns the group to blame for a root that is infinite.
func (m *Machine) heaviest(root int32) *group {
	n := &m.shape.nodes[root]
	for n.kind != leafNode {
		if left := m.value(n.left); left == 0 || n.kind == sumNode && m.value(n.right) > left {
			n = &m.shape.nodes[n.right]
		} else {
			n = &m.shape.nodes[n.left]
		}
	}
	return &m.shape.groups[n.left]
}
