// Package throttle has controls that limit optimism without forecasts: by a count of steps, a window of time,
// the net's lookahead, an event horizon or supersteps.
//
// Each function takes the setup of one LP and returns its control. Package spnsim runs them all by name, through Options.Protocol.
// Call them in Options.Control to wrap or combine them. Like any control, they cannot change a result, whatever their arguments.
// docs/protocols.md says where each departs from its paper.
package throttle

// unlimited is a count of steps that no decision uses up.
const unlimited = 1 << 30
