// Package forecast predicts the next difference between the timestamps of the
// token messages on a channel, and says how far to trust the prediction.
//
// The four forecasters are those of Ferscha's "Probabilistic Adaptive Direct
// Optimism Control in Time Warp" (PADOC). All are deterministic: when they refit
// depends on what they have observed, never on a clock.
//
// On each difference a forecaster scores its last forecast, which gives the confidence (record.go), keeps the
// difference in a window, refits on that window if a fit is due, and works out its next forecast.
//
// To run one of your own, implement [Forecaster] and set Options.Forecaster in
// package spnsim, which has an example.
package forecast
