package draw

import (
	"math"
	"strings"
	"unicode"
)

// textWidth estimates the width of text in Helvetica, erring on the wide side.
func textWidth(text string) (width float64) {
	for _, r := range text {
		switch {
		case strings.ContainsRune("ijlftI.,:;'![]()| -r", r):
			width += 0.34
		case strings.ContainsRune("mwMW@%…", r):
			width += 0.92
		case r >= 0x2e80: // East Asian scripts and symbols
			width += 1.05
		case unicode.IsUpper(r):
			width += 0.73
		default:
			width += 0.58
		}
	}
	return width * fontSize
}

func (label Label) box() box { return boxAround(label.Centre, textWidth(label.Text), fontSize+1) }

// choice is a label and the spots where it may stand, the best first.
type choice struct {
	label *Label
	spots []box
	fixed []float64 // for each spot, the cost of the nodes and edges that it overlaps
	taken box
}

// beside returns the spot for a label in the given direction from a point, just clear of a rounded box around that point.
func beside(label Label, centre, half, towards Point, rounding float64) box {
	size := label.box().size()
	reach := half.plus(size.times(0.5))
	near, far := 0.0, reach.length()+rounding
	for range 12 {
		middle := (near + far) / 2
		gap := Point{max(math.Abs(towards.X)*middle-reach.X, 0), max(math.Abs(towards.Y)*middle-reach.Y, 0)}
		if gap.length() < rounding {
			near = middle
		} else {
			far = middle
		}
	}
	return boxAround(centre.plus(towards.times(far)), size.X, size.Y)
}

func (n *Node) spots(arcs int) (spots []box) {
	half, rounding := Point{n.Width / 2, n.Height / 2}, 4.0
	if n.Kind == Place {
		half, rounding = Point{}, n.Width/2+4
	}
	size := n.Label.box().size()
	gaps := []float64{rounding}
	if arcs >= 7 { // there is more room between them farther out
		gaps = append(gaps, rounding+14)
	}
	for _, gap := range gaps {
		for _, degrees := range []float64{-90, 90, 0, 180, -45, -135, 45, 135, -25, -155, 25, 155, -65, -115, 65, 115} {
			towards := direction(degrees * math.Pi / 180)
			// Stretched, so that a wide label at 45 degrees touches with its corner.
			towards = Point{towards.X * (size.X/2 + half.X + gap), towards.Y * (size.Y/2 + half.Y + gap)}
			spots = append(spots, beside(n.Label, n.Centre, half, towards.times(1/towards.length()), gap))
		}
	}
	return spots
}

func (e *Edge) spots() (spots []box) {
	outwards := e.Curve.End.minus(e.Curve.Start).normal()
	if outwards.dot(e.Curve.Control.minus(e.Curve.Start)) < 0 {
		outwards = outwards.times(-1)
	}
	size := e.Label.box().size()
	distance := 4 + (math.Abs(outwards.X)*size.X+math.Abs(outwards.Y)*size.Y)/2
	for _, t := range []float64{0.5, 0.35, 0.65, 0.2, 0.8} {
		for _, side := range []float64{distance, -distance} {
			spots = append(spots, boxAround(e.Curve.at(t).plus(outwards.times(side)), size.X, size.Y))
		}
	}
	return spots
}

// placeLabels gives each label the spot where it overlaps least, and returns how many still overlap something.
func (l *Layout) placeLabels() (overlaps int) {
	arcs := make([]int, len(l.Nodes))
	for _, e := range l.Edges {
		arcs[e.From]++
		arcs[e.To]++
	}
	var choices []*choice
	for v := range l.Nodes {
		if n := &l.Nodes[v]; n.Label.Text != "" {
			choices = append(choices, l.newChoice(&n.Label, n.spots(arcs[v]), v))
		}
	}
	for i := range l.Edges {
		if e := &l.Edges[i]; l.crowded() {
			e.Label.Text = ""
		} else if e.Label.Text != "" {
			choices = append(choices, l.newChoice(&e.Label, e.spots(), -1))
		}
	}
	for round := range 3 {
		overlaps = 0
		for i, c := range choices {
			placed := choices
			if round == 0 {
				placed = choices[:i]
			}
			if c.pick(placed) >= 1 {
				overlaps++
			}
		}
	}
	return overlaps
}

// newChoice prices the spots. An overlap costs at least 1, and all else less.
func (l *Layout) newChoice(label *Label, spots []box, owner int) *choice {
	c := &choice{label: label, spots: spots}
	for rank, spot := range spots {
		cost := 0.015 * float64(rank)
		nearness := 0.0
		for v := range l.Nodes {
			if b := l.Nodes[v].box(); v != owner && b.meets(spot.grown(2)) {
				cost += 3
			} else if v != owner && b.meets(spot.grown(12)) {
				nearness = 0.4 // it might be taken for that node's name
			}
		}
		for i := range l.Edges {
			curve := &l.Edges[i].Curve
			if curve.cuts(spot.grown(1.5)) || spot.grown(4).holds(curve.backOfArrow()) {
				cost++
			}
		}
		c.fixed = append(c.fixed, cost+nearness)
	}
	return c
}

func (c *choice) pick(others []*choice) (least float64) {
	least = math.Inf(1)
	for i, spot := range c.spots {
		cost := c.fixed[i]
		roomy := box{spot.low.minus(Point{6, 1}), spot.high.plus(Point{6, 1})}
		for _, other := range others {
			if other != c && other.taken.meets(roomy) {
				cost += 3
			}
		}
		if cost < least {
			least, c.taken = cost, spot
		}
	}
	c.label.Centre = between(c.taken.low, c.taken.high, 0.5)
	return least
}

func (c Curve) backOfArrow() Point {
	const arrowLength = 8
	return between(c.End, c.Control, arrowLength/max(c.End.minus(c.Control).length(), arrowLength))
}
