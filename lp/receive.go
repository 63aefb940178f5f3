package lp

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// Receive takes messages and antimessages from other LPs, and rolls back what they show to be wrong.
func (l *LP) Receive(envelopes []wire.Envelope) {
	l.frontier = false
	l.fresh = l.fresh[:0]
	var virtualTime float64
	if l.config.Arrivals && !l.unheard {
		next, _ := l.peek()
		virtualTime = l.virtualTime(next.Time)
	}
	for i := range envelopes {
		e := &envelopes[i]
		l.channels.input(e.From).received++
		l.work.Received++
		straggler := l.accept(e.Message)
		if e.Source != wire.Anti {
			l.fresh = append(l.fresh, Arrival{From: int(e.From), Timestamp: e.Time, Straggler: straggler})
		}
	}
	if l.forecasting != nil && len(l.fresh) > 0 {
		activity := l.config.Meter.Switch(wire.Forecasting)
		defer l.config.Meter.Switch(activity)
	}
	for _, arrival := range l.fresh {
		if l.config.Arrivals {
			l.traceArrival(arrival, virtualTime)
		}
		l.control.Arrived(arrival)
	}
	if l.forecasting != nil {
		l.work.Forecasting = l.forecasting.Work()
	}
}

// traceArrival notes a token message for the next report. It comes before the control hears of the message, so the forecast is a real one.
func (l *LP) traceArrival(a Arrival, virtualTime float64) {
	in := l.channels.input(int32(a.From))
	unknown := math.NaN()
	seq := in.tokens
	delta := a.Timestamp - in.last
	in.tokens++
	in.last = a.Timestamp
	if l.unheard {
		return
	}
	if seq == 0 {
		delta = unknown
	}
	row := wire.Arrival{
		From: a.From, To: l.config.LP, Seq: seq,
		Timestamp: a.Timestamp, Delta: delta, Straggler: a.Straggler,
		Forecast: unknown, Confidence: unknown, Blocking: unknown,
		Clock: l.config.Meter.Now(), VirtualTime: virtualTime, Rollbacks: l.work.Rollbacks,
	}
	if l.forecasting != nil {
		row.Forecast, row.Confidence, row.Blocking = l.forecasting.Forecast(a.From)
	}
	l.arrivals = append(l.arrivals, row)
}
