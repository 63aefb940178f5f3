// Package spnsim simulates timed Petri nets.
//
// [Load] reads a model. [Run] simulates it and gives each measure with a confidence interval, [Sweep] does so over a grid
// of params, [Compare] sets synchronisation protocols side by side, and [Solve] gives the exact answer for a small Markovian net.
//
// One seed gives one answer: all of a [Result] but its Engine is the same for any number of LPs, protocol, platform or cores.
//
// Run, Sweep and Compare all go one way (study.go): the options become a task, the platform is parsed,
// and a study carries the task out on this machine or on a cluster.
//
// A protocol or forecaster of your own goes in [Options]: see packages lp and forecast, and the examples.
//
// Messages name an option by its field, such as Options.Until. [Result.Worded] spells them in another way.
// An error that wraps a *petri.Error is a fault in the input or the options. Any other error means that the run failed.
package spnsim
