// Package checkpoint writes and reads checkpoint files, and puts a trajectory's state in the net's own terms.
//
// A file is the line "spnsim checkpoint VERSION", the line "LENGTH SHA256" that describes the rest, and one JSON value.
package checkpoint
