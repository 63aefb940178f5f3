// Package pnml reads and writes PNML.
//
// [Read] takes the untimed P/T net first (pnml.go). Its timing then comes from spnsim's own toolspecific blocks (own.go),
// or from those of ProM and pm4py (stochastic.go), or else every rate is 1. PIPE's dialect differs enough to have its own package.
// [Write] writes a P/T net with spnsim's blocks.
package pnml
