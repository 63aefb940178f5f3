// Package arima fits ARIMA models to a series by the method of Box and Jenkins.
//
// [ACF] and [PACF] describe a series. [Identify] chooses an order
// and fits it, and [Fit] fits a given order, both by conditional least squares.
// A [Model] carries its portmanteau test, forecasts any number of steps, and
// hands out a [Predictor] that follows the series between fits.
//
// Those take a whole series. For one with gaps, written as NaN, [Correlate] uses the pairs
// of values that are present, and [IdentifyGaps] and [FitGaps] maximise the exact Gaussian
// likelihood: a Kalman filter (kalman.go) gives it, and Fisher scoring (likelihood.go) climbs it.
//
// With w the series differenced D times, the model is
//
//	w[t] - Mean = Σ AR[i]·(w[t-1-i] - Mean) + e[t] + Σ MA[j]·e[t-1-j]
//
// These are the signs of R; Box and Jenkins's θ is -MA. As in R, a differenced
// series has no mean. No function changes its input or draws a random number.
package arima
