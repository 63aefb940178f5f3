// Package throttle has controls that limit optimism without forecasts: by a count of steps, a window of time,
// the net's lookahead, an event horizon or supersteps. Each function returns the control of one LP.
package throttle

// unlimited is a count of steps that no decision uses up.
const unlimited = 1 << 30
