// Package reach says what a probe could show, whether or not a run has shown it.
//
// A run alone cannot tell a term that is impossible from one that is rare, nor know of markings that it has not visited.
// An [Atlas] finds out from the net, at a cost that is small beside the run's. For each probe it takes these steps:
//
//  1. Keep the places that can bear on the probe (cone.go).
//  2. Explore their markings (explore.go). If there are too many, leave the fullest places free, which means that they
//     may hold any count at any time, and explore again (project.go). So the graph always covers all that a run can do.
//  3. Find the sets of markings in which a run may end up, and the slowest step on the way there (ends.go).
//  4. Find the counts of a place that a run seldom passes, although no step is slow (barrier.go).
//
// The result is a [Survey], which also bounds the probe's values (survey.go).
package reach
