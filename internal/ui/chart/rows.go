package chart

import (
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	maxRows             = 120
	rowHeight vg.Length = 18
	barHalf   vg.Length = 6.5
)

// row is a level bar between its label and a remark. Level bars leave room for
// long names, which upright ones do not.
type row struct {
	heading       bool // it has only a label, in bold
	label, remark string
	paint         func(a area, y vg.Length)
}

// addRows adds the rows over one axis.
func (s *sheet) addRows(x *axis, rows []row) {
	const gap = 8
	label, remark := aligned(lettering(10, ink), text.XRight), lettering(9.5, muted)
	var left, right vg.Length
	for _, r := range rows {
		if !r.heading {
			left = max(left, measure(label, fit(label, r.label, 0.35*innerWidth)))
			right = max(right, measure(remark, fit(remark, r.remark, 0.3*innerWidth)))
		}
	}
	s.add(vg.Length(len(rows))*rowHeight+axisRoom-4, func(c draw.Canvas) {
		frame{x: x, marks: func(a area) {
			pitch := a.Size().Y / vg.Length(len(rows))
			for i, r := range rows {
				y := a.Max.Y - (vg.Length(i)+0.5)*pitch
				if r.heading {
					fillBox(c, paper, c.Min.X, y-pitch/2, c.Max.X, y+pitch/2) // clears the grid
					write(c, bold(10.5), c.Min.X, y-2, r.label, innerWidth)
					continue
				}
				write(c, label, a.Min.X-gap, y, r.label, left)
				write(c, remark, a.Max.X+gap, y, r.remark, right)
				r.paint(a, y)
			}
		}}.draw(draw.Crop(c, left+gap, -right-gap, 0, 0))
	})
}
