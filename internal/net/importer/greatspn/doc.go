// Package greatspn reads GreatSPN's uncoloured nets: a .PNPRO project (pnpro.go), or a .net file with its .def (net.go, def.go).
// The two share an expression language, with integer division and with densities for delays, and the rules for templates.
package greatspn
