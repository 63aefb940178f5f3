package fire

import (
	"cmp"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/random"
	"github.com/spnsim/spnsim/petri"
)

type nodeKind uint8

const (
	leafNode     nodeKind = iota // the rate or weight of the group left
	sumNode                      // left + right
	priorityNode                 // left, unless that is 0
	gateNode                     // left, while the gate is open
)

// node is a vertex of a sum tree. Its value is always computed afresh from its children,
// so it depends on the marking alone and rounding errors never pile up.
type node struct {
	kind                nodeKind
	timed               bool // a gate over delay transitions: its value only says whether it is open
	parent, left, right int32
	gate                gate
}

// gate is a condition that many groups share. When its place changes, one node follows in place of them all.
type gate struct {
	bound
	scales bool // the groups' rates are proportional to the place
}

func (g *gate) factor(tokens int64) float64 {
	switch {
	case tokens < g.least || tokens > g.most:
		return 0
	case g.scales:
		return float64(tokens)
	}
	return 1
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
	behind := map[gate][]int32{}
	var gates []gate
	for _, i := range groups {
		d := drafts[i]
		if d.timer != nil && !d.gated {
			continue
		}
		d.leaf = sh.add(node{kind: leafNode, left: i})
		if !d.gated {
			tops = append(tops, d.leaf)
			continue
		}
		if behind[d.hub] == nil {
			gates = append(gates, d.hub)
		}
		behind[d.hub] = append(behind[d.hub], d.leaf)
	}
	for _, g := range gates {
		below := sh.join(sumNode, behind[g])
		top := sh.add(node{kind: gateNode, left: below, gate: g, timed: drafts[groups[0]].timer != nil})
		if !sh.nodes[top].timed {
			sh.nodes[below].parent = top
		}
		for _, leaf := range behind[g] {
			drafts[sh.nodes[leaf].left].gate = top
		}
		sh.readers[g.place] = append(sh.readers[g.place], ^top)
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
	case priorityNode:
		if left == 0 {
			return m.value(n.right)
		}
		return left
	}
	factor := n.gate.factor(m.words[m.base+n.gate.place])
	if factor == 0 || n.timed {
		return factor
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
				u /= n.gate.factor(m.words[m.base+n.gate.place])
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

// examineGate follows a change of a gate's place.
func (m *Machine) examineGate(gate int32) {
	n := &m.shape.nodes[gate]
	before, after := m.value(gate), m.compute(n)
	m.propagate(gate, after)
	if n.timed && before != after {
		m.examineArmed(n.left)
	}
}

// examineArmed visits the delay transitions under a node that only their gate may disable.
func (m *Machine) examineArmed(at int32) {
	switch n := &m.shape.nodes[at]; {
	case m.value(at) == 0:
	case n.kind == leafNode:
		m.examine(n.left)
	default:
		m.examineArmed(n.left)
		m.examineArmed(n.right)
	}
}
