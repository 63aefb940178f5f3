// Package lint finds likely mistakes in a net, its place invariants, and what fuses it into one large region.
//
// A warning states a fact: no transition is said never to fire if it can. Not every mistake is found, since that is
// undecidable. Checks of structure take nearly linear time on any net; those that explore markings or eliminate rows
// have a fixed budget, and so finish only on small nets.
package lint
