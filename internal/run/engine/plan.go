package engine

import (
	"cmp"
	"fmt"
	"strings"
	"sync"

	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/internal/run/protocol"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

// Plan is a net made ready to run. Goroutines may share it.
type Plan struct {
	Notes []string // what was chosen or lowered, for the user

	options  Options
	protocol *protocol.Protocol
	machine  *platform.Machine // nil unless modelled
	regions  int
	program  *compile.Program
	bytes    int64
	// sequential compiles the net for one LP, for checkInstant or for auto to fall back to.
	sequential func() *compile.Program
}

// Prepare partitions and compiles a net. Bad options give a *petri.Error.
func Prepare(net *petri.Net, classes commit.Classes, options Options) (*Plan, error) {
	p := &Plan{options: options, machine: options.Platform.Machine}
	if err := p.readOptions(); err != nil {
		return nil, err
	}
	release, err := claimPlan(net)
	if err != nil {
		return nil, err
	}
	defer release()
	regions := partition.Split(net)
	p.regions = regions.Count
	lps, err := p.assign(net, regions)
	if err != nil {
		return nil, err
	}
	limits := compile.Limits{Chain: cmp.Or(options.MaxChain, DefaultMaxChain), Timers: cmp.Or(options.MaxTimers, DefaultMaxTimers), Tree: options.Tuning.Tree}
	p.program = compile.Net(net, regions, lps, classes, limits, p.options.Send == "early")
	p.sequential = sync.OnceValue(func() *compile.Program {
		return compile.Net(net, regions, oneLP(regions), classes, limits, false)
	})
	p.bytes = p.trajectoryBytes()
	if p.protocol.Auto {
		p.noteChoice()
	}
	return p, nil
}

// readOptions checks the options, and fills in their defaults.
func (p *Plan) readOptions() (err error) {
	o := &p.options
	o.Cancel, o.Send = strings.ToLower(cmp.Or(o.Cancel, "lazy")), strings.ToLower(o.Send)
	if err := o.check(); err != nil {
		return err
	}
	if o.Control != nil {
		p.protocol = &protocol.Protocol{Name: cmp.Or(o.Protocol, "custom"), NewControl: o.Control}
	} else {
		p.protocol, err = protocol.Parse(o.Protocol, o.Forecaster)
	}
	switch {
	case err != nil:
		return err
	case p.machine != nil:
		o.Processors = cmp.Or(o.Processors, p.machine.Processors)
	case o.Processors != 0:
		return Refuse(option.Textf("add %v, or leave it out", option.Platform.Set("cm5")),
			"%v is for modelled machines, and threads use the cores that there are", option.Processors)
	}
	// On real processors, sending early slows the steps by more than it saves in rollbacks.
	if o.Send == "" && p.protocol.Early && (!p.protocol.Auto || p.machine != nil) {
		o.Send = "early"
	}
	o.Send = cmp.Or(o.Send, "firing")
	return nil
}

// LPs returns the number of LPs on which a trajectory starts.
func (p *Plan) LPs() int { return len(p.program.Parts) }

// Bytes estimates the memory of a trajectory.
func (p *Plan) Bytes() int64 { return p.bytes }

// Program returns the compiled net.
func (p *Plan) Program() *compile.Program { return p.program }

func (p *Plan) note(format string, args ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
}

func oneLP(regions *partition.Regions) *partition.Assignment {
	return &partition.Assignment{LPs: 1, OfRegion: make([]int32, regions.Count)}
}

// assign settles the number of LPs, and their regions.
func (p *Plan) assign(net *petri.Net, regions *partition.Regions) (*partition.Assignment, error) {
	o := &p.options
	switch sequential := p.protocol.NewControl == nil; {
	case o.NeedChannels && regions.Count < 2:
		return nil, Refuse(option.Textf("leave out %v; `check` shows what holds the net together", option.Arrivals),
			"the net is one region, so no token message ever crosses a channel")
	case o.NeedChannels && (sequential || o.LPs == 1):
		return nil, Refuse(option.Textf("leave out %v and %v", option.Protocol.Set("sequential"), option.LPs.Set("1")),
			"%v needs at least 2 LPs", option.Arrivals)
	case sequential && o.LPs > 1:
		p.note("sequential runs on 1 LP, not %d", o.LPs)
		fallthrough
	case sequential:
		return oneLP(regions), nil
	case p.choosesLPs():
		return p.chooseLPs(net, regions)
	case net.Partition != nil && (o.LPs == 0 || o.LPs == len(net.Partition)) && (len(net.Partition) > 1 || !o.NeedChannels):
		return partition.Own(net, regions)
	case net.Partition != nil && o.LPs > 1:
		p.note("the net's own partition has %d LPs, so it is not used for %d", len(net.Partition), o.LPs)
	}
	lps := cmp.Or(o.LPs, p.usualLPs(regions.Count))
	if most := max(min(regions.Count, maxLPs), 1); lps > most {
		if most < regions.Count {
			p.note("a run has at most %d LPs, so it runs on those and not on %d", most, lps)
		} else {
			p.note("the net has %s, so it runs on %s and not on %d", phrase.Count(regions.Count, "region"), phrase.Count(most, "LP"), lps)
		}
		lps = most
	}
	return partition.Assign(net, regions, lps)
}
