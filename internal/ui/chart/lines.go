package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/spnsim/spnsim/internal/support/palette"
)

// Lines is a figure of curves on one pair of axes, such as a transient or a sweep.
type Lines struct {
	Title, XLabel, YLabel string
	LogX                  bool
	// Points marks each point, and shows intervals as error bars and not as a band.
	Points bool
	Lines  []Line
}

// Line is a curve, drawn in the order of X. A Y that is not finite leaves a gap.
type Line struct {
	Name      string
	X, Y      []float64
	Low, High []float64 // an interval for each point, or nil
}

const (
	maxLines = 21 // seven colours in three patterns
	// A curve with more points is thinned to what the eye can resolve.
	maxPoints  = 1600
	maxMarkers = 80
)

// vertex is a point of a curve. Without an interval, low and high equal y.
type vertex struct{ x, y, low, high float64 }

// pen is how one curve is drawn. Its marker and dashes tell it apart in grey too.
type pen struct {
	colour color.NRGBA
	line   draw.LineStyle
	marker draw.GlyphDrawer // nil for none
}

func penFor(i int, marked bool) pen {
	colours := []color.NRGBA{palette.Blue, palette.Vermillion, palette.Green, palette.Orange, palette.Purple, palette.Sky, ink}
	p := pen{colour: colours[i%len(colours)]}
	p.line = stroke(p.colour, 1.5)
	p.line.Dashes = [][]vg.Length{nil, {5, 2.5}, {1.5, 2}}[i/len(colours)]
	if marked {
		markers := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}}
		p.marker = markers[i%len(markers)]
	}
	return p
}

func (p pen) mark(c draw.Canvas, at vg.Point) {
	if p.marker != nil {
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: p.colour, Radius: 2.8, Shape: p.marker}, at)
	}
}

func (p pen) key(label string) key {
	return key{label, 20, func(c draw.Canvas, x, y vg.Length) {
		c.StrokeLine2(p.line, x, y, x+20, y)
		p.mark(c, vg.Point{X: x + 10, Y: y})
	}}
}

func (f Lines) compose() sheet {
	s := newSheet(f.Title, "Line chart")
	x, y := &axis{label: f.XLabel, log: f.LogX, whole: true}, &axis{label: f.YLabel}
	shown := f.Lines[:min(len(f.Lines), maxLines)]
	curves := make([][]vertex, len(shown))
	var keys []key
	for i, l := range shown {
		curves[i] = l.vertices(x, y)
		if l.Name != "" {
			keys = append(keys, penFor(i, f.Points).key(l.Name))
		}
	}
	if !y.filled {
		s.empty()
		return s
	}
	if y.low > 0 && y.low < y.high/3 {
		y.include(0)
	}
	y.pad(0.05)
	if f.Points {
		x.pad(0.03)
	} else {
		x.pad(0)
	}
	s.legend(keys)
	s.add(plotHeight, frame{x, y, func(a area) {
		for i, curve := range curves {
			if !f.Points || len(curve) > maxMarkers {
				a.band(curve, tint(penFor(i, false).colour))
			}
		}
		for i, curve := range curves {
			a.curve(curve, penFor(i, f.Points && len(curve) <= maxMarkers))
		}
	}}.draw)
	s.omitted(len(shown), len(f.Lines), "lines")
	return s
}

// vertices returns the points to draw, with a y of NaN at gaps, and widens the
// axes to them.
func (l Line) vertices(x, y *axis) []vertex {
	var curve []vertex
	for i := range min(len(l.X), len(l.Y)) {
		if !x.shows(l.X[i]) {
			continue
		}
		v := vertex{l.X[i], l.Y[i], l.Y[i], l.Y[i]}
		if i < min(len(l.Low), len(l.High)) && drawable(l.Low[i]) && drawable(l.High[i]) {
			v.low, v.high = l.Low[i], l.High[i]
		}
		x.include(v.x)
		x.whole = x.whole && v.x == math.Trunc(v.x)
		if y.shows(v.y) {
			y.include(v.y, v.low, v.high)
		} else {
			v.y = math.NaN()
		}
		curve = append(curve, v)
	}
	slices.SortStableFunc(curve, func(a, b vertex) int { return cmp.Compare(a.x, b.x) })
	return curve
}

// thin keeps the lowest and highest point of each sliver of the x axis, so that
// no spike is lost.
func (a area) thin(curve []vertex) []vertex {
	if len(curve) <= maxPoints {
		return curve
	}
	sliver := func(v vertex) int { return int(a.x.at(v.x) * maxPoints / 2) }
	var kept []vertex
	for len(curve) > 0 {
		least, most := 0, 0
		n := 1
		for here := sliver(curve[0]); n < len(curve) && sliver(curve[n]) == here; n++ {
			if curve[n].y < curve[least].y || math.IsNaN(curve[least].y) {
				least = n
			}
			if curve[n].y > curve[most].y || math.IsNaN(curve[most].y) {
				most = n
			}
		}
		kept = append(kept, curve[min(least, most)], curve[max(least, most)])
		curve = curve[n:]
	}
	return kept
}

// stretches returns the parts of a curve between its gaps.
func (a area) stretches(curve []vertex) [][]vertex {
	var all [][]vertex
	for curve = a.thin(curve); len(curve) > 0; {
		n := slices.IndexFunc(curve, func(v vertex) bool { return math.IsNaN(v.y) })
		if n < 0 {
			n = len(curve)
		}
		if n > 0 {
			all = append(all, curve[:n])
		}
		curve = curve[min(n+1, len(curve)):]
	}
	return all
}

func (a area) band(curve []vertex, colour color.Color) {
	for _, stretch := range a.stretches(curve) {
		if !slices.ContainsFunc(stretch, func(v vertex) bool { return v.low != v.high }) {
			continue
		}
		outline := make([]vg.Point, 2*len(stretch))
		for i, v := range stretch {
			outline[i], outline[len(outline)-1-i] = a.point(v.x, v.high), a.point(v.x, v.low)
		}
		a.FillPolygon(colour, outline)
	}
}

func (a area) curve(curve []vertex, p pen) {
	for _, stretch := range a.stretches(curve) {
		path := make([]vg.Point, len(stretch))
		for i, v := range stretch {
			path[i] = a.point(v.x, v.y)
		}
		if len(path) > 1 {
			a.StrokeLines(p.line, path)
		} else if p.marker == nil {
			dot(a.Canvas, p.colour, 2, path[0])
		}
		for i := 0; p.marker != nil && i < len(path); i++ {
			v := stretch[i]
			whisker(a.Canvas, p.colour, a.point(v.x, v.low), a.point(v.x, v.high), 2.5)
			p.mark(a.Canvas, path[i])
		}
	}
}
