// Package solve gives exact answers for a bounded net of exponential and immediate transitions.
//
// It builds the continuous-time Markov chain of the tangible markings with the firing rule of package naive, and
// so shares no code with the simulator. [Solve] takes these steps:
//
//  1. Explore the markings breadth first (explore.go). After each timed firing, a small chain of vanishing markings
//     says where the immediates lead (cascade.go). A net that is unbounded or too large is refused (limits.go).
//  2. Split the chain into communicating classes (classes.go). Long-run values, first passage times and loops of
//     immediates then come down to one problem, the stationary distribution of an irreducible chain (absorb.go).
//  3. Solve that by the cheapest method that succeeds (stationary.go): elimination, Gauss-Seidel or multilevel aggregation.
//  4. Find values at a horizon by uniformisation (transient.go), or by squaring if the chain is small and stiff (square.go).
//  5. For a measure that compares first times (derived.go), do the same on a chain that also keeps their order (history.go).
package solve
