// Spnsim simulates timed Petri nets. Run "spnsim --help" for its commands.
//
// This package holds flags and nothing else: the work is in the root package, and the printing in internal/ui/output.
// Each command has a file, and an entry in newRoot. A flag that writes a further file from a command's results is an export.
//
// A command loads the net, opens its outputs, does the work, and puts the files in their places (job.go).
// The packages below name options, and the command spells them as flags when it prints an error or a result.
package main
