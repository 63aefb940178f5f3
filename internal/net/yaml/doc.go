// Package yaml reads and writes spnsim's own format.
//
// [Read] walks the tree that package yamltree makes, and fills a source.Net. It refuses what is wrong as YAML or in the
// keys, and catches the two ways in which YAML cuts an expression short: at a # and, within { }, at a comma.
// [Print] writes a source.Net. [Rewrite] changes params and measures in a file, and keeps the rest as its author laid it out.
package yaml
