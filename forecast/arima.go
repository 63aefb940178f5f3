package forecast

import (
	"math"

	"github.com/spnsim/spnsim/arima"
)

const (
	arimaWindow = 256
	fullFit     = arimaFit * arimaWindow

	// Fits are paid from a budget of steps. It opens with enough for the fits
	// on 16, 64 and 256 values and one more, earns a fixed income for each
	// observation, and saves up for at most a few fits.
	openingBudget = arimaFit * (16 + 64 + 2*arimaWindow)
	fitIncome     = 2
	maxSavings    = 3 * fullFit

	// longestInterval is the most observations between two fits.
	longestInterval = 16384
	// significance is the level of the portmanteau test.
	significance = 0.05
)

// boxJenkins forecasts with an ARIMA model of the latest deltas.
type boxJenkins struct {
	record
	window
	model     *arima.Predictor // nil until the first fit
	low, high float64          // the range of all deltas

	// Recent mean errors of the two candidates for the forecast.
	modelError, meanError float64

	expectedError float64 // what modelError should stay near
	doubt         float64 // the share of confidence that the portmanteau test takes away

	due      int64 // the observation of the next routine fit
	affordAt int64 // the first observation at which the budget covers a fit
	worse    int64 // for how many observations the errors have been too large
	spent    float64
	forgone  float64 // income beyond maxSavings
}

func (f *boxJenkins) Observe(delta float64) {
	if !usable(delta) {
		return
	}
	if f.count == 0 {
		f.low, f.high = delta, delta
		f.due = firstWindow
	}
	if delta < f.low {
		f.low = delta
	} else if delta > f.high {
		f.high = delta
	}
	if f.model != nil {
		f.follow(delta)
	}
	f.score(delta)
	f.add(delta)
	// After a change, the fit waits until the window holds only the new pattern.
	if (f.count >= f.due || f.worse >= arimaWindow) && f.count >= f.affordAt {
		f.refit()
	}
	f.next = f.mean
	if f.model != nil && f.modelError <= 1.25*f.meanError {
		f.next = f.prediction()
	}
}

func (f *boxJenkins) Forecast() (delta, confidence float64) {
	delta, confidence = f.record.Forecast()
	return delta, confidence * (1 - f.doubt)
}

func (f *boxJenkins) Work() float64 { return float64(arimaUpdate*float64(f.count)) + f.spent }

// prediction is the model's, held within the deltas seen: a model of a window of
// zeros and one spike can answer the next spike with anything.
func (f *boxJenkins) prediction() float64 {
	switch next := f.model.Next(); {
	case next > f.high:
		return f.high
	case next >= f.low:
		return next
	default:
		return f.low
	}
}

// follow judges the model on delta and moves it on.
func (f *boxJenkins) follow(delta float64) {
	f.modelError = blend(f.modelError, math.Abs(delta-f.prediction()), 1.0/memory)
	f.meanError = blend(f.meanError, math.Abs(delta-f.mean), 1.0/memory)
	f.model.Observe(delta)
	// Errors of a hundredth of the deltas are not worth a fit.
	if f.modelError > float64(1.5*f.expectedError)+float64(0.01*f.size) {
		f.worse++
	} else {
		f.worse = 0
	}
}

func (f *boxJenkins) refit() {
	var buffer [arimaWindow]float64
	values := f.take(buffer[:0], arimaWindow)
	f.schedule(len(values))
	model, err := arima.Identify(values, arima.Order{P: 12, D: 1, Q: 2})
	if err != nil {
		return // the forecast falls back on the last model, or on the mean
	}
	f.model = model.Predictor()
	f.modelError, f.meanError, f.worse = 0, 0, 0
	f.expectedError = math.Sqrt(model.Sigma2 * 2 / math.Pi) // of a normal error
	f.doubt = 0
	if model.LjungBoxP < significance {
		f.doubt = (1 - model.LjungBoxP/significance) / 4
	}
}

// schedule pays for a fit to so many values, and sets the times of the next.
func (f *boxJenkins) schedule(values int) {
	budget := openingBudget + float64(fitIncome*float64(f.count)) - f.spent - f.forgone
	if budget > maxSavings {
		f.forgone += budget - maxSavings
		budget = maxSavings
	}
	cost := float64(arimaFit * float64(values))
	f.spent += cost
	f.affordAt = f.count + int64(math.Ceil((fullFit-(budget-cost))/fitIncome))
	f.due = f.count + min(3*f.count, longestInterval)
}
