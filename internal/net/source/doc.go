// Package source is the one model of a net as its author wrote it: names, expressions as text, and where each stands.
//
//	yaml.Read ──┐              ┌─> unfold.NewModel ─> Bind ─> the net that engines run
//	importer ───┴─> source.Net ┴─> yaml.Print, pnml.Write
//
// A reader checks only the form of its file. What names and expressions mean is checked once, by package unfold.
//
// The first fault in a file ends its reading. [Raise] abandons the work at any depth, and each entry point turns that
// back into an [*Error] with [Catch].
package source
