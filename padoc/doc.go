// Package padoc is probabilistic adaptive direct optimism control, after the paper "Probabilistic Adaptive Direct
// Optimism Control in Time Warp".
//
// Each input channel forecasts the timestamp ts of its next message, with a confidence ζ. Before a timed firing
// at time t, the LP blocks for its mean time per firing with the probability
//
//	ζ / (1 + exp(-(t - ts) / ((1 - ζ) * mean|δ|)))
//
// where δ is the difference between successive timestamps. It then reads its messages and decides again.
// Channels combine as independent risks. The formula is a reconstruction, with the properties that the paper asks for.
//
// The paper's loop has no way out of blocking but the coin. Here the step at GVT always runs, and a channel that has been silent
// for 16/(1 - ζ) pauses stops counting until its next message. Where an LP looks at its messages only every few hundred steps,
// one toss stands for a stretch of steps. docs/protocols.md lists all departures from the paper.
//
// To try a forecaster of your own, set Options.Forecaster in package spnsim. [New] is for a control that builds on PADOC.
package padoc
