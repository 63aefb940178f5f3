package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/spnsim/spnsim"
)

func throttled(l *lab, net, machine, cancel string, processors int) (plain, throttled spnsim.Engine) {
	runs := l.under(net, spnsim.Options{Platform: machine, Processors: processors, Cancel: cancel, Firings: 6000}, "timewarp", "throttle")
	return runs[0], runs[1]
}

func twoSided(l *lab) *table {
	t := newTable("net", "machine", "processors", "cancellation", "Time Warp's RPE", "`throttle`'s", "E", "Time Warp's time", "`throttle`'s")
	for _, c := range []struct {
		net string
		lps int
	}{{"timeshared", 3}, {"pipeline", 5}} {
		for _, machine := range machines {
			// The paper's setting comes first.
			for _, run := range []struct {
				processors int
				cancel     string
			}{{c.lps, "aggressive"}, {c.lps, "lazy"}, {2, "aggressive"}} {
				plain, e := throttled(l, c.net, machine, run.cancel, run.processors)
				t.row("`%s` | `%s` | %d | %s | %.2f | %.2f | %.2f | %.1f | %.1f", c.net, machine, run.processors, run.cancel,
					plain.RPE, e.RPE, ratio(e.RPE, plain.RPE), pace(plain), pace(e))
			}
		}
	}
	return t
}

// coarse is the paper's large granularity.
const coarse = 3 * time.Millisecond

// trial is a workload of the paper on Breathing Time Warp, with the N1 that it has there.
type trial struct {
	net          string
	n1           int
	cancel, send string
}

// crazyCancel is set up as in the paper, which cancels lazily in all its runs.
var crazyCancel = trial{"avalanche", 50, "lazy", "firing"}

// breathe returns runs on 4 workstations: timewarp and btw, which share N1 and N2 as in the paper, and then any others.
func breathe(l *lab, c trial, grain time.Duration, others ...string) []spnsim.Engine {
	options := spnsim.Options{LPs: 4, Platform: "workstations", Cancel: c.cancel, Send: c.send, Grain: grain, Until: new(16.0)}
	limits := fmt.Sprintf(":n1=%d,n2=10000", c.n1)
	return l.under(c.net, options, append([]string{"timewarp" + limits, "btw" + limits}, others...)...)
}

func breathing(l *lab) *table {
	t := newTable("net", "`--cancel`, `--send`", "grain", "protocol", "rollbacks", "antimessages", "GVT rounds", "speed-up")
	for _, c := range []trial{
		crazyCancel,
		{"avalanche", 50, "aggressive", "firing"},
		{"avalanche n=16 slow=0", 50, "lazy", "firing"},
		{"hypercube", 500, "lazy", "firing"},
		{"hypercube", 500, "lazy", "early"},
	} {
		for _, grain := range []time.Duration{0, coarse} {
			runs := breathe(l, c, grain, "btb", "sequential")
			for _, e := range runs[:3] {
				name, _, _ := strings.Cut(e.Protocol, ":")
				t.row("`%s` | %s, %s | %v | `%s` | %d | %d | %d | %.2f", c.net, c.cancel, c.send, grain, name,
					e.Rollbacks, e.Antimessages, e.GVTRounds, ratio(runs[3].ModelledSeconds, e.ModelledSeconds))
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
