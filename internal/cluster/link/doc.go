// Package link makes conversations over core NATS in which every message arrives once, whole and in order, or else the conversation fails.
//
// Core NATS drops messages for a slow subscriber and during a reconnection, and limits their size. So a message is cut into
// numbered frames, which the sender keeps until they are acknowledged, and sends again from the first that the receiver misses.
package link
