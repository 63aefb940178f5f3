package main

import (
	"cmp"
	"context"
	_ "embed"
	"strings"

	"github.com/spnsim/spnsim"
)

//go:embed phold.yaml
var phold []byte

// stepSeconds is a step on both built-in machines.
const stepSeconds = 10e-6

var machines = []string{"cm5", "workstations"}

// lab runs nets, and keeps the first error so that an experiment need not check each run.
type lab struct {
	models map[string]*spnsim.Model
	err    error
}

func (l *lab) run(net string, options spnsim.Options) spnsim.Engine {
	if options.Firings > 0 {
		options.Until, options.Firings = l.horizon(net, options.Scenario, options.Firings), 0
	}
	return l.result(net, options).Engine
}

// horizon returns the time by which a net has fired so often. LPs overshoot a count of firings, but not a time.
func (l *lab) horizon(net, scenario string, firings uint64) *float64 {
	return &l.result(net, spnsim.Options{Scenario: scenario, Protocol: "sequential", Firings: firings}).Until
}

// result runs a built-in net, or phold. A name may be followed by params, as in "torus n=64".
func (l *lab) result(net string, options spnsim.Options) *spnsim.Result {
	words := strings.Fields(net)
	options.Set, options.Replications, options.Warmup = map[string]string{}, 1, new(0.0)
	for _, param := range words[1:] {
		name, value, _ := strings.Cut(param, "=")
		options.Set[name] = value
	}
	if model := l.model(words[0]); l.err == nil {
		result, err := spnsim.Run(context.Background(), model, options)
		if l.err = err; err == nil {
			return result
		}
	}
	return &spnsim.Result{Engine: spnsim.Engine{PerLP: make([]spnsim.LP, 2)}}
}

func (l *lab) model(name string) *spnsim.Model {
	if l.models == nil {
		l.models = map[string]*spnsim.Model{}
	}
	if l.models[name] == nil {
		var err error
		if name == "phold" {
			l.models[name], err = spnsim.Parse(name, phold, spnsim.LoadOptions{})
		} else {
			l.models[name], err = spnsim.Load(name, spnsim.LoadOptions{})
		}
		l.err = cmp.Or(l.err, err)
	}
	return l.models[name]
}

// under runs a net under each of some protocols.
func (l *lab) under(net string, options spnsim.Options, protocols ...string) []spnsim.Engine {
	runs := make([]spnsim.Engine, len(protocols))
	for i, protocol := range protocols {
		options.Protocol = protocol
		runs[i] = l.run(net, options)
	}
	return runs
}

// pace returns the modelled time per committed step, in steps. The sequential engine's is 1.
func pace(e spnsim.Engine) float64 { return e.ModelledSeconds / stepSeconds / float64(e.Committed) }
