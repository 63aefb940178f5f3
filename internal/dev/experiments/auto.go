package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/run/protocol"
	"github.com/spnsim/spnsim/nets"
)

// rivals lists the parallel protocols other than auto.
func rivals() []string {
	return slices.DeleteFunc(protocol.Names(), func(name string) bool { return name == "auto" || name == "sequential" })
}

// against returns auto's modelled time over that of the best of some protocols, and the name of that one.
// The name is empty if the net does not split into the LPs asked for.
func against(l *lab, net string, options spnsim.Options, protocols []string) (float64, string) {
	options.Protocol = "auto"
	auto := l.run(net, options)
	if auto.LPs < min(options.LPs, 3) {
		return 0, ""
	}
	best := slices.MinFunc(l.under(net, options, protocols...), func(a, b spnsim.Engine) int {
		return cmp.Compare(a.ModelledSeconds, b.ModelledSeconds)
	})
	return ratio(auto.ModelledSeconds, best.ModelledSeconds), best.Protocol
}

func autoAgainstBest(l *lab) *table {
	t := newTable("net", "`cm5`, early, lazy", "`workstations`, early, lazy",
		"`cm5`, firing, aggressive", "`workstations`, firing, aggressive")
	for _, net := range nets.Names() {
		until := l.horizon(net, "", 8000)
		var cells string
		var splits bool
		for _, mode := range []struct{ send, cancel string }{{"early", "lazy"}, {"firing", "aggressive"}} {
			for _, machine := range machines {
				worst, rival := 0.0, ""
				for _, lps := range []int{2, 4} {
					options := spnsim.Options{LPs: lps, Platform: machine, Send: mode.send, Cancel: mode.cancel, Until: until}
					r, name := against(l, net, options, rivals())
					if r > worst {
						worst, rival = r, name
						splits = true
					}
				}
				cells += fmt.Sprintf(" | %.2f `%s`", worst, rival)
			}
		}
		if splits {
			t.row("`%s`%s", net, cells)
		}
	}
	return t
}

func speedup(l *lab) *table {
	t := newTable("processors", "modelled speed-up on `cm5`", "RPE", "on `workstations`", "RPE")
	for _, processors := range []int{2, 4, 16, 64, 256, 1024} {
		cells := ""
		for _, machine := range machines {
			e := l.run("torus n=256", spnsim.Options{LPs: processors, Platform: machine, Until: new(200.0)})
			cells += fmt.Sprintf(" | %.1f | %.2f", 1/pace(e), e.RPE)
		}
		t.row("%d%s", processors, cells)
	}
	return t
}
