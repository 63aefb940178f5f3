// Package link makes conversations over core NATS in which every message arrives once, whole and in order, or else the conversation fails.
//
// Core NATS drops messages for a slow subscriber and during a reconnection, and limits their size. So a message is cut into
// numbered frames, which the sender keeps until they are acknowledged, and sends again from the first that the receiver misses.
//
// Every frame acknowledges those received in order. A receiver that sees a gap asks once a tick for all after it.
// Every frame also gives the peer its window: this link's part of what may wait for the endpoint (window.go).
// A link with nothing to say sends an empty frame now and then, which shows up a lost last one and says that its end is alive.
// A peer that stays silent for long, or that the server says is absent, ends the link.
package link
