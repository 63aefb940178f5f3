// Package law lists the distributions that a delay may have: their names, their arguments and what each must be.
// One table holds all that reading, checking and writing a net know of them. Drawing from them is the kernel's work.
package law
