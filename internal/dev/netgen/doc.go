// Package netgen writes small random nets for property tests.
//
// Each net is a ring of places on which every place has an unconditional way on, so it does not die unless it is meant to.
// Further transitions keep the number of tokens, so it is bounded. They read within a small group of places and feed any,
// so it splits into several regions. Immediates lead only up the ring, or back with a chance to go on, so time passes.
package netgen
