package chart

import (
	"image/color"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The greys of text and rules.
var (
	ink   = color.NRGBA{0x1f, 0x23, 0x28, 0xff}
	muted = color.NRGBA{0x59, 0x63, 0x6e, 0xff}
	pale  = color.NRGBA{0xd1, 0xd5, 0xda, 0xff}
	rule  = color.NRGBA{0xe8, 0xea, 0xed, 0xff}
	paper = color.NRGBA{0xff, 0xff, 0xff, 0xff}
)

// tint returns a colour to fill a band with.
func tint(c color.NRGBA) color.NRGBA {
	c.A = 0x38
	return c
}

// legible returns the colour for text on a background, by the background's luma in thousandths.
func legible(background color.NRGBA) color.NRGBA {
	if 299*int(background.R)+587*int(background.G)+114*int(background.B) < 125_000 {
		return paper
	}
	return ink
}

func stroke(c color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: width}
}

// typesetter has only the two faces that plots use. gonum's own collection would link twelve.
var typesetter = sync.OnceValue(func() text.Handler {
	faces := font.Collection{face(xfont.WeightNormal, liberationsansregular.TTF), face(xfont.WeightBold, liberationsansbold.TTF)}
	return text.Plain{Fonts: font.NewCache(faces)}
})

func face(weight xfont.Weight, ttf []byte) font.Face {
	parsed, _ := opentype.Parse(ttf) // the bytes are built in
	return font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Weight: weight}, Face: parsed}
}

// lettering returns a style whose text starts at a point and is centred on its height.
func lettering(size vg.Length, c color.Color) text.Style {
	return text.Style{
		Color: c, YAlign: text.YCenter, Handler: typesetter(),
		Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
	}
}

func bold(size vg.Length) text.Style {
	s := lettering(size, ink)
	s.Font.Weight = xfont.WeightBold
	return s
}

func aligned(s text.Style, x text.XAlignment) text.Style {
	s.XAlign = x
	return s
}

// clean returns text as one line of characters that XML allows, and that do not
// reorder their neighbours.
func clean(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == 0xfffe || r == 0xffff:
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// measure returns the width of clean text. A viewer takes East Asian characters
// from another font, where they are about a quarter wider than our font's blank.
func measure(style text.Style, s string) vg.Length {
	const firstEastAsian = 0x2e80
	width := style.Width(s)
	for _, r := range s {
		if r >= firstEastAsian {
			width += 0.3 * style.Font.Size
		}
	}
	return width
}

// fit cleans text and, if it is too wide, cuts out its middle: names in a family
// differ at their ends.
func fit(style text.Style, s string, width vg.Length) string {
	const most = 300 // characters; no sheet has room for more
	runes := []rune(clean(s))
	if len(runes) <= most && measure(style, string(runes)) <= width {
		return string(runes)
	}
	for keep := min(len(runes)-1, most); keep > 0; keep -= 1 + keep/32 {
		short := string(runes[:keep-keep/3]) + "…" + string(runes[len(runes)-keep/3:])
		if measure(style, short) <= width {
			return short
		}
	}
	return ""
}

// write draws as much of a text as fits in width.
func write(c draw.Canvas, style text.Style, x, y vg.Length, s string, width vg.Length) {
	s = fit(style, s, width)
	if s != "" {
		c.FillText(style, vg.Point{X: x, Y: y + 0.08*style.Font.Size}, s) // centres small letters
	}
}

func fillBox(c draw.Canvas, colour color.Color, x0, y0, x1, y1 vg.Length) {
	c.FillPolygon(colour, []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}})
}
