// Benchmark times spnsim against hand-written loops and against its own targets, and prints Markdown tables.
// Run it from the root of the module:
//
//	go run ./internal/dev/benchmark [-only speed,parallel] [-quick] [-write docs/performance.md]
//
// Each timing is a child process, so that it starts with a fresh heap and has a peak memory of its own.
// The jobs of one ratio take turns, so that a slow spell of the machine falls on both.
package main
