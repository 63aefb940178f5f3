// Package pipe reads the dialect of PNML that PIPE 4 and 5 write.
//
// PIPE's tokens have classes. Each class that a place can hold gets a place of its own, and what the classes share,
// such as a capacity, becomes a guard.
package pipe
