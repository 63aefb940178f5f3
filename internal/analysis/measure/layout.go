package measure

import (
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// Layout says how a net's records feed its probes. Goroutines may share it.
type Layout struct {
	Classes commit.Classes

	net     *petri.Net
	gauges  []gauge
	terms   []term // each after the terms that feed it
	probes  []probe
	effects []effect
	spans   []span // of effects, by class
	watched bool   // whether anything waits for the end of an instant
	tallies bool   // whether any term feeds a gauge

	// With all, gauge p is place p and class t+1 is transition t.
	all        bool
	histograms []int32 // gauges
}

// gauge is a total of places or, without places, a tally of the terms that feed it.
type gauge struct {
	places  []int32
	readers []int32 // terms
	initial int64
	timed   bool // it is integrated or watched
	watched bool // it is looked at after each instant in which it was touched
	moves   bool // some class changes it
}

// term is a nonlinear expression over gauges.
type term struct {
	expr  *expr.Expr
	table []float64 // for an expression of one gauge, its values for small counts
	gauge int32     // that gauge
	feeds int32     // the tally that counts this condition, or none
	latch bool      // once true it stays true
}

const none = -1

type probe struct {
	kind    petri.ProbeKind
	offset  float64 // the constant part of a mean
	gauges  []part
	terms   []part
	classes []int32
	final   *expr.Expr // over gauges
}

type part struct {
	index       int32
	coefficient float64
}

type effect struct {
	delta int64
	gauge int32
}

type span struct{ first, end int32 }

// NewLayout lays out the probes of net. With all it adds every place and transition; histograms lists
// the places whose token counts are to be tallied.
func NewLayout(net *petri.Net, all bool, histograms []int32) *Layout {
	l := &Layout{net: net, all: all, watched: all}
	s := newSplitter(l)
	if all {
		l.gauges = make([]gauge, 0, len(net.Places))
		for p := range net.Places {
			s.watch(s.gaugeOfPlace(int32(p)))
		}
	}
	for _, p := range histograms {
		l.histograms = append(l.histograms, s.gaugeOfPlace(p))
		s.watch(s.gaugeOfPlace(p))
	}
	l.probes = make([]probe, len(net.Probes))
	for i, p := range net.Probes {
		l.probes[i] = s.split(p)
	}
	l.classify()
	for i := range l.probes {
		l.foldConstants(&l.probes[i])
	}
	return l
}

// foldConstants moves the gauges that nothing changes into the offset, where they are exact.
func (l *Layout) foldConstants(p *probe) {
	moving := p.gauges[:0]
	for _, g := range p.gauges {
		if l.gauges[g.index].moves {
			moving = append(moving, g)
		} else {
			p.offset += float64(g.coefficient * float64(l.gauges[g.index].initial))
		}
	}
	p.gauges = moving
}

// Fixed reports whether probe i has the same value on every trajectory, as the mean of a place invariant has.
func (l *Layout) Fixed(i int32) bool {
	p := &l.probes[i]
	fixed := !l.Censorable(i) && len(p.gauges)+len(p.classes) == 0
	if p.kind == petri.Derived {
		l.net.Probes[i].Expr.Vars(func(read int32) { fixed = fixed && l.Fixed(read) })
	}
	still := func(g int32) { fixed = fixed && !l.gauges[g].moves }
	p.final.Vars(still)
	for _, t := range p.terms {
		l.terms[t.index].expr.Vars(still)
	}
	return fixed
}

// ReadCost is roughly how many numbers a reading adds up.
func (l *Layout) ReadCost() int { return len(l.probes) + len(l.gauges) + len(l.terms) + len(l.spans) }

// Value returns the value of probe i over a span of time, given what its reading gained in a part of that span.
// Readings of final and first are values already.
func (l *Layout) Value(i int32, gain, part, span float64) float64 {
	switch p := &l.probes[i]; p.kind {
	case petri.Mean:
		return p.offset + gain/part
	case petri.Throughput:
		return gain / part
	case petri.Count:
		if part != span {
			return gain / part * span
		}
	}
	return gain
}

// Accumulates reports whether the readings of a kind of probe add up over time.
func Accumulates(kind petri.ProbeKind) bool {
	return kind == petri.Mean || kind == petri.Throughput || kind == petri.Count
}
