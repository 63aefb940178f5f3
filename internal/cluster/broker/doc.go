// Package broker embeds a NATS server. It is apart from package cluster so that a program that only uses a cluster does not link one.
package broker
