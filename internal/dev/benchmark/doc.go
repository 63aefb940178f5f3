// Benchmark times spnsim and prints the tables of docs/performance.md.
// Run it from the root of the module:
//
//	go run ./internal/dev/benchmark [-only speed,parallel] [-quick] [-write docs/performance.md]
//
// A section (main.go) describes some jobs, has the bench (bench.go) run them, and makes a table of the samples (table.go).
// Each job is a child process (child.go), so that it starts with a fresh heap and has a peak memory of its own.
// The jobs of one ratio take turns, so that a slow spell of the machine falls on both.
package main
