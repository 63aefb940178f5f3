package main

import (
	"fmt"
	"time"

	"github.com/spnsim/spnsim"
)

func throttled(l *lab, net, machine string, processors int) (plain, throttled spnsim.Engine) {
	runs := l.under(net, spnsim.Options{Platform: machine, Processors: processors, Firings: 6000}, "timewarp", "throttle")
	return runs[0], runs[1]
}

func twoSided(l *lab) *table {
	t := newTable("net", "machine", "processors", "Time Warp's RPE", "`throttle`'s", "E", "Time Warp's time", "`throttle`'s")
	for _, c := range []struct {
		net string
		lps int
	}{{"timeshared", 3}, {"pipeline", 5}} {
		for _, machine := range machines {
			for _, processors := range []int{c.lps, 2} {
				plain, e := throttled(l, c.net, machine, processors)
				t.row("`%s` | `%s` | %d | %.2f | %.2f | %.2f | %.1f | %.1f", c.net, machine, processors,
					plain.RPE, e.RPE, ratio(e.RPE, plain.RPE), pace(plain), pace(e))
			}
		}
	}
	return t
}

// coarse is the paper's large granularity.
const coarse = 3 * time.Millisecond

// breathe returns runs on 4 workstations under some protocols.
func breathe(l *lab, net string, grain time.Duration, protocols ...string) []spnsim.Engine {
	options := spnsim.Options{LPs: 4, Platform: "workstations", Cancel: "aggressive", Grain: grain, Until: new(16.0)}
	return l.under(net, options, protocols...)
}

func breathing(l *lab) *table {
	t := newTable("net", "grain", "protocol", "rollbacks", "antimessages", "GVT rounds", "speed-up")
	for _, net := range []string{"avalanche", "avalanche n=16 slow=0", "hypercube"} {
		for _, grain := range []time.Duration{0, coarse} {
			runs := breathe(l, net, grain, "sequential", "timewarp", "btw", "btb")
			for _, e := range runs[1:] {
				t.row("`%s` | %v | `%s` | %d | %d | %d | %.2f", net, grain, e.Protocol, e.Rollbacks, e.Antimessages,
					e.GVTRounds, ratio(runs[0].ModelledSeconds, e.ModelledSeconds))
			}
		}
	}
	return t
}

func sent(l *lab, net, cancel, send string) spnsim.Engine {
	return l.run(net, spnsim.Options{Protocol: "timewarp", LPs: 3, Platform: "workstations", Cancel: cancel, Send: send, Firings: 30_000})
}

func earlySending(l *lab) *table {
	t := newTable("n", "`--send`", "rollbacks", "antimessages", "RPE", "time")
	for _, n := range []int{16, 32} {
		for _, send := range []string{"firing", "early"} {
			e := sent(l, fmt.Sprint("torus n=", n), "aggressive", send)
			t.row("%d | `%s` | %d | %d | %.3f | %.2f", n, send, e.Rollbacks, e.Antimessages, e.RPE, pace(e))
		}
	}
	return t
}
