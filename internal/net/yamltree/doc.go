// Package yamltree reads a YAML document into a tree of text with positions, safely and in linear time.
//
// goccy/go-yaml does the parsing, but its time is quadratic in the size of a collection, and nothing bounds
// its memory. So one cheap pass goes first. It refuses deep nesting, tags and second documents, cuts large
// collections into runs of entries that are parsed one at a time, and masks the characters at which YAML
// would split an expression, so that {delay: uniform(1, 2), in: Q[x, y]} reads as it is meant.
// The text within quotes is read apart too, as the parser misreads tabs and escapes there.
//
// Scalars stay text: the caller decides what 010 or 1e-3 means.
package yamltree
