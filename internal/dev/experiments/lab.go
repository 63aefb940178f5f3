package main

import (
	"context"
	_ "embed"
	"strings"

	"github.com/spnsim/spnsim"
)

//go:embed phold.yaml
var phold string

// stepSeconds is a step on both built-in machines.
const stepSeconds = 10e-6

var machines = []string{"cm5", "workstations"}

// lab runs nets, and keeps the first error so that an experiment need not check each run.
type lab struct {
	models map[string]*spnsim.Model
	err    error
}

func newLab() *lab {
	l := &lab{models: map[string]*spnsim.Model{}}
	l.define("phold", phold)
	return l
}

// define adds a net that is not built in.
func (l *lab) define(name, yaml string) {
	if l.err == nil {
		l.models[name], l.err = spnsim.Parse(name, []byte(yaml), spnsim.LoadOptions{})
	}
}

// run gives the engine's figures for a net.
func (l *lab) run(net string, options spnsim.Options) spnsim.Engine {
	if options.Firings > 0 {
		options.Until = l.horizon(net, options.Scenario, options.Firings)
		options.Firings = 0
	}
	return l.result(net, options).Engine
}

// horizon returns the time by which a net has fired so often. LPs overshoot a count of firings, but not a time.
func (l *lab) horizon(net, scenario string, firings uint64) *float64 {
	return &l.result(net, spnsim.Options{Scenario: scenario, Protocol: "sequential", Firings: firings}).Until
}

// result runs a net. Its name may be followed by params, as in "torus n=64".
func (l *lab) result(net string, options spnsim.Options) *spnsim.Result {
	words := strings.Fields(net)
	options.Replications = 1
	options.Warmup = new(0.0)
	options.Set = map[string]string{}
	for _, param := range words[1:] {
		name, value, _ := strings.Cut(param, "=")
		options.Set[name] = value
	}
	var result *spnsim.Result
	model := l.model(words[0])
	if l.err == nil {
		result, l.err = spnsim.Run(context.Background(), model, options)
	}
	if l.err != nil {
		return &spnsim.Result{Engine: spnsim.Engine{PerLP: make([]spnsim.LP, 2)}} // zeros that a table can read
	}
	return result
}

// model returns a net that was defined, or else the built-in one.
func (l *lab) model(name string) *spnsim.Model {
	if l.err == nil && l.models[name] == nil {
		l.models[name], l.err = spnsim.Load(name, spnsim.LoadOptions{})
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
