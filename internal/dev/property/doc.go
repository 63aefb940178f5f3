// Package property runs a test on many random cases, and shrinks a case that fails.
//
// It is a thin layer over pgregory.net/rapid. A test makes all its random choices with the [Dice] of its [T].
// When a case fails, rapid takes choices away and lowers others for as long as it still fails, and prints the log of the
// smallest case with the flags that repeat it:
//
//	go test ./internal/run/engine -run Shuffled -rapid.seed=92
//
// The cases are the same in every run, and no file is written. SPNSIM_SOAK sets the number of cases, -rapid.seed picks
// other ones, and -rapid.shrinktime gives the shrinking more than its 30 seconds.
// A fault that needs luck with the timing shrinks less far, since any change to a net changes its random numbers.
package property
