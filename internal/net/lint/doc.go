// Package lint finds likely mistakes in a net, its place invariants, and what fuses it into one large region.
//
// A warning states a fact: no transition is said never to fire if it can. Not every mistake is found, since that is
// undecidable. Checks of structure take nearly linear time on any net; those that explore markings or eliminate rows
// have a fixed budget, and so finish only on small nets.
//
// [Check] first finds the invariants (invariants.go) and explores some markings (explore.go). With those it works out which
// transitions may fire (firing.go), and looks among them for endless loops (loops.go) and doubtful timings (elements.go).
// [Slips] is the part that every run repeats (slips.go). It names what is likely not meant, and does not ask what may fire.
package lint
