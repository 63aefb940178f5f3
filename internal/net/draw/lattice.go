package draw

import (
	"fmt"
	"math"
	"strings"

	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

// latticePoint returns the subscripts of a name such as Q[3,0].
func latticePoint(name string) (Point, bool) {
	var x, y int
	_, subscripts, found := strings.Cut(name, "[")
	_, err := fmt.Sscanf(subscripts, "%d,%d]", &x, &y)
	return Point{float64(x), float64(-y)}, found && err == nil
}

// unwrap cuts open a lattice of places with two subscripts whose sides are joined, as no plane can hold it:
// an arc that leads round the back ends at a copy of its place. It returns where those places and copies lie.
func (l *Layout) unwrap() map[int]Point {
	const beyond = 0.85 // how far a copy lies outside the lattice
	at := map[int]Point{}
	var points []Point
	for i, node := range l.Nodes {
		if point, ok := latticePoint(node.Label.Text); ok && node.Kind == Place {
			at[i] = point
			points = append(points, point)
		}
	}
	if len(points) == 0 {
		return nil
	}
	extent := bounds(points).size()
	if (extent.X+1)*(extent.Y+1) > 4*float64(len(points)) {
		return nil // mostly holes
	}
	unwrapped := func(step, extent float64) float64 {
		if extent >= 2 && math.Abs(step) == extent {
			return math.Copysign(beyond, -step)
		}
		return step
	}
	home := map[int]Point{} // of each transition: its first place in the lattice
	for i := range l.Edges {
		e := &l.Edges[i]
		place, transition := &e.From, e.To
		if e.Kind == petri.Out {
			place, transition = &e.To, e.From
		}
		there, inLattice := at[*place]
		here, housed := home[transition]
		step := there.minus(here)
		switch short := (Point{unwrapped(step.X, extent.X), unwrapped(step.Y, extent.Y)}); {
		case !inLattice:
		case !housed:
			home[transition] = there
		case short != step:
			again := l.Nodes[*place]
			again.Copy = true
			*place = len(l.Nodes)
			l.Nodes = append(l.Nodes, again)
			at[*place] = here.plus(short)
		}
	}
	return at
}

// onLattice keeps the places on their lattice, with each transition amid its places and to the left of its flow.
// It returns nil if that does not suit the net.
func (l *Layout) onLattice(lattice map[int]Point) []Point {
	const spacing, aside = 2.9, 0.3
	for v, n := range l.Nodes {
		if _, inLattice := lattice[v]; n.Kind != Transition && !inLattice {
			return nil
		}
	}
	at, flow := make([]Point, len(l.Nodes)), make([]Point, len(l.Nodes))
	arcs, toCopy := make([]float64, len(l.Nodes)), make([]bool, len(l.Nodes))
	for _, e := range l.Edges {
		place, transition, sign := e.From, e.To, -1.0
		if e.Kind == petri.Out {
			place, transition, sign = e.To, e.From, 1
		}
		at[transition] = at[transition].plus(lattice[place])
		flow[transition] = flow[transition].plus(lattice[place].times(sign))
		arcs[transition]++
		toCopy[transition] = toCopy[transition] || l.Nodes[place].Copy
	}
	for v, n := range l.Nodes {
		at[v] = at[v].times(spacing / max(arcs[v], 1))
		if n.Kind == Place {
			at[v] = lattice[v].times(spacing)
		} else if !toCopy[v] {
			at[v] = at[v].minus(flow[v].normal().times(aside))
		}
	}
	whole := &graph{links: slice.Map(l.Edges, func(e Edge) [2]int { return [2]int{e.From, e.To} })}
	if whole.flaws(at, 0.55) > 0 {
		return nil
	}
	return at
}
