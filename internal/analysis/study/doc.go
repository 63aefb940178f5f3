// Package study carries out experiments on the engine: one long run or many replications, with warm-up, stopping rule,
// traces and checkpoints. It sums each up in figures that depend on the net, the settings and the seed alone.
//
// A [Task] says what to simulate. A [Study] says where (its [Executor]), who watches (its [Observer]), and how the work is saved.
// [Study.Run] prepares the task as an [Experiment], and then goes one of two ways.
//
// One long run (single.go) is a simulation that repeats these steps:
//
//  1. It looks whether to stop: at the horizon, a count of firings, a deadlock, or the precision.
//  2. It plans a leg, with a mark at each time at which the measures are to be read.
//  3. The engine commits the leg, and the recorder takes a reading at each mark. Those give the batch means.
//
// Replications (replicate.go) are cut into [Job]s, which the executor runs side by side, each replication as a simulation.
// [InOrder] hands their outcomes back in order, and they are added to a tally until there are enough.
// [Study.Sweep] does the same with a whole task for each point.
//
// Checkpoints hold the sums so far, and the parts past them (parts.go): a job pauses its replication or point when
// a save is due (pacer.go), and hands in the state. Memory is claimed before each stage (memory.go).
//
// Either way, the data become evidence (evidence.go), which looks at each probe for a reason to doubt it. A measure then
// gets its interval, unless those doubts could move it (judge.go). The warnings are worded in explain.go and doubts.go.
//
// A Job and its [Outcome] pass through JSON unchanged, so an executor may run them anywhere.
package study
