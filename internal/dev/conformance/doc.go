// Package conformance holds only tests: they hold the engine, the plain simulator and the exact solver to each other,
// and to published figures. Set SPNSIM_LONG=1 to try twenty times as many random nets, and the larger published ones.
package conformance
