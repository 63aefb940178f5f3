package chart

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/support/palette"
)

// Histogram is a figure of upright bars on a numbered axis, such as the
// distribution of a place's tokens.
type Histogram struct {
	Title, XLabel, YLabel string
	X, Y                  []float64 // the middle and the height of each bar
}

func (f Histogram) compose() sheet {
	s := newSheet(f.Title, "Histogram")
	x, y := &axis{label: f.XLabel, whole: true}, &axis{label: f.YLabel}
	bars := Line{X: f.X, Y: f.Y}.vertices(x, y)
	bars = slices.DeleteFunc(bars, func(v vertex) bool { return math.IsNaN(v.y) })
	if len(bars) == 0 {
		s.empty()
		return s
	}
	pitch := math.Inf(1)
	for i := 1; i < len(bars); i++ {
		if gap := bars[i].x - bars[i-1].x; gap > 0 {
			pitch = min(pitch, gap)
		}
	}
	if math.IsInf(pitch, 1) {
		pitch = 1
		x.include(x.low-1, x.high+1)
	}
	x.include(x.low-0.6*pitch, x.high+0.6*pitch)
	x.pad(0)
	y.include(0)
	y.pad(0.05)
	s.space(6)
	s.add(plotHeight-50, frame{x, y, func(a area) {
		half := (a.xAt(x.low+pitch) - a.Min.X) / 2
		if half > 1.5 {
			half *= 0.84 // leaves a gap between bars that are wide enough
		}
		half = min(max(half, 0.4), 36)
		for _, v := range a.thin(bars) {
			top := a.point(v.x, v.y)
			fillBox(a.Canvas, palette.Sky, top.X-half, a.yAt(0), top.X+half, top.Y)
		}
	}}.draw)
	return s
}
