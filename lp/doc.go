// Package lp has the two engines that take a net's steps, and the interface by which a protocol controls them.
//
// A [Control] decides how optimistic an LP is. It is the one part of this package meant for other modules:
// write one, and hand it to package spnsim. No control can change what a run commits, stall it, or unbound its memory.
// [LP], [Coordinator] and [Sequential] take types that only this module can make.
//
// [Sequential] takes the earliest alarm, then the token messages that follow from it in the order of their keys, and so on.
// It keeps no history.
//
// An [LP] takes the same steps for some of the regions, under Time Warp (Jefferson, 1985). It is a state machine without
// goroutines, clocks or I/O, so the same code runs on threads, on a modelled machine and over a network. Its platform loops:
//
//  1. [LP.Receive] puts other LPs' messages in the inbox. One whose region has already gone past it is a straggler:
//     that region is rolled back, with all that it caused in this LP (rollback.go).
//  2. [LP.Run] asks the control, and takes the earliest steps without waiting to know that they are right (execute.go).
//  3. [LP.Outbox] has the messages for other LPs. One that a rollback has shown to be wrong is followed by an antimessage:
//     at once, or when the LP has passed its step without sending it again (cancel.go).
//  4. Now and then each LP gives a [LP.Report] to the [Coordinator], which finds GVT: the lowest key that is pending
//     anywhere or on its way (channel.go). Nothing below it can be undone.
//  5. [LP.Apply] commits the steps below GVT and drops their history (commit.go). Their firings go into the next report,
//     and the coordinator publishes them in time order (publish.go).
//
// The scripts in testdata tell each of these as a story.
package lp
