package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/run/protocol"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/ui/chart"
	"github.com/spnsim/spnsim/internal/ui/output"
	"github.com/spnsim/spnsim/internal/ui/report"
)

type compareJob struct {
	job
	comparison spnsim.Comparison
	perLP      bool
}

func newCompare(a *app) *cobra.Command {
	j := &compareJob{job: job{app: a}}
	cmd := &cobra.Command{
		Use:   "compare NET",
		Short: "Set scenarios and protocols side by side",
		Long: `Run each scenario under each protocol, and report time, wasted work and each LP's shares of time.
The machine is a modelled CM-5 by default, so the table is the same on every run.
It fails if two protocols commit different firings.`,
		Example: `  spnsim compare cycle
  spnsim compare cycle --scenario SS --platform workstations --protocol timewarp --protocol auto`,
		Args:              argument("a net", nil),
		ValidArgsFunction: completeNet,
		RunE:              func(_ *cobra.Command, args []string) error { return j.run(args) },
	}
	j.netFlags(cmd, &j.comparison.Scenarios)
	j.horizonFlags(cmd)
	j.outputFlags(cmd, plotExport("each run's time as a stacked bar", func() []chart.Figure { return output.ComparisonPlots(j.results) }),
		j.reportExport(report.Comparison))
	j.allFlag(cmd)
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.BoolVar(&j.perLP, "per-lp", false, "give every LP a row, in CSV too")
	})
	j.engineFlags(cmd, &j.comparison.Protocols, "cm5")
	j.sizeFlags(cmd)
	return cmd
}

func (j *compareJob) run(args []string) error {
	if err := j.load(args); err != nil {
		return err
	}
	if err := j.open(false); err != nil {
		return err
	}
	j.comparison = spnsim.Comparison{Scenarios: j.scenarioList(j.comparison.Scenarios), Protocols: protocolList(j.comparison.Protocols)}
	stop := j.showProgress("runs")
	err := spnsim.Compare(j.stoppable(), j.model, j.comparison, j.options, func(result *spnsim.Result) error {
		result = result.Worded(option.Flags)
		j.results = append(j.results, result)
		j.remark(result, result.Scenario)
		return nil
	})
	stop()
	if err != nil {
		return err
	}
	if len(j.results) == 0 {
		return nil // interrupted so soon that an earlier output is worth more
	}
	return j.finish(output.Comparison(j.results, j.perLP))
}

// protocolList spells out timewarp,padoc:mean. A comma before anything but a protocol's name parts options.
func protocolList(typed []string) (protocols []string) {
	family := func(text string) string {
		name, _, _ := strings.Cut(text, ":")
		return name
	}
	for _, text := range typed {
		for i, part := range strings.Split(text, ",") {
			if i == 0 || slices.ContainsFunc(protocol.Names(), func(known string) bool { return family(known) == family(part) }) {
				protocols = append(protocols, part)
			} else {
				protocols[len(protocols)-1] += "," + part
			}
		}
	}
	return protocols
}
