// Package study carries out experiments on an engine: one long run or many replications, with warm-up, stopping rule,
// traces and checkpoints. It sums each up in figures that depend on the net, the settings and the seed alone.
//
// Replications and the points of a sweep are Jobs. A Job and its Outcome pass through JSON unchanged, so an Executor may run them anywhere.
package study
