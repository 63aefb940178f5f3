// Package engine carries out trajectories: it picks the LPs, controls and platform that the options ask for.
//
// [Prepare] makes a [Plan], once for all replications. It checks the options, splits the net into regions,
// assigns those to LPs (auto.go chooses how many), and compiles the net.
//
// [Plan.Start] makes a [Trajectory]: the sequential engine for one LP, and otherwise LPs on a platform with their coordinator.
// The caller then calls [Trajectory.Advance] for one leg after another. A leg ends at a time or a count of firings,
// with everything before it committed, so between two legs [Trajectory.State] can be saved, and started from on any other plan.
// All that is committed goes to the wire.Sink of the [Start].
//
// Under auto, adapt.go watches the run. If the LPs are no faster than one would be, it ends the leg,
// moves the state to the sequential engine, and goes on. The caller sees one leg.
package engine
