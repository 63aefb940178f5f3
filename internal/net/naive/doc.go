// Package naive is the firing rule written as plainly as possible: one marking for the whole net, and no regions.
//
// The exact solver and the token game are built on the rule. Simulate, Replay and Probe are the twins that the fast
// engine and its measures are tested against, so they share no code with them.
//
// rule.go says when a transition is enabled and what it does. [Simulate] repeats four steps: find the enabled immediates,
// or else move the time to the next firing; pick one candidate by weight; fire it; give each busy server one timer (timers.go).
package naive
