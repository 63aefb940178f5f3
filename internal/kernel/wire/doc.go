// Package wire holds what LPs, their coordinator and a platform pass to each other. It is all plain data, so it can cross a network.
package wire
