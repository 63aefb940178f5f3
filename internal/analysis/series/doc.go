// Package series reads series of numbers from an arrival trace or any CSV file,
// as people and spreadsheets save them, and analyses them by Box-Jenkins.
//
// Reading has three stages: find the separator (records.go), find the header and
// the column (header.go, layout.go), and collect the numbers and the gaps among them
// (read.go, number.go, gaps.go). A form with two readings is an error or gets a warning,
// and whatever is left out gets a note.
package series
