package measure

import (
	"math"

	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// Observer follows one trajectory. Its other methods may be called only between two instants.
type Observer struct {
	layout  *Layout
	counts  []int64    // by class
	earlier []int64    // by probe: firings counted before a resume
	values  []int64    // by gauge
	areas   []integral // by gauge
	terms   []termState

	now       float64 // the latest instant with a timed record
	begun     bool    // whether an instant has ended
	round     uint64  // instants ended, so that a term is evaluated once in each
	touched   []int32 // the watched gauges that this instant has changed
	untouched []bool  // by gauge: watched, and not in touched

	peaks      []int64 // by place
	histograms []histogram
}

// integral is the area under a step function up to its last step.
type integral struct{ area, since float64 }

// at returns the area up to a later time, given the value since the last step. The conversion rules out a fused multiply-add.
func (i integral) at(time, value float64) float64 {
	if time <= i.since { // a value that is not finite does no harm while it lasts no time
		return i.area
	}
	return i.area + float64(value*(time-i.since))
}

type termState struct {
	integral
	value float64
	round uint64
}

// NewObserver starts at the initial marking.
func (l *Layout) NewObserver() *Observer {
	o := &Observer{
		layout: l, counts: make([]int64, len(l.spans)), values: make([]int64, len(l.gauges)),
		areas: make([]integral, len(l.gauges)), terms: make([]termState, len(l.terms)), histograms: make([]histogram, len(l.histograms)),
	}
	for i := range l.gauges {
		o.values[i] = l.gauges[i].initial
	}
	if l.watched {
		o.untouched = make([]bool, len(l.gauges))
		for i := range l.gauges {
			o.untouched[i] = l.gauges[i].watched
		}
	}
	if l.all {
		o.peaks = make([]int64, len(l.net.Places))
	}
	return o
}

// Observe takes records as a commit.Observer does.
func (o *Observer) Observe(records []commit.Record) {
	switch {
	case o.layout.watched:
		o.observeWatching(records)
	case len(o.values) == 1:
		o.observeOne(records)
	default:
		o.observeLinear(records)
	}
}

// observeOne keeps a lone gauge in registers, since each step waits for the one before.
func (o *Observer) observeOne(records []commit.Record) {
	spans, effects, counts := o.layout.spans, o.layout.effects, o.counts
	value, area := o.values[0], o.areas[0]
	for i := range records {
		r := &records[i]
		counts[r.Class] += r.Amount
		if s := spans[r.Class]; s.first < s.end {
			area = area.step(r.Time, value)
			value += effects[s.first].delta * r.Amount
		}
	}
	o.values[0], o.areas[0] = value, area
}

func (o *Observer) observeLinear(records []commit.Record) {
	spans, effects, counts, values := o.layout.spans, o.layout.effects, o.counts, o.values
	areas := o.areas[:len(values)]
	for i := range records {
		r := &records[i]
		counts[r.Class] += r.Amount
		for s := spans[r.Class]; s.first < s.end; s.first++ {
			e := effects[s.first]
			areas[e.gauge] = areas[e.gauge].step(r.Time, values[e.gauge])
			values[e.gauge] += e.delta * r.Amount
		}
	}
}

// step ends a gauge's stay at a value. Only an instant's first step adds any area, so their order does not matter.
func (i integral) step(time float64, value int64) integral {
	return integral{i.area + float64(float64(value)*(time-i.since)), time}
}

func (o *Observer) observeWatching(records []commit.Record) {
	spans, effects, timed, values := o.layout.spans, o.layout.effects, o.layout.Classes.Timed, o.values
	areas := o.areas[:len(values)]
	for i := range records {
		r := &records[i]
		o.counts[r.Class] += r.Amount
		if r.Time > o.now && timed[r.Class] {
			o.endInstant()
			o.now = r.Time
		}
		for s := spans[r.Class]; s.first < s.end; s.first++ {
			e := effects[s.first]
			areas[e.gauge] = areas[e.gauge].step(r.Time, values[e.gauge])
			values[e.gauge] += e.delta * r.Amount
			o.touch(e.gauge)
		}
	}
}

func (o *Observer) touch(g int32) {
	if o.untouched[g] {
		o.untouched[g] = false
		o.touched = append(o.touched, g)
	}
}

// endInstant evaluates the terms: only now is the marking one in which time can pass.
func (o *Observer) endInstant() {
	l := o.layout
	o.round++
	if !o.begun {
		o.begun = true
		for t := range l.terms {
			o.evaluate(int32(t))
		}
		o.RestartPeaks()
	}
	if len(l.terms) > 0 {
		o.evaluateTouched()
	}
	for _, g := range o.touched {
		o.untouched[g] = true
		if int(g) < len(o.peaks) {
			o.peaks[g] = max(o.peaks[g], o.values[g])
		}
	}
	o.touched = o.touched[:0]
	for i, g := range l.histograms {
		o.histograms[i].move(o.now, o.values[g])
	}
}

// evaluateTouched brings the tallies up to date, and then the terms that may read them.
func (o *Observer) evaluateTouched() {
	l := o.layout
	if l.tallies {
		for _, g := range o.touched {
			for _, t := range l.gauges[g].readers {
				if l.terms[t].feeds != none {
					o.evaluate(t)
				}
			}
		}
	}
	for _, g := range o.touched {
		for _, t := range l.gauges[g].readers {
			o.evaluate(t)
		}
	}
}

func (o *Observer) evaluate(index int32) {
	t, state := &o.layout.terms[index], &o.terms[index]
	if state.round == o.round || t.latch && state.value != 0 {
		return
	}
	state.round = o.round
	var value float64
	if t.table != nil && uint64(o.values[t.gauge]) < tableSize { // unsigned, so that one test serves for both bounds
		value = t.table[o.values[t.gauge]]
	} else {
		value = expr.Eval(t.expr, o.values)
	}
	if value == state.value {
		return
	}
	if t.feeds != none {
		o.values[t.feeds] += holds(value) - holds(state.value)
		o.touch(t.feeds)
	}
	state.integral = integral{state.at(o.now, state.value), o.now}
	state.value = value
}

func holds(condition float64) int64 {
	if condition != 0 {
		return 1
	}
	return 0
}

// Read returns each probe's reading at a time not before the last record: the area of a mean, the firings of a
// throughput or count, the value of a final, and the time of a first. A time that has not come is NaN, as is a deadlock's always.
func (o *Observer) Read(time float64) []float64 {
	o.endInstant()
	readings := make([]float64, len(o.layout.probes))
	for i := range readings {
		switch p := &o.layout.probes[i]; p.kind {
		case petri.Mean:
			for _, g := range p.gauges {
				readings[i] += float64(g.coefficient * o.area(g.index, time))
			}
			for _, t := range p.terms {
				state := &o.terms[t.index]
				readings[i] += float64(t.coefficient * state.at(time, state.value))
			}
		case petri.Throughput, petri.Count:
			readings[i] = float64(o.count(i))
		case petri.Final:
			readings[i] = expr.Eval(p.final, o.values)
		default:
			readings[i] = math.NaN()
			if p.kind == petri.First && o.terms[p.terms[0].index].value != 0 {
				readings[i] = o.terms[p.terms[0].index].since
			}
		}
	}
	return readings
}

func (o *Observer) area(g int32, time float64) float64 {
	return o.areas[g].at(time, float64(o.values[g]))
}

func (o *Observer) count(probe int) (count int64) {
	if o.earlier != nil {
		count = o.earlier[probe]
	}
	for _, class := range o.layout.probes[probe].classes {
		count += o.counts[class]
	}
	return count
}

// Restart ends the warm-up: it forgets all up to and including the time, except first times.
func (o *Observer) Restart(time float64) {
	o.endInstant()
	clear(o.counts)
	o.earlier = nil
	for g := range o.areas {
		o.areas[g] = integral{since: time}
	}
	for t := range o.terms {
		if !o.layout.terms[t].latch {
			o.terms[t].integral = integral{since: time}
		}
	}
	for i := range o.histograms {
		o.histograms[i].times, o.histograms[i].since = nil, time
	}
	o.RestartPeaks()
}
