// Package netgen writes small random nets for property tests. They are drawn with the dice of package property,
// so a net on which a test fails shrinks to a few places and transitions.
//
// [Ring] has every feature of the net format. It is a ring of places on which every place has an unconditional way on,
// so it does not die unless it is meant to. Further transitions keep the number of tokens, so it is bounded.
// They read within a small group of places and feed any, so it splits into several regions.
// Immediates lead only up the ring, or back with a chance to go on, so time passes. All this holds of a shrunk net too.
//
// [Stations] and [Idioms] are larger and plainer. They have the shapes for which the kernel has fast paths.
package netgen
