package chart

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/spnsim/spnsim/arima"
	"github.com/spnsim/spnsim/internal/support/palette"
)

// Correlograms is a figure with four panels for each series: all of it, its end
// close up, its ACF and its PACF.
type Correlograms []Correlogram

// Correlogram is a series and its correlations.
type Correlogram struct {
	Title     string
	Note      string    // goes under the title; the fitted model, say
	Values    []float64 // NaN is a gap
	ACF, PACF []float64 // from lag 1
}

const (
	maxCorrelograms = 12
	closeUp         = 40 // values
	// More values than this merge into a block, which is drawn pale.
	dense = 1000
)

func (f Correlograms) compose() sheet {
	s := sheet{description: "Autocorrelations"}
	if len(f) == 0 {
		s.empty()
		return s
	}
	shown := f[:min(len(f), maxCorrelograms)]
	for i, c := range shown {
		if i > 0 {
			s.space(14)
		}
		if c.Title != "" {
			s.heading(c.Title)
		}
		if c.Note != "" {
			s.remark(c.Note)
		}
		c.addPanels(&s)
	}
	s.space(6)
	band := "95% of white noise's correlations lie here"
	if slices.ContainsFunc(shown, Correlogram.hasGaps) {
		band = "95% of the correlations that are only noise lie here"
	}
	s.legend([]key{swatch(band, tint(palette.Sky))})
	s.omitted(len(shown), len(f), "series")
	return s
}

func (c Correlogram) addPanels(s *sheet) {
	n := len(c.Values)
	if !slices.ContainsFunc(c.Values, drawable) {
		s.empty()
		return
	}
	title := "The series"
	if n > dense {
		title = "The series and its local mean"
	}
	if missing := n - len(slices.DeleteFunc(slices.Clone(c.Values), math.IsNaN)); missing > 0 {
		title += fmt.Sprintf(" (%d missing)", missing)
	}
	if whole := c.trace(0); n > 2*closeUp {
		s.add(140, pair(title, whole, fmt.Sprintf("Its last %d values", closeUp), c.trace(n-closeUp)))
	} else {
		s.add(140, func(canvas draw.Canvas) { panel(canvas, title, whole) })
	}
	// Both panels share a scale, so that they can be compared.
	acfBand, pacfBand := c.bands()
	y := axis{}
	y.include(-0.2, 0.2) // so that noise looks small
	for _, bound := range slices.Concat(acfBand, pacfBand) {
		y.include(-bound, bound)
	}
	y.include(c.ACF...)
	y.include(c.PACF...)
	y.pad(0.08)
	s.space(6)
	s.add(160, pair("Autocorrelation", stems(c.ACF, acfBand, y, "ACF"), "Partial autocorrelation", stems(c.PACF, pacfBand, y, "PACF")))
}

func (c Correlogram) hasGaps() bool { return slices.ContainsFunc(c.Values, math.IsNaN) }

// bands returns the bounds of the correlations that are only noise: one for all lags, or with gaps one for each.
func (c Correlogram) bands() (acf, pacf []float64) {
	if lags := max(len(c.ACF), len(c.PACF)); lags > 0 && c.hasGaps() {
		gappy := arima.Correlate(c.Values, lags)
		return gappy.ACFBand, gappy.PACFBand
	}
	bound := []float64{min(1.96/math.Sqrt(float64(len(c.Values))), 1)}
	return bound, bound
}

// trace draws the values from an index onwards.
func (c Correlogram) trace(from int) frame {
	x, y := &axis{label: "observation", whole: true}, &axis{label: "value"}
	l := Line{Y: c.Values[from:], X: make([]float64, len(c.Values)-from)}
	for i := range l.X {
		l.X[i] = float64(from + i + 1)
	}
	curve := l.vertices(x, y)
	x.pad(0.01)
	y.pad(0.05)
	return frame{x, y, func(a area) {
		if len(curve) > dense {
			a.curve(curve, pen{colour: palette.Sky, line: stroke(palette.Sky, 0.5)})
			a.curve(localMeans(curve), pen{colour: ink, line: stroke(ink, 1)})
			return
		}
		if len(curve) > 2*closeUp {
			a.curve(curve, pen{colour: palette.Blue, line: stroke(palette.Blue, 0.5)})
			return
		}
		a.curve(curve, pen{colour: palette.Blue, line: stroke(palette.Blue, 0.9)})
		for _, v := range curve {
			if !math.IsNaN(v.y) {
				dot(a.Canvas, palette.Blue, 1.6, a.point(v.x, v.y))
			}
		}
	}}
}

// localMeans returns the mean of each fiftieth of a curve, with a gap where that has no value.
func localMeans(curve []vertex) []vertex {
	const parts = 50
	means := make([]vertex, parts)
	for i := range means {
		part := curve[i*len(curve)/parts : (i+1)*len(curve)/parts]
		means[i].x = part[len(part)/2].x
		part = slices.DeleteFunc(slices.Clone(part), func(v vertex) bool { return math.IsNaN(v.y) })
		if len(part) == 0 {
			means[i].y = math.NaN()
		}
		for _, v := range part {
			means[i].y += v.y / float64(len(part))
		}
	}
	return means
}

// stems draws correlations over the band of white noise, in colour where they leave it.
func stems(r, band []float64, y axis, label string) frame {
	y.label = label
	x := &axis{label: "lag", whole: true}
	x.include(0, float64(len(r))+0.8)
	return frame{x, &y, func(a area) {
		for i, bound := range band {
			left, right := a.xAt(float64(i)+0.5), a.xAt(float64(i)+1.5)
			if len(band) == 1 {
				left, right = a.Min.X, a.Max.X
			}
			if drawable(bound) {
				fillBox(a.Canvas, tint(palette.Sky), left, a.yAt(-bound), right, a.yAt(bound))
			}
		}
		a.StrokeLine2(stroke(muted, 0.6), a.Min.X, a.yAt(0), a.Max.X, a.yAt(0))
		pitch := a.xAt(1) - a.xAt(0)
		for i, v := range r {
			if !drawable(v) {
				continue
			}
			colour := muted
			tip := a.point(float64(i+1), v)
			if math.Abs(v) > band[min(i, len(band)-1)] {
				colour = palette.Blue
			}
			a.StrokeLine2(stroke(colour, min(max(pitch/2, 0.3), 1.5)), tip.X, a.yAt(0), tip.X, tip.Y)
			if pitch >= 5 {
				dot(a.Canvas, colour, 2.1, tip)
			}
		}
	}}
}

func pair(leftTitle string, left frame, rightTitle string, right frame) func(draw.Canvas) {
	const gutter vg.Length = 20
	return func(c draw.Canvas) {
		half := (c.Size().X + gutter) / 2
		panel(draw.Crop(c, 0, -half, 0, 0), leftTitle, left)
		panel(draw.Crop(c, half, 0, 0, 0), rightTitle, right)
	}
}

func panel(c draw.Canvas, title string, f frame) {
	write(c, bold(10), c.Min.X, c.Max.Y-7, title, c.Size().X)
	f.draw(draw.Crop(c, 0, 0, 0, -19))
}
