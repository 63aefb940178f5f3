package lp

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/fire"
	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// Receive takes messages and antimessages from other LPs, and rolls back what they show to be wrong.
func (l *LP) Receive(envelopes []wire.Envelope) {
	l.frontier, l.fresh = false, l.fresh[:0]
	var before float64
	if l.config.Arrivals && !l.unheard {
		next, _ := l.peek()
		before = l.virtualTime(next.Time)
	}
	for i := range envelopes {
		e := &envelopes[i]
		l.channels.input(e.From).received++
		l.work.Received++
		if straggler := l.accept(&e.Message); e.Source != fire.Anti {
			l.fresh = append(l.fresh, Arrival{From: int(e.From), Timestamp: e.Time, Straggler: straggler})
		}
	}
	if l.forecasting != nil && len(l.fresh) > 0 {
		defer l.config.Meter.Switch(l.config.Meter.Switch(wire.Forecasting))
	}
	for _, arrival := range l.fresh {
		if l.config.Arrivals {
			l.traceArrival(arrival, before)
		}
		l.control.Arrived(arrival)
	}
	if l.forecasting != nil {
		l.work.Forecasting = l.forecasting.Work()
	}
}

func (l *LP) traceArrival(a Arrival, virtualTime float64) {
	in, unknown := l.channels.input(int32(a.From)), math.NaN()
	if l.unheard {
		in.tokens, in.last = in.tokens+1, a.Timestamp
		return
	}
	row := wire.Arrival{
		From: a.From, To: l.config.LP, Seq: in.tokens, Timestamp: a.Timestamp, Straggler: a.Straggler, Clock: l.config.Meter.Now(),
		Delta: unknown, Forecast: unknown, Confidence: unknown, Blocking: unknown, VirtualTime: virtualTime, Rollbacks: l.work.Rollbacks,
	}
	if in.tokens > 0 {
		row.Delta = a.Timestamp - in.last
	}
	if l.forecasting != nil {
		row.Forecast, row.Confidence, row.Blocking = l.forecasting.Forecast(a.From)
	}
	in.tokens, in.last = in.tokens+1, a.Timestamp
	l.arrivals = append(l.arrivals, row)
}
