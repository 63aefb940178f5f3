package chart

import (
	"image/color"
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/spnsim/spnsim/internal/support/palette"
)

// Shares is a figure of stacked bars in groups: how each LP spent its time under
// each protocol, grouped by scenario, as in the PADOC paper's Figure 8.
type Shares struct {
	Title, Label string // Label is the axis's
	// Parts names the pieces of each stack, of which the first eight are shown.
	// The colours suit simulation, communication, rollback, blocking,
	// forecasting and idle, in that order.
	Parts []string
	// Absolute says that the values are amounts, such as seconds, and not
	// fractions to be shown as percentages.
	Absolute bool
	Groups   []Group
}

// Group is some stacks under a heading.
type Group struct {
	Name   string
	Stacks []Stack
}

// Stack is one bar, with a value for each part and a note to its right.
type Stack struct {
	Name, Note string
	Values     []float64
}

var partColours = [...]color.NRGBA{
	palette.Blue, palette.Sky, palette.Vermillion, palette.Yellow, palette.Green, pale, palette.Purple, palette.Orange,
}

func (f Shares) compose() sheet {
	s := newSheet(f.Title, "Stacked bar chart")
	parts := f.Parts[:min(len(f.Parts), len(partColours))]
	x := &axis{label: f.Label}
	x.include(0)
	var rows []row
	var shown, total int
	for _, g := range f.Groups {
		total += len(g.Stacks)
		for i, stack := range g.Stacks[:min(len(g.Stacks), maxRows-shown)] {
			if i == 0 && g.Name != "" {
				rows = append(rows, row{heading: true, label: g.Name})
			}
			ends := f.ends(stack.Values[:min(len(stack.Values), len(parts))])
			x.include(ends...)
			rows = append(rows, row{label: stack.Name, remark: stack.Note, paint: func(a area, y vg.Length) { f.paint(a, y, ends) }})
			shown++
		}
	}
	if x.high == 0 {
		s.empty()
		return s
	}
	if !f.Absolute {
		x.unit = "%"
		x.include(100)
	}
	x.pad(0)
	keys := make([]key, len(parts))
	for i, name := range parts {
		keys[i] = swatch(name, partColours[i])
	}
	s.legend(keys)
	s.addRows(x, rows)
	s.omitted(shown, total, "bars")
	s.omitted(len(parts), len(f.Parts), "parts")
	return s
}

// ends returns where each piece of a stack ends on the axis.
func (f Shares) ends(values []float64) []float64 {
	ends := make([]float64, len(values))
	sum := 0.0
	for i, v := range values {
		if !f.Absolute {
			v *= 100
		}
		if v > 0 && drawable(sum+v) {
			sum += v
		}
		ends[i] = sum
	}
	return ends
}

func (f Shares) paint(a area, y vg.Length, ends []float64) {
	start := 0.0
	for i, end := range ends {
		left, right := a.xAt(start), a.xAt(end)
		amount := figures(end-start, 2)
		if !f.Absolute {
			amount = strconv.FormatFloat(end-start, 'f', 0, 64)
		}
		if right > left {
			fillBox(a.Canvas, partColours[i], left, y-barHalf, right, y+barHalf)
		}
		style := aligned(lettering(8, legible(partColours[i])), text.XCenter)
		if style.Width(amount)+5 <= right-left {
			write(a.Canvas, style, (left+right)/2, y, amount, right-left)
		}
		start = end
	}
}
