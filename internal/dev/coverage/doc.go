// Command coverage searches for confident wrong numbers.
//
// For each seed it draws a small Markovian net and one measure (generate.go), runs that to a precision, and compares the
// interval with the exact value from the solver (trial.go). It reports, for each kind of net, how often a 95% interval
// missed with no warning, and how often there was no interval.
//
//	go run ./internal/dev/coverage -seeds 200     # the table
//	go run ./internal/dev/coverage -show          # and each miss, as a net file
package main
