// Package output is what the command line shows and writes: tables, JSON and CSV, messages,
// the progress bar, and output files that replace earlier ones only when whole.
//
// A command opens its outputs through [Files] before it starts work, so that a bad path costs no run. It reports on a
// [Console] while it works, makes a [View] of the result, writes that in a [Format], and calls [Files.Commit].
package output
