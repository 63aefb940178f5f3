package draw

import (
	"cmp"
	"math"
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// Sizes, in pixels.
const (
	placeSize      = 34
	barLength      = 32
	timedWidth     = 13
	immediateWidth = 5
	fontSize       = 12
	lineHeight     = 16
	margin         = 16
)

// Arrange lays out the net, or its LPs and channels if it is large.
func Arrange(net *petri.Net, lps LPs) *Layout {
	l := pictureOf(net, lps)
	if len(l.Nodes) == 0 {
		return &Layout{Width: 2 * margin, Height: 2 * margin}
	}
	at := l.onLattice(l.unwrap())
	if at == nil {
		at = l.positions()
	}
	unit := 0.0
	for _, node := range l.Nodes {
		unit = max(unit, 2.1*node.Width)
	}
	// Spread the picture until nothing overlaps, or else keep the spread at which least does.
	best, fewest := unit, math.MaxInt
	for try := 0; try < 8 && fewest > 0 && !l.crowded(); try++ {
		overlaps := l.fit(at, unit)
		if overlaps < fewest {
			best, fewest = unit, overlaps
		}
		unit *= 1.12
	}
	l.fit(at, best)
	l.frame()
	return l
}

// crowded reports whether even the picture of the LPs is too large to be worth tidying.
func (l *Layout) crowded() bool { return len(l.Nodes) > 2*MaxNodes || len(l.Edges) > MaxArcs }

// positions lays out each connected part, and sets the parts in rows.
func (l *Layout) positions() []Point {
	const gap = 1.3
	at := make([]Point, len(l.Nodes))
	if l.crowded() {
		side := int(math.Ceil(math.Sqrt(float64(len(at)))))
		for v := range at {
			at[v] = Point{float64(v % side), float64(v / side)}
		}
		return at
	}
	parts := l.connectedParts()
	slices.SortStableFunc(parts, func(a, b *graph) int { return cmp.Compare(len(b.nodes), len(a.nodes)) })
	layouts := make([][]Point, len(parts))
	var area, widest float64
	for i, g := range parts {
		layouts[i] = g.position(float64(len(g.nodes)) / float64(len(at)))
		size := bounds(layouts[i]).size()
		area += (size.X + gap) * (size.Y + gap)
		widest = max(widest, size.X)
	}
	var corner Point
	bottom := 0.0
	for i, g := range parts {
		b := bounds(layouts[i])
		if corner.X > 0 && corner.X+b.size().X > max(widest, 1.4*math.Sqrt(area)) {
			corner = Point{0, bottom + gap}
		}
		for v, node := range g.nodes {
			at[node] = layouts[i][v].minus(b.low).plus(corner)
		}
		corner.X = corner.X + b.size().X + gap
		bottom = max(bottom, corner.Y+b.size().Y)
	}
	return at
}

// fit draws the picture with edges of the given length, and returns how many things overlap.
func (l *Layout) fit(at []Point, unit float64) int {
	for v := range l.Nodes {
		l.Nodes[v].Centre = at[v].times(unit)
	}
	l.turnBars()
	return l.route() + l.placeLabels()
}

// turnBars sets each transition across the way that its tokens flow.
func (l *Layout) turnBars() {
	level := make([]float64, len(l.Nodes))
	for _, e := range l.Edges {
		across := l.Nodes[e.To].Centre.minus(l.Nodes[e.From].Centre).normal()
		level[e.From] += across.Y*across.Y - across.X*across.X
		level[e.To] += across.Y*across.Y - across.X*across.X
	}
	for v := range l.Nodes {
		if n := &l.Nodes[v]; n.Kind == Transition && (level[v] > -0.05) != (n.Width < n.Height) {
			n.Width, n.Height = n.Height, n.Width
		}
	}
}

func (n *Node) box() box { return boxAround(n.Centre, n.Width, n.Height) }

func (n *Node) covers(p Point) bool {
	if n.Kind == Place {
		return p.minus(n.Centre).length() < n.Width/2+1
	}
	return n.box().grown(1).holds(p)
}

// route fans out the edges that join the same nodes, and bends each fan round the nodes in its way.
// It returns how often it could not.
func (l *Layout) route() (overlaps int) {
	fans := map[[2]int][]int{}
	for i, e := range l.Edges {
		ends := [2]int{min(e.From, e.To), max(e.From, e.To)}
		fans[ends] = append(fans[ends], i)
	}
	for _, fan := range fans {
		best, fewest := 0.0, math.MaxInt
		for _, bend := range []float64{0, 25, -25, 50, -50, 80, -80, 120, -120} {
			hits := l.bendFan(fan, bend)
			if hits < fewest {
				best, fewest = bend, hits
			}
			if fewest == 0 {
				break
			}
		}
		overlaps += l.bendFan(fan, best)
	}
	return overlaps
}

func (l *Layout) bendFan(fan []int, bend float64) (hits int) {
	for k, i := range fan {
		e := &l.Edges[i]
		from, to := &l.Nodes[e.From], &l.Nodes[e.To]
		side := l.Nodes[max(e.From, e.To)].Centre.minus(l.Nodes[min(e.From, e.To)].Centre).normal()
		spacing := 0.9 * max(from.Height, from.Width)
		if from.Kind == LP {
			spacing = from.Height * 0.8
		}
		offset := bend + spacing*(float64(k)-float64(len(fan)-1)/2)
		whole := Curve{from.Centre, between(from.Centre, to.Centre, 0.5).plus(side.times(offset)), to.Centre}
		e.Curve = whole.part(rim(whole, from, 0, 0.5), rim(whole, to, 1, 0.5))
		for v := 0; v < len(l.Nodes) && !l.crowded(); v++ {
			if v != e.From && v != e.To && e.Curve.cuts(l.Nodes[v].box().grown(3)) {
				hits++
			}
		}
	}
	return hits
}

// rim finds where a curve leaves a node, between a parameter that is inside it and one that is outside.
func rim(c Curve, n *Node, inside, outside float64) float64 {
	for range 14 {
		if middle := (inside + outside) / 2; n.covers(c.at(middle)) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return outside
}

// frame moves the picture to the origin, and sets its size.
func (l *Layout) frame() {
	all := l.Nodes[0].box()
	var points []*Point
	include := func(b box, moving ...*Point) {
		all = all.union(b)
		points = append(points, moving...)
	}
	addLabel := func(label *Label) {
		if label.Text != "" {
			include(label.box(), &label.Centre)
		}
	}
	for v := range l.Nodes {
		n := &l.Nodes[v]
		include(n.box(), &n.Centre)
		addLabel(&n.Label)
	}
	for i := range l.Edges {
		c := &l.Edges[i].Curve
		include(bounds([]Point{c.at(0.25), c.at(0.5), c.at(0.75)}), &c.Start, &c.Control, &c.End)
		addLabel(&l.Edges[i].Label)
	}
	all = all.grown(margin)
	for _, p := range points {
		*p = p.minus(all.low)
	}
	l.Width, l.Height = math.Ceil(all.size().X), math.Ceil(all.size().Y)
}
