// Package partition splits a net into regions and assigns the regions to logical processes (LPs).
//
// A region is the unit of state and of rollback. [Split] finds the regions, which depend on the net alone. Only output
// arcs cross from one to another, and yet immediates follow the GSPN rule of the whole net when each region fires its own.
//
// [Assign] spreads the regions over LPs so that each has about the same expected work and little traffic crosses between
// them. [Own] follows the partition given in the net's file. [Summarise] describes the result.
// An assignment changes the speed of a run and never its answer.
//
// Assign estimates how often each transition fires (flow.go), weighs a graph of the regions by that (graph.go), and halves
// the graph recursively (bisect.go). Each halving coarsens the graph, cuts the coarsest, and refines the cut on the way back.
//
// Everything here is deterministic, takes time nearly linear in the size of the net, and is independent of the order
// of the entries in the net's file.
package partition
