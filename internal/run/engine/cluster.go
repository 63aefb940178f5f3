package engine

import (
	"cmp"
	"time"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/lp"
)

// clusterCosts is what things cost between two workers on one network, in steps. Messages go in batches, so it is their delay that counts.
var clusterCosts = lp.Costs{Send: 4, Receive: 5, Latency: 8000, Undo: 3, Rollback: 3}

const (
	// clusterRegionsPerLP is the least for which a worker's core pays. Two workers that share their cores with the server break even at half of it.
	clusterRegionsPerLP = 65_536
	// clusterWatch stretches the watchdog's windows over a network's hiccups.
	clusterWatch = 100
)

// onCluster reports whether the LPs are spread over workers. Trajectories that run side by side go to them whole.
func (p *Plan) onCluster() bool { return p.options.Platform.Cluster != nil && !p.options.Concurrent }

func (t *Trajectory) startOnCluster() {
	p, o := t.plan, &t.plan.options
	config := t.config(p.program, t.start.From)
	// An LP goes on while a round is under way, so its history must cover a few round trips.
	// A small LP would only fill such a history with steps that are undone.
	config.History = cmp.Or(o.Tuning.History, max(min(4*p.regions/len(p.program.Parts), 1<<17), 1024))
	config.Interval = cmp.Or(o.Tuning.Interval, config.History/4)
	t.platform = o.Platform.Cluster.Launch(config)
	t.coordinate(config)
}

// Node makes a worker's share of the LPs of a trajectory that another process has started from the same plan.
func (p *Plan) Node(config wire.Config, share platform.Share, uplink platform.Uplink) *platform.Node {
	config.Program = p.program
	regions := p.regions / len(p.program.Parts)
	pace := platform.Pace{
		Slice: p.slice(max(16, min(regions/4, 512)), 5*time.Microsecond), Grain: p.options.Grain,
		// The more regions an LP has, the less a delay costs it.
		Batch: min(max(time.Duration(regions)*3*stepTime, 50*time.Microsecond), 3*time.Millisecond),
	}
	costs := p.costs()
	return platform.NewNode(share, pace, func(index int, meter wire.Meter) *lp.LP {
		return p.newLP(config, index, meter, costs, pace.Slice)
	}, uplink)
}
