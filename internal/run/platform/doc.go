// Package platform runs the LPs of a trajectory: it gives them time, carries their messages, and holds GVT rounds.
//
// [Parse] turns the user's text into a [Spec], once. The engine then makes one [Platform]:
//
//   - [Threads] uses this machine's cores.
//   - [Modelled] runs all LPs on one goroutine, and charges them a [Machine]'s costs. Its times are the same on every run.
//   - [Shuffled] interleaves everything at random, for tests.
//   - Package cluster has the fourth. Each of its workers runs its share of the LPs as a [Node].
//
// A thread, like a modelled processor, repeats these steps:
//
//  1. It hands its mail to its LPs, which may roll back.
//  2. If a round has been called, its LPs report. The last thread to report asks the coordinator for the verdict.
//     If a verdict is out, its LPs apply it, or the leg is done.
//  3. It runs one LP for a slice of steps, and posts what that has sent.
//  4. It calls a round if an LP insists on one, or if all LPs are ready.
//  5. If no LP can run, it waits for mail or a round.
//
// No thread waits for a verdict while it has work.
package platform
