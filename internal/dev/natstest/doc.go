// Package natstest gives tests a NATS server on loopback that loses and repeats messages, and restarts.
package natstest
