package chart

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is one of [Correlograms], [Lines], [Histogram], [Bars], [Shares] and [Panels].
type Figure interface {
	compose() sheet
}

// Format is a kind of image file.
type Format int

// The formats that [Write] writes.
const (
	SVG Format = iota
	PNG
)

// FormatOf returns the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return SVG, nil
	case ".png":
		return PNG, nil
	}
	return 0, fmt.Errorf("cannot tell the image format of %q; end the name in .svg or .png", path)
}

// Write draws a figure. Only w can make it fail.
func Write(w io.Writer, figure Figure, format Format) error {
	s := figure.compose()
	if format == SVG {
		return writeSVG(w, s)
	}
	canvas := vgimg.NewWith(vgimg.UseWH(sheetWidth, s.height()), vgimg.UseDPI(180), vgimg.UseBackgroundColor(color.White))
	s.draw(draw.New(canvas))
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// writeSVG replaces gonum's XML prologue and root, which suit a file but not a
// page, and names fonts with the same widths for readers who lack ours.
func writeSVG(w io.Writer, s sheet) error {
	canvas := vgsvg.New(sheetWidth, s.height())
	s.draw(draw.New(canvas))
	var drawn bytes.Buffer
	if _, err := canvas.WriteTo(&drawn); err != nil {
		return err
	}
	_, root, _ := strings.Cut(drawn.String(), "<svg")
	_, body, _ := strings.Cut(root, ">")
	// Users' quotes are escaped by now, so this matches only attributes.
	body = strings.ReplaceAll(body, `style="font-family:Liberation Sans;font-variant:normal;`, `style="`)
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %g %g" width="%.0f" height="%.0f" role="img" `+
		`font-family="Liberation Sans, Arial, Helvetica, sans-serif">`+"\n<title>%s</title>%s",
		sheetWidth, s.height(), pixels(sheetWidth), pixels(s.height()), html.EscapeString(clean(s.description)), body)
	return err
}

func pixels(l vg.Length) float64 { return l.Dots(96) }
