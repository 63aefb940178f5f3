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
// Two things are not in the paper. A channel that has been silent for 16/(1 - ζ) pauses stops counting until its next message.
// And where an LP looks at its messages only every few hundred steps, one toss stands for a stretch of steps.
package padoc
