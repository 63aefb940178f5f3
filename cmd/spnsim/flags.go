package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// The headings of the help.
const (
	netSection        = "The net"
	horizonSection    = "How long, and how precisely"
	outputSection     = "Output"
	engineSection     = "The engine (never changes the answer)"
	checkpointSection = "Checkpoints"
	limitSection      = "Limits"
)

// netFlags declares how the net is read and bound. Commands that take several scenarios pass a list for them.
func (j *job) netFlags(cmd *cobra.Command, scenarios *[]string) {
	section(cmd, netSection, func(flags *pflag.FlagSet) {
		if scenarios == nil {
			flags.StringVar(&j.options.Scenario, "scenario", "", "use the params of this `SCENARIO`")
		} else {
			flags.StringArrayVar(scenarios, "scenario", nil, "include this `SCENARIO` (repeatable)")
		}
		flags.Var(setter(j.setParam), "set", "override a param, as `NAME=VALUE`; wins over the scenario (repeatable)")
		flags.StringArrayVar(&j.options.Measures, "measure", nil, "add a measure, as `NAME=EXPR` (repeatable)")
		flags.StringVar(&j.loading.Net, "net", "", "pick the net of this `NAME` from a file that holds several")
		flags.Var(oneOf(&j.loading.Dialect, "prom", "pm4py", "pm4py:preselect"), "dialect",
			"read stochastic PNML as this `TOOL` does: prom, pm4py or pm4py:preselect")
	})
}

func (j *job) setParam(text string) error {
	name, value, _ := strings.Cut(text, "=")
	name, value = strings.TrimSpace(name), strings.TrimSpace(value)
	if name == "" || value == "" {
		return errors.New("write it as NAME=VALUE, with no spaces round the = unless it is all in quotes")
	}
	if j.options.Set == nil {
		j.options.Set = map[string]string{}
	}
	j.options.Set[name] = value
	return nil
}

func (j *job) horizonFlags(cmd *cobra.Command) {
	o := &j.options
	section(cmd, horizonSection, func(flags *pflag.FlagSet) {
		flags.Var(into(&o.Until, given(modelTime)), "until", "stop at time `T` (default: the net's own horizon, or else a million firings)")
		flags.Var(into(&o.Firings, whole[uint64](1)), "firings", "stop after the instant of firing `N`")
		flags.Var(setter(j.setWarmup), "warmup", "start measuring at time `T`, or with \"auto\" where the data settle")
		flags.Var(into(&o.Seed, given(whole[uint64](0))), "seed", "draw the random numbers from seed `N` (default 1)")
		flags.Var(into(&o.Replications, whole(1)), "replications", "make `R` independent runs, on all cores")
		flags.Var(into(&o.Precision, fraction("0.01 or 1%")), "precision",
			"go on until each interval's half-width is within the fraction `X` of its value")
		flags.Var(into(&o.Level, fraction("0.99 or 99%")), "level", "give intervals of this confidence `LEVEL` (default 0.95)")
	})
}

func (j *job) setWarmup(text string) (err error) {
	j.options.Warmup = nil
	j.options.AutoWarmup = strings.EqualFold(text, "auto")
	if j.options.AutoWarmup {
		return nil
	}
	j.options.Warmup, err = given(modelTime)(text)
	if err != nil {
		return errors.New(`give "auto", or a time of 0 or more`)
	}
	return nil
}

func (j *job) allFlag(cmd *cobra.Command) {
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.BoolVar(&j.options.All, "all", false, "report every place and transition too")
	})
}

func (j *job) detailFlags(cmd *cobra.Command) {
	o := &j.options
	j.allFlag(cmd)
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.Var(into(&o.Times, study.ParseNumbers), "times", "report the measures at these `TIMES` too, such as 1,2,5 or 0..10:0.5")
		flags.Var(into(&o.Quantiles, study.ParseNumbers), "quantiles",
			"report this `LIST` of quantiles of each first(...), such as 0.5,0.9")
		flags.StringArrayVar(&o.Distributions, "distribution", nil,
			"report how likely `PLACE` is to hold each number of tokens (repeatable)")
	})
}

func (j *job) lpsFlag(cmd *cobra.Command, heading, usage string) {
	section(cmd, heading, func(flags *pflag.FlagSet) { flags.Var(into(&j.options.LPs, whole(1)), "lps", usage) })
}

// engineFlags declares how runs are carried out. A command that takes several protocols passes a list for them.
func (j *job) engineFlags(cmd *cobra.Command, protocols *[]string, defaultPlatform string) {
	o := &j.options
	j.lpsFlag(cmd, engineSection, "split the net into `N` logical processes (default: chosen for speed)")
	section(cmd, engineSection, func(flags *pflag.FlagSet) {
		if protocols == nil {
			flags.StringVar(&o.Protocol, "protocol", "",
				"synchronise by `NAME[:OPTION,...]`, such as sequential, timewarp or padoc:arima (default auto)")
		} else {
			flags.StringArrayVar(protocols, "protocol", nil,
				"include the protocol `NAME[:OPTION,...]` (repeatable; default timewarp and PADOC's four forecasters)")
		}
		flags.Var(oneOf(&o.Cancel, "lazy", "aggressive"), "cancel", "cancel messages in this `MODE`: lazy (default) or aggressive")
		flags.Var(oneOf(&o.Send, "firing", "early"), "send", "send tokens in this `MODE`: at the firing, or early where that is safe")
		flags.StringVar(&o.Platform, "platform", "", "run on `PLATFORM`: threads, workers at nats://HOST:PORT, "+
			"or a modelled machine: cm5, workstations or a YAML file of costs (default "+defaultPlatform+")")
		flags.Var(into(&o.Processors, whole(1)), "processors", "give a modelled machine `N` processors (default: one for each LP)")
		flags.Var(into(&o.Grain, wallTime(0)), "grain", "add this `DURATION` of work to each firing, such as 10us")
	})
	j.credentialFlags(cmd)
	section(cmd, limitSection, func(flags *pflag.FlagSet) {
		flags.Var(into(&o.MaxChain, whole[int64](1)), "max-chain",
			fmt.Sprintf("allow `N` firings in a chain in which no time passes (default %d)", engine.DefaultMaxChain))
		flags.Var(into(&o.MaxTimers, whole[int64](1)), "max-timers",
			fmt.Sprintf("allow one transition `N` timers (default %d)", engine.DefaultMaxTimers))
	})
}

func (j *job) sizeFlags(cmd *cobra.Command) {
	limits := &j.loading.Limits
	section(cmd, limitSection, func(flags *pflag.FlagSet) {
		defaults := limits.WithDefaults()
		fileSizeFlag(flags, &limits.MaxFileSize, defaults.MaxFileSize)
		flags.Var(into(&limits.MaxElements, whole[int64](1)), "max-elements",
			fmt.Sprintf("allow `N` places, transitions, arcs and measures (default %d)", defaults.MaxElements))
	})
}

func fileSizeFlag(flags *pflag.FlagSet, size *int64, usual int64) {
	flags.Var(into(size, byteSize), "max-file-size", fmt.Sprintf("read a file of up to this `SIZE` (default %dMiB)", usual>>20))
}

func (j *job) checkpointFlags(cmd *cobra.Command) {
	section(cmd, checkpointSection, func(flags *pflag.FlagSet) {
		flags.Var(file{&j.options.Checkpoint}, "checkpoint", "save the work in `FILE` as it goes, and on Ctrl-C")
		flags.Var(into(&j.options.CheckpointEvery, wallTime(1)), "checkpoint-every", "save after each `DURATION` (default 1m)")
		flags.Var(file{&j.resume}, "resume", "go on from the checkpoint `FILE`; NET may be left out")
	})
}
