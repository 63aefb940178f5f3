package fire

// A group with several servers has as many busy as its scarcest place can supply. A crowded place is rarely that one for
// all its groups, so it keeps a tree of what each could use, and a change visits only those that want more than it has or had.

// claim is an in arc of a group from a crowded place, with the group's leaf in the tree of that place and weight.
type claim struct {
	change
	leaf int32
}

// supplied returns how many servers an arc's place can keep busy. Whether it can keep any is for the gate to say.
func (m *Machine) supplied(arc change) int64 { return max(m.words[m.base+arc.place]/arc.tokens, 1) }

// splitClaims takes a group's arcs from crowded places out of its own.
func (d *draft) splitClaims(dependants []int32) {
	var crowded []change
	d.takes, crowded = divide(d.takes, func(arc change) bool { return dependants[arc.place] > crowd })
	for _, arc := range crowded {
		d.claims = append(d.claims, claim{change: arc})
	}
}

// buildSupplies makes a tree for each crowded place and weight that groups claim.
func buildSupplies(sh *shape, drafts []*draft) {
	leaves := map[change][]int32{}
	var arcs []change
	for index, d := range drafts {
		for i := range d.claims {
			c := &d.claims[i]
			if leaves[c.change] == nil {
				arcs = append(arcs, c.change)
			}
			c.leaf = sh.add(node{kind: leafNode, left: int32(index)})
			leaves[c.change] = append(leaves[c.change], c.leaf)
		}
	}
	for _, arc := range arcs {
		supply := sh.add(node{kind: supplyNode, left: sh.join(maxNode, leaves[arc]), gate: &group{takes: []change{arc}}})
		sh.readers[arc.place] = append(sh.readers[arc.place], ^supply)
	}
}

// limitByClaims notes how many servers a group could use, and returns how many it gets.
func (m *Machine) limitByClaims(g *group, wanted int64) int64 {
	busy := wanted
	for _, c := range g.claims {
		m.propagate(c.leaf, float64(max(wanted, 0)))
		busy = min(busy, m.supplied(c.change))
	}
	return busy
}

// examineSupply follows a change of a claimed place.
func (m *Machine) examineSupply(at int32) {
	n := &m.shape.nodes[at]
	if before, after := m.value(at), float64(m.supplied(n.gate.takes[0])); before != after {
		m.propagate(at, after)
		m.examineAbove(n.left, min(before, after))
	}
}
