// Package xmltree reads XML into a tree of elements with their lines, within bounds on depth and memory.
//
// The tree remembers which elements, attributes and texts a reader has asked for, so that the rest can be reported: see [Element.Unread].
package xmltree
