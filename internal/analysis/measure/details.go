package measure

import (
	"maps"
	"slices"

	"github.com/spnsim/spnsim/internal/support/lossless"
)

// MaxCounts is the most distinct token counts that a histogram holds. It leaves out those that come later.
const MaxCounts = 100_000

// histogram is the time that a place has spent at each token count.
type histogram struct {
	times  map[int64]float64
	tokens int64
	since  float64
}

func (h *histogram) move(time float64, tokens int64) {
	if tokens != h.tokens {
		h.close(time)
		h.tokens = tokens
	}
}

func (h *histogram) close(time float64) {
	if time <= h.since {
		return
	}
	if h.times == nil {
		h.times = map[int64]float64{}
	}
	if spent, known := h.times[h.tokens]; known || len(h.times) < MaxCounts {
		h.times[h.tokens] = spent + (time - h.since)
	}
	h.since = time
}

// Details is a reading of what a layout observes beside the probes. Places and transitions are in the net's order.
type Details struct {
	Areas      lossless.Floats `json:"areas,omitempty"`
	Peaks      []int64         `json:"peaks,omitempty"`
	Marking    []int64         `json:"marking,omitempty"`
	Firings    []int64         `json:"firings,omitempty"`
	Histograms []Histogram     `json:"histograms,omitempty"`
}

// Histogram is the time that a place has spent at each token count, and the count that it has now.
type Histogram struct {
	Times  map[int64]float64 `json:"times"`
	Tokens int64             `json:"tokens"`
}

// Details takes a reading at a time not before the last record.
func (o *Observer) Details(time float64) Details {
	o.endInstant()
	var d Details
	if l := o.layout; l.all {
		d.Peaks = slices.Clone(o.peaks)
		d.Marking = slices.Clone(o.values[:len(o.peaks)])
		d.Firings = slices.Clone(o.counts[1 : 1+len(l.net.Transitions)])
		d.Areas = make([]float64, len(o.peaks))
		for p := range d.Areas {
			d.Areas[p] = o.area(int32(p), time)
		}
	}
	for _, h := range o.histograms {
		h.times = maps.Clone(h.times)
		h.close(time)
		d.Histograms = append(d.Histograms, Histogram{h.times, h.tokens})
	}
	return d
}

// RestartPeaks forgets the largest token counts so far.
func (o *Observer) RestartPeaks() { copy(o.peaks, o.values) }

// Subtract takes the sums of an earlier reading out of d.
func (d Details) Subtract(earlier Details) {
	for p, area := range earlier.Areas {
		d.Areas[p] -= area
	}
	for t, firings := range earlier.Firings {
		d.Firings[t] -= firings
	}
	for i, h := range earlier.Histograms {
		for tokens, time := range h.Times {
			if d.Histograms[i].Times[tokens] <= time {
				delete(d.Histograms[i].Times, tokens)
			} else {
				d.Histograms[i].Times[tokens] -= time
			}
		}
	}
}

// RaisePeaks makes the peaks of d at least those of another reading.
func (d Details) RaisePeaks(other Details) {
	for p, peak := range other.Peaks {
		d.Peaks[p] = max(d.Peaks[p], peak)
	}
}

// Fits reports whether a reading from elsewhere has the shape of this layout's.
func (l *Layout) Fits(d Details) bool {
	places, transitions := 0, 0
	if l.all {
		places, transitions = len(l.net.Places), len(l.net.Transitions)
	}
	return len(d.Areas) == places && len(d.Peaks) == places && len(d.Marking) == places &&
		len(d.Firings) == transitions && len(d.Histograms) == len(l.histograms)
}
