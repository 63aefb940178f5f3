// Package graph reads what all dialects of PNML share: the nodes of every page of a net, and its arcs with their ends found.
package graph
