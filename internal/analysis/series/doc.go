// Package series reads series of numbers from an arrival trace or any CSV file,
// as people and spreadsheets save them, and analyses them by Box-Jenkins.
//
// Reading has three stages: find the separator (records.go), find the header and
// the column (header.go, layout.go), and collect the numbers (read.go, number.go). A form
// with two readings is an error, and whatever is left out gets a note.
package series
