// Package engine carries out trajectories: it picks the LPs, controls and platform that the options ask for.
package engine
