// Package xmltree reads XML into a tree of elements with their lines, within bounds on depth and memory.
package xmltree
