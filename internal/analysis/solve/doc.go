// Package solve gives exact answers for a bounded net of exponential and immediate transitions.
//
// It builds the continuous-time Markov chain of the tangible markings with the firing rule of package naive, and
// so shares no code with the simulator. Long-run values, times to absorption and loops of immediates all come down to
// one problem, the stationary distribution of an irreducible chain; values at a horizon come from uniformisation.
package solve
