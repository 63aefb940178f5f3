// Package random turns the identity of a step into its random numbers. There is no generator to roll back:
// draw n of a step is a hash of the step's identity and n.
package random
