// Package lp is the simulation kernel: the sequential engine, the Time Warp logical process, and the GVT coordinator.
//
// An [LP] is a state machine without goroutines, clocks or I/O: messages in, a bounded amount of work, messages out.
// Platforms run it on threads, on a modelled machine or over a network. A straggler undoes only the region
// that it reaches, and what that caused.
//
// A [Control] decides how optimistic an LP is. It is the one part of this package meant for other modules:
// write one, and hand it to package spnsim. No control can change what a run commits, stall it, or unbound its memory.
// [LP], [Coordinator] and [Sequential] take types that only this module can make.
package lp
