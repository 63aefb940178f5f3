package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/text"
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

// axisRoom is about what an axis's ticks and label take from the other's length.
const axisRoom = 40

// leftRoom is the least distance from a frame's left edge to its marks.
const leftRoom = 48

// From the marks outwards: a gap, the axis, its ticks, their numbers, a gap, and its label.
const axisGap, tickLength, labelGap vg.Length = 4, 3.5, 5

// draw does not leave the axes to gonum's root package, which would link twelve fonts and parse them at every start.
func (f frame) draw(c draw.Canvas) {
	label, number := lettering(10, ink), lettering(9, muted)
	line := stroke(muted, 0.6)
	xTicks := f.x.ticks(c.Size().X-axisRoom, true)
	var yTicks []tick
	if f.y != nil {
		yTicks = f.y.ticks(c.Size().Y-axisRoom, false)
	}
	inside := f.inside(c, xTicks, yTicks)
	level := inside.Min.Y - axisGap
	c.StrokeLine2(line, inside.Min.X, level, inside.Max.X, level)
	for _, t := range xTicks {
		x := inside.X(t.at)
		if f.y == nil {
			c.StrokeLine2(stroke(rule, 0.6), x, inside.Min.Y, x, inside.Max.Y)
		}
		c.StrokeLine2(line, x, level, x, level-tickLength)
		write(c, aligned(number, text.XCenter), x, level-tickLength-0.7*number.Font.Size, t.label, innerWidth)
	}
	write(c, aligned(label, text.XCenter), inside.Center().X, c.Min.Y+0.55*label.Font.Size, f.x.label, inside.Size().X)
	if f.y != nil {
		upright := inside.Min.X - axisGap
		c.StrokeLine2(line, upright, inside.Min.Y, upright, inside.Max.Y)
		for _, t := range yTicks {
			y := inside.Y(t.at)
			c.StrokeLine2(stroke(rule, 0.6), inside.Min.X, y, inside.Max.X, y)
			c.StrokeLine2(line, upright, y, upright-tickLength, y)
			write(c, aligned(number, text.XRight), upright-2*tickLength, y, t.label, innerWidth)
		}
		label.Rotation = math.Pi / 2
		write(c, aligned(label, text.XCenter), c.Min.X+0.5*label.Font.Size, inside.Center().Y, f.y.label, inside.Size().Y)
	}
	f.marks(area{inside, f.x, f.y})
}

// inside returns what is left for the marks once the axes, and numbers that reach beyond their ends, have their room.
func (f frame) inside(c draw.Canvas, xTicks, yTicks []tick) draw.Canvas {
	number := lettering(9, muted)
	var left, right, top vg.Length
	bottom := axisGap + tickLength + 1.3*number.Font.Size
	if f.x.label != "" {
		bottom += labelGap + 11
	}
	if f.y != nil {
		// Axes line up from panel to panel, unless their numbers are wide.
		left, top = leftRoom, number.Font.Size/2
		for _, t := range yTicks {
			left = max(left, 11+labelGap+number.Width(t.label)+2*tickLength+axisGap)
		}
	}
	width := c.Size().X - left
	for _, t := range xTicks {
		half, at := number.Width(t.label)/2, vg.Length(t.at)*width
		left, right = max(left, half-at), max(right, half-(width-at))
	}
	return draw.Crop(c, left, -right, bottom, -top)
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
