package chart

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes are in points.
const (
	sheetWidth vg.Length = 600
	margin     vg.Length = 14
	innerWidth           = sheetWidth - 2*margin
	plotHeight vg.Length = 260
)

// sheet is a figure as strips stacked from the top, so that nothing can overlap.
type sheet struct {
	description string // for readers who cannot see it
	strips      []strip
}

type strip struct {
	height vg.Length
	draw   func(draw.Canvas)
}

// newSheet starts a sheet under its title, or with none if that is empty.
func newSheet(title, kind string) sheet {
	if title == "" {
		return sheet{description: kind}
	}
	s := sheet{description: title}
	s.heading(title)
	return s
}

func (s *sheet) add(height vg.Length, paint func(draw.Canvas)) {
	s.strips = append(s.strips, strip{height, paint})
}

func (s *sheet) line(height vg.Length, style text.Style, words string) {
	s.add(height, func(c draw.Canvas) {
		write(c, style, c.Min.X, c.Max.Y-0.6*style.Font.Size, words, innerWidth)
	})
}

func (s *sheet) heading(words string) { s.line(22, bold(13), words) }

func (s *sheet) remark(words string) { s.line(17, lettering(9.5, muted), words) }

func (s *sheet) space(height vg.Length) { s.add(height, func(draw.Canvas) {}) }

// omitted says so if the figure shows only some of its items.
func (s *sheet) omitted(shown, total int, items string) {
	if shown < total {
		s.space(6)
		s.remark(fmt.Sprintf("The first %d of %d %s are shown.", shown, total, items))
	}
}

func (s *sheet) empty() { s.line(24, lettering(10, muted), "No data to show.") }

func (s sheet) height() vg.Length {
	total := 2 * margin
	for _, strip := range s.strips {
		total += strip.height
	}
	return total
}

func (s sheet) draw(c draw.Canvas) {
	fillBox(c, paper, c.Min.X, c.Min.Y, c.Max.X, c.Max.Y)
	c = draw.Crop(c, margin, -margin, margin, -margin)
	for _, strip := range s.strips {
		c.Min.Y = c.Max.Y - strip.height
		strip.draw(c)
		c.Max.Y = c.Min.Y
	}
}

// key is an entry of a legend. Its sample is drawn to the right of a point.
type key struct {
	label  string
	width  vg.Length
	sample func(c draw.Canvas, x, y vg.Length)
}

func swatch(label string, colour color.Color) key {
	return key{label, 10, func(c draw.Canvas, x, y vg.Length) { fillBox(c, colour, x, y-5, x+10, y+5) }}
}

// legend adds the keys in as many rows as they need.
func (s *sheet) legend(keys []key) {
	const inner, between = 5, 16
	style := lettering(10, ink)
	for len(keys) > 0 {
		var row []key
		var starts []vg.Length
		for x := vg.Length(0); len(keys) > 0; keys = keys[1:] {
			k := keys[0]
			k.label = fit(style, k.label, innerWidth/2-k.width-inner-between)
			end := x + k.width + inner + measure(style, k.label)
			if end > innerWidth {
				break
			}
			row, starts = append(row, k), append(starts, x)
			x = end + between
		}
		s.add(16, func(c draw.Canvas) {
			for i, k := range row {
				x, y := c.Min.X+starts[i], c.Max.Y-6
				k.sample(c, x, y)
				write(c, style, x+k.width+inner, y, k.label, innerWidth)
			}
		})
	}
	s.space(4)
}
