package solve

import "slices"

// classes are the communicating classes that a chain can reach from a distribution. Edges lead only to later classes.
type classes struct {
	chain   *chain
	stopped []bool    // states whose edges are ignored; nil for none
	members [][]int32 // each class's states, ascending
	closed  []bool    // by class: no edge leaves it
	class   []int32   // by state; -1 if it is not reached
	rank    []int32   // by state, its index in its class
}

func findClasses(c *chain, from []float64, stopped []bool) *classes {
	d := &classes{chain: c, stopped: stopped, class: make([]int32, c.size()), rank: make([]int32, c.size())}
	sizes := d.label(from)
	slices.Reverse(sizes)
	d.members, d.closed = make([][]int32, len(sizes)), make([]bool, len(sizes))
	room := make([]int32, c.size())
	for k, size := range sizes {
		d.members[k] = room[:0:size]
		d.closed[k] = true
		room = room[size:]
	}
	for state, label := range d.class {
		d.class[state] = -1
		if label > 0 {
			k := int32(len(sizes)) - label
			d.class[state] = k
			d.rank[state] = int32(len(d.members[k]))
			d.members[k] = append(d.members[k], int32(state))
		}
	}
	for state, k := range d.class {
		if k >= 0 && d.closed[k] {
			targets, _ := d.edges(int32(state))
			d.closed[k] = !slices.ContainsFunc(targets, func(to int32) bool { return d.class[to] != k })
		}
	}
	return d
}

func (d *classes) edges(state int32) ([]int32, []float64) {
	if d.stopped != nil && d.stopped[state] {
		return nil, nil
	}
	return d.chain.edges(state)
}

// label is Tarjan's algorithm without recursion. It numbers the classes from 1, sinks first, and returns their sizes.
func (d *classes) label(from []float64) (sizes []int32) {
	type frame struct{ state, edge, entered int32 }
	var path []frame
	var open []int32
	low := d.rank // the lowest place in open, from 1, that a state is known to reach
	enter := func(state int32) {
		open = push(open, state)
		low[state] = int32(len(open))
		path = push(path, frame{state: state, entered: low[state]})
	}
	for root, mass := range from {
		if mass > 0 && low[root] == 0 {
			enter(int32(root))
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			targets, _ := d.edges(top.state)
			for ; int(top.edge) < len(targets) && low[targets[top.edge]] != 0; top.edge++ {
				if to := targets[top.edge]; d.class[to] == 0 {
					low[top.state] = min(low[top.state], low[to])
				}
			}
			if int(top.edge) < len(targets) {
				enter(targets[top.edge])
				continue
			}
			if low[top.state] == top.entered {
				members := open[top.entered-1:]
				sizes = push(sizes, int32(len(members)))
				for _, state := range members {
					d.class[state] = int32(len(sizes))
				}
				open = open[:top.entered-1]
			}
			path = path[:len(path)-1]
		}
	}
	return sizes
}

func (d *classes) closedClasses() (ends [][]int32) {
	for k, members := range d.members {
		if d.closed[k] {
			ends = append(ends, members)
		}
	}
	return ends
}
