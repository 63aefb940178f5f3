package engine

import (
	"math"
	"runtime"
	"time"

	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

const (
	// regionsPerLP is the least for which a core pays: below it, GVT rounds and rollbacks take what it gains.
	regionsPerLP = 1024
	// historyCost is what saving and committing a step adds to it on a real processor, in steps.
	historyCost = 0.3
	// stepTime is roughly what a step takes on a real processor.
	stepTime = 25 * time.Nanosecond
	// worthwhile is the least speed-up that auto expects of LPs before it uses them.
	worthwhile = 1.15
)

// cores returns how many LPs can run at once.
func (p *Plan) cores() int {
	switch {
	case p.machine != nil && p.options.Processors > 0:
		return p.options.Processors
	case p.machine != nil:
		return 2
	case p.options.Concurrent:
		return 1
	case p.onCluster():
		return p.options.Platform.Cluster.Cores
	}
	return runtime.GOMAXPROCS(0)
}

// usualLPs is for a parallel protocol that is given no number.
func (p *Plan) usualLPs(regions int) int {
	if p.machine != nil {
		return max(2, p.cores())
	}
	return max(2, min(p.cores(), regions/regionsPerLP))
}

// costs returns what things cost on the platform, in steps with their grain. A firing takes about two steps.
func (p *Plan) costs() lp.Costs {
	costs, step := platform.ThreadCosts, stepTime.Seconds()
	if p.machine != nil {
		costs = p.machine.InSteps()
		step = p.machine.Step * p.machine.Unit
	} else if p.onCluster() {
		costs = clusterCosts
	}
	scale := step / (step + float64(p.options.Grain.Seconds()/2))
	return lp.Costs{Send: costs.Send * scale, Receive: costs.Receive * scale, Latency: costs.Latency * scale,
		Undo: costs.Undo * scale, Rollback: costs.Rollback * scale}
}

func (p *Plan) choosesLPs() bool {
	return p.protocol.Auto && p.options.LPs == 0 && !p.options.NeedChannels
}

// chooseLPs takes as many LPs as have enough to do, or one if they are not expected to be faster.
func (p *Plan) chooseLPs(net *petri.Net, regions *partition.Regions) (*partition.Assignment, error) {
	costs := p.costs()
	// An LP needs work in hand for as long as a message takes, and more where a message takes longer than between cores.
	enough := regionsPerLP * endToEnd(costs) / endToEnd(platform.ThreadCosts)
	if p.onCluster() {
		enough = clusterRegionsPerLP * costs.Latency / clusterCosts.Latency
	}
	count := min(p.cores(), activity(net)/activePerLP(enough), int(float64(regions.Count)/max(enough, 4)), maxLPs)
	if count < 2 {
		return oneLP(regions), nil
	}
	var lps *partition.Assignment
	var err error
	if len(net.Partition) == count {
		lps, err = partition.Own(net, regions)
	} else {
		lps, err = partition.Assign(net, regions, count)
	}
	if err != nil {
		return nil, err
	}
	summary, heaviest := partition.Summarise(net, regions, lps), 0.0
	for _, part := range summary.LPs {
		heaviest = max(heaviest, part.Load)
	}
	// Each message that crosses is sent, received, and now and then rolls something back.
	crossing := float64(summary.CutArcs) / float64(max(summary.OutputArcs, 1)) / 2
	overhead := float64(crossing * (costs.Send + costs.Receive + costs.Rollback + costs.Undo))
	if p.machine == nil {
		overhead += historyCost * costs.Undo / platform.ThreadCosts.Undo
	}
	if heaviest*(1+overhead)*worthwhile > 1 {
		return oneLP(regions), nil
	}
	return lps, nil
}

func endToEnd(message lp.Costs) float64 { return message.Send + message.Latency + message.Receive }

// activity bounds how many things can go on at once in a net: no more than it has tokens, unless some transition needs none.
func activity(net *petri.Net) int {
	tokens := 0.0
	for _, place := range net.Places {
		tokens += float64(place.Tokens)
	}
	for t := range int32(len(net.Transitions)) {
		if arcs := net.ArcsOf(t); len(arcs) == 0 || arcs[0].Kind != petri.In {
			return math.MaxInt32
		}
	}
	return int(min(tokens, math.MaxInt32))
}

// activePerLP is the least activity for an LP that needs so many regions.
func activePerLP(regions float64) int { return max(int(regions/4), 1) }

func (p *Plan) noteChoice() {
	lps := len(p.program.Parts)
	if lps == 1 {
		p.note("auto chose the sequential engine")
		return
	}
	send := "sent at their firing"
	if p.program.Early {
		send = "sent early"
	}
	p.note("auto chose %d LPs under Time Warp with adaptive blocking, and messages %s", lps, send)
}
