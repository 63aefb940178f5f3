// Experiments reruns the papers' experiments on modelled machines, and prints the tables of docs/papers.md.
//
//	go run ./internal/dev/experiments [-update docs/papers.md] [TABLE...]
//
// An experiment (main.go) has a lab (lab.go) run some nets, and makes one table of the results.
// The tests hold the engine to the papers' claims, through the same functions.
package main
