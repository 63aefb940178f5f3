package main

import (
	"fmt"
	"math"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/lp/throttle"
)

// watch is what the LPs of a run under bsp were seen to do.
type watch struct {
	supersteps []superstep
	mostAhead  int
	// The supersteps that an LP has ended, and those of them in which a time barrier kept it from a step.
	ended, barred int64
}

type superstep struct {
	gvt float64
	k   int
}

// meanK returns the mean K of the supersteps between two values of GVT.
func (w *watch) meanK(from, to float64) float64 {
	var sum, count int64
	for _, s := range w.supersteps {
		if s.gvt >= from && s.gvt < to {
			sum += int64(s.k)
			count++
		}
	}
	return ratio(sum, count)
}

// watcher reads K off a control: it is what the first decision of a superstep admits.
type watcher struct {
	lp.Control
	watch *watch
	gvt   float64

	// Of the superstep in hand.
	fresh bool  // nothing has been decided yet
	end   int64 // the count of executed steps at which K is used up
	over  bool  // the last decision was to wait
}

func (w *watcher) Admit(view *lp.View) lp.Decision {
	decision := w.Control.Admit(view)
	if w.fresh && decision.Steps > 0 {
		w.watch.supersteps = append(w.watch.supersteps, superstep{w.gvt, decision.Steps})
	}
	if decision.Steps > 0 {
		w.end = view.Executed + int64(decision.Steps)
	} else if !w.over {
		w.watch.ended++
		if (w.fresh || view.Executed < w.end) && !math.IsInf(view.Next, 1) {
			w.watch.barred++
		}
	}
	w.over = decision.Steps == 0
	w.fresh = false
	w.watch.mostAhead = max(w.watch.mostAhead, view.Ahead)
	return decision
}

func (w *watcher) Round(round lp.Round) {
	w.gvt = round.GVT
	w.fresh = true
	w.over = false
	w.Control.Round(round)
}

// watched runs a net under bsp, with the oracle if k is 0. It is for modelled machines, whose LPs take turns.
func watched(l *lab, net string, options spnsim.Options, k int) (spnsim.Engine, *watch) {
	w := &watch{}
	options.Control = func(setup lp.Setup) lp.Control { return &watcher{Control: throttle.Supersteps(setup, k), watch: w} }
	return l.run(net, options), w
}

// contest is the oracle against the best fixed K.
type contest struct {
	oracleK, oraclePace float64
	bestK               int
	bestPace            float64
	barred              float64 // the share of the oracle's supersteps that a time barrier ended
}

func oracleAgainstFixed(l *lab, net, machine string, firings uint64) contest {
	until := *l.horizon(net, "", firings)
	options := spnsim.Options{LPs: 4, Platform: machine, Cancel: "aggressive", Until: &until}
	e, w := watched(l, net, options, 0)
	c := contest{oracleK: w.meanK(until/2, until), oraclePace: pace(e), bestPace: math.Inf(1), barred: ratio(w.barred, w.ended)}
	// The time is convex in K, so the search ends once it has clearly passed the lowest.
	for k := 4; k <= 4096; k *= 2 {
		options.Protocol = fmt.Sprint("bsp:k=", k)
		fixed := pace(l.run(net, options))
		if fixed < c.bestPace {
			c.bestK, c.bestPace = k, fixed
		} else if !(fixed < 1.1*c.bestPace) {
			break
		}
	}
	return c
}

func oracle(l *lab) *table {
	t := newTable("net", "machine", "the oracle's K", "its time", "the best fixed K", "its time", "ratio", "% ended by a time barrier")
	for _, net := range []string{"phold n=16 events=16", "phold n=64 events=4", "torus n=32"} {
		for _, machine := range machines {
			c := oracleAgainstFixed(l, net, machine, 50_000)
			t.row("`%s` | `%s` | %.0f | %.2f | %d | %.2f | %.2f | %.0f", net, machine,
				c.oracleK, c.oraclePace, c.bestK, c.bestPace, c.oraclePace/c.bestPace, 100*c.barred)
		}
	}
	return t
}

// loaded runs PHOLD until 80, with four times the load from 40 on.
func loaded(l *lab) *watch {
	_, w := watched(l, "phold surge=40", spnsim.Options{LPs: 4, Platform: "cm5", Cancel: "aggressive"}, 0)
	return w
}

func changeOfLoad(l *lab) *table {
	t := newTable("GVT", "events per unit of time", "mean K")
	w := loaded(l)
	for from := 0.0; from < 80; from += 10 {
		t.row("%v to %v | %v | %.0f", from, from+10, 256*(1+3*math.Floor(from/40)), w.meanK(from, from+10))
	}
	return t
}

func piped(l *lab, k int) (spnsim.Engine, *watch) {
	return watched(l, "pipeline", spnsim.Options{Platform: "cm5", Cancel: "aggressive", Until: new(4000.0)}, k)
}

func pipelineMemory(l *lab) *table {
	t := newTable("protocol", "most uncommitted steps of an LP", "RPE", "time")
	for _, k := range []int{0, 64, 1024} {
		name := "bsp"
		if k > 0 {
			name = fmt.Sprint("bsp:k=", k)
		}
		e, w := piped(l, k)
		t.row("`%s` | %d | %.2f | %.2f", name, w.mostAhead, e.RPE, pace(e))
	}
	return t
}
