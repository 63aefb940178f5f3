// Package output is what the command line shows and writes: tables, JSON and CSV, messages,
// the progress bar, and output files that replace earlier ones only when whole.
package output
