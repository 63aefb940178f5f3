// Package format reads the net files of other tools, and writes nets as YAML and PNML.
//
// [Read] tells the format from the content: spnsim's YAML, PNML P/T, the stochastic PNML of ProM and pm4py,
// PIPE 4 and 5, GreatSPN's .PNPRO and .net/.def, and uncoloured ANDL. Each tool's own defaults hold,
// and what cannot be simulated faithfully is refused by name.
// Whatever else is left out, and could change the results, is in [Loaded].Warnings.
//
// An imported model's Source is self-contained YAML, while its errors point into the user's own file.
package format
