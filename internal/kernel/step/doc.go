// Package step is the firing rule. The sequential engine and Time Warp both run on it, and package naive is its plain twin.
//
// A [Stepper] changes a state.State as a compile.Program says, one step at a time. A step is one alarm ([Stepper.Expire])
// or one token message ([Stepper.Deliver]), with the immediates that then fire in that region. It goes like this (rule.go):
//
//  1. Seed the random numbers with the step's identity (identity.go).
//  2. Add the message's tokens, or fire the transition whose alarm is due.
//  3. A firing moves the tokens of its own region, and leaves a message in Out for each other region that it feeds.
//  4. Examine the groups that read the places which changed (enable.go). That starts and stops their timers (timer.go),
//     or sets their rates and weights in the region's sum trees (tree.go).
//  5. While an immediate is enabled, pick one by weight and fire it, as in 3 and 4.
//  6. If the region's total rate has changed, draw its clock anew (clock.go).
//
// The caller decides which step comes next, passes on Out, and takes the firings from the [Ledger].
// Under Time Warp it turns on Logging, and the stepper keeps a [History] from which any step can be undone.
//
// [Stepper.Sprint] is the one fast loop. It takes the same steps for the simplest regions, without building messages or
// walking trees, and leaves all else to the rule above. Tests hold the two to the same trajectory.
package step
