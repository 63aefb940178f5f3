package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// frame is a pair of axes round some marks.
type frame struct {
	x, y  *axis // y is nil where the marks are labelled rows
	marks func(area)
}

// area is the inside of a frame.
type area struct {
	draw.Canvas
	x, y *axis
}

func (a area) xAt(v float64) vg.Length { return a.X(a.x.at(v)) }
func (a area) yAt(v float64) vg.Length { return a.Y(a.y.at(v)) }

func (a area) point(x, y float64) vg.Point { return vg.Point{X: a.xAt(x), Y: a.yAt(y)} }

// plotter lets a function be a gonum plotter.
type plotter func(draw.Canvas)

func (f plotter) Plot(c draw.Canvas, _ *plot.Plot) { f(c) }

// axisRoom is about what an axis's ticks and label take from the other's length.
const axisRoom = 40

// leftRoom is the least distance from a frame's left edge to its marks.
const leftRoom = 48

func (f frame) draw(c draw.Canvas) {
	p := plot.New()
	p.BackgroundColor = nil
	size := c.Size()
	xTicks := dress(&p.X, f.x, size.X-axisRoom, true)
	var yTicks plot.ConstantTicks
	if f.y != nil {
		yTicks = dress(&p.Y, f.y, size.Y-axisRoom, false)
	} else {
		p.Y.Min, p.Y.Max, p.Y.Padding = 0, 1, 0
		p.HideY()
	}
	p.Add(plotter(func(c draw.Canvas) {
		for _, t := range yTicks {
			c.StrokeLine2(stroke(rule, 0.6), c.Min.X, c.Y(t.Value), c.Max.X, c.Y(t.Value))
		}
		if f.y == nil {
			for _, t := range xTicks {
				c.StrokeLine2(stroke(rule, 0.6), c.X(t.Value), c.Min.Y, c.X(t.Value), c.Max.Y)
			}
		}
		f.marks(area{c, f.x, f.y})
	}))
	if f.y != nil {
		// Axes line up from panel to panel, whatever the width of their numbers.
		p.Y.Label.Padding += max(0, c.Min.X+leftRoom-p.DataCanvas(c).Min.X)
	}
	p.Draw(c)
}

// dress styles one of gonum's axes, and returns its ticks.
func dress(to *plot.Axis, a *axis, length vg.Length, horizontal bool) plot.ConstantTicks {
	label, tick := lettering(10, ink), lettering(9, muted)
	to.Min, to.Max, to.Padding = 0, 1, 4
	to.Label.Text, to.Label.Padding = fit(label, a.label, length), 5
	to.Label.TextStyle.Font, to.Label.TextStyle.Color = label.Font, label.Color
	to.Tick.Label.Font, to.Tick.Label.Color = tick.Font, tick.Color
	to.LineStyle, to.Tick.LineStyle, to.Tick.Length = stroke(muted, 0.6), stroke(muted, 0.6), 3.5
	ticks := a.ticks(length, horizontal)
	to.Tick.Marker = ticks
	return ticks
}

func dot(c draw.Canvas, colour color.Color, radius vg.Length, at vg.Point) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: colour, Radius: radius, Shape: draw.CircleGlyph{}}, at)
}

// whisker draws an error bar, upright or level, with caps of the given half-width.
func whisker(c draw.Canvas, colour color.Color, from, to vg.Point, half vg.Length) {
	if from == to {
		return
	}
	across := vg.Point{X: half}
	if from.X != to.X {
		across = vg.Point{Y: half}
	}
	c.StrokeLines(stroke(colour, 0.9), []vg.Point{from, to},
		[]vg.Point{from.Sub(across), from.Add(across)}, []vg.Point{to.Sub(across), to.Add(across)})
}
