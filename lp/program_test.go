package lp_test

import (
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

// This file has all that the transcripts need to know of the compiled net.

// configure returns the settings of LPs that run a net, with nothing observed but the trace.
func configure(net *petri.Net, regions *partition.Regions, lps *partition.Assignment, early bool) wire.Config {
	classes := commit.Classes{Transition: make([]int32, len(net.Transitions)), Place: make([]int32, len(net.Places))}
	program := compile.Net(net, regions, lps, classes, compile.Limits{Chain: 100, Timers: 100}, early)
	return wire.Config{Program: program, Seed: 1, Tracing: true}
}

func isAntimessage(e *wire.Envelope) bool { return e.Source == wire.Anti }

// senderOf returns the transition whose firing sent a token message.
func senderOf(config *wire.Config, e *wire.Envelope) int32 {
	return config.Program.Transitions[e.Source]
}

// firingsOf returns the firings that a report has committed.
func firingsOf(config *wire.Config, report *wire.Report) (firings []commit.Firing) {
	for _, traced := range report.Trace {
		firings = append(firings, traced.Firing(config.Program))
	}
	return firings
}
