// Experiments reruns the papers' experiments on modelled machines, and prints the tables of docs/papers.md.
//
//	go run ./internal/dev/experiments [-update docs/papers.md] [TABLE...]
package main
