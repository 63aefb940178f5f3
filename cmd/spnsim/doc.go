// Spnsim simulates timed Petri nets. Run "spnsim --help" for its commands.
//
// This package holds flags and nothing else: the work is in the root package, and the printing in internal/ui/output.
// Each command has a file, and an entry in newRoot. A flag that writes a further file from a command's results is an export.
package main
