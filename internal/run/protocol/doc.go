// Package protocol turns a protocol's name and options, such as "btw:n1=50", into the controls of its LPs.
//
// A new protocol is an lp.Control, as those of package throttle are, and one entry in table.go.
// The help, completion, the page and the tests that try every protocol all take the list from [Names].
//
// The package also holds the control of auto (adaptive.go), which changes between three rules as a run goes on.
// At each GVT round, contest.go times the rule in use. Now and then it gives another a short trial, and keeps the faster.
package protocol
