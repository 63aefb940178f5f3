// Package term builds expressions and writes them in spnsim's syntax, with no more brackets than they need.
// It also parses other tools' expressions: their operators agree, so one parser serves all, and a [Scope] holds what differs.
package term
