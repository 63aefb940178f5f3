// Package importer reads a net file in any known format, which it tells from the content.
//
// [Load] decodes the file, parses it if it is XML, and hands a draft.Draft to the first of the formats that recognises it.
// That format's package fills the draft's source.Net, under its own tool's defaults, and raises a fault for what cannot
// be simulated faithfully. A file that no format claims is read as YAML, and if that fails, foreign.go says what it is.
//
// A new format is a package beside the others, and a line in the table in importer.go.
package importer
