package chart

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/spnsim/spnsim/internal/support/palette"
)

// Bars is a figure of named values on one axis, each also written out.
type Bars struct {
	Title, Label string // Label is the axis's
	Bars         []Bar
}

// Bar is a value, with an interval if Low < High.
type Bar struct {
	Name             string
	Value, Low, High float64
}

func (b Bar) hasInterval() bool { return drawable(b.Low) && drawable(b.High) && b.Low < b.High }

func (f Bars) compose() sheet {
	s := newSheet(f.Title, "Bar chart")
	if len(f.Bars) == 0 {
		s.empty()
		return s
	}
	x := &axis{label: f.Label}
	x.include(0)
	var rows []row
	for _, b := range f.Bars[:min(len(f.Bars), maxRows)] {
		x.include(b.Value)
		if b.hasInterval() {
			x.include(b.Low, b.High)
		}
		rows = append(rows, row{label: b.Name, remark: b.remark(), paint: b.paint})
	}
	if x.low == x.high {
		x.include(1)
	}
	x.pad(0.02)
	s.addRows(x, rows)
	s.omitted(len(rows), len(f.Bars), "bars")
	return s
}

func (b Bar) remark() string {
	switch {
	case math.IsNaN(b.Value):
		return "no value"
	case !b.hasInterval():
		return figures(b.Value, 4)
	}
	// Enough figures to tell the ends of the interval apart.
	count := 3
	for count < 9 && figures(b.Low, count-1) == figures(b.High, count-1) {
		count++
	}
	return fmt.Sprintf("%s [%s, %s]", figures(b.Value, count), figures(b.Low, count), figures(b.High, count))
}

func (b Bar) paint(a area, y vg.Length) {
	if !drawable(b.Value) {
		return
	}
	fillBox(a.Canvas, palette.Sky, a.xAt(0), y-barHalf, a.xAt(b.Value), y+barHalf)
	if b.hasInterval() {
		whisker(a.Canvas, ink, vg.Point{X: a.xAt(b.Low), Y: y}, vg.Point{X: a.xAt(b.High), Y: y}, 3)
	}
}
