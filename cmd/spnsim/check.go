package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/net/lint"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/internal/ui/output"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

const partitionUsage = "the net split into `N` logical processes (default: by its own partition, or else 2)"

type checkJob struct {
	job
	strict bool
}

func newCheck(a *app) *cobra.Command {
	j := &checkJob{job: job{app: a}}
	cmd := &cobra.Command{
		Use:   "check NET",
		Short: "Validate a net; show its size, partition and likely mistakes",
		Long: `Validate a net without running it. Show its size, its regions, their partition into LPs,
the channels between those, what fuses regions, the place invariants, and likely mistakes.`,
		Example: `  spnsim check kanban
  spnsim check torus --set n=32 --lps 4`,
		SuggestFor:        []string{"validate", "lint", "info", "partition"},
		Args:              argument("a net", nil),
		ValidArgsFunction: completeNet,
		RunE:              func(_ *cobra.Command, args []string) error { return j.run(args) },
	}
	j.netFlags(cmd, nil)
	j.lpsFlag(cmd, netSection, "show "+partitionUsage)
	j.outputFlags(cmd)
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.BoolVar(&j.options.All, "all", false, "show long lists whole")
		flags.BoolVar(&j.strict, "strict", false, "exit with status 1 if there is a warning")
	})
	j.sizeFlags(cmd)
	return cmd
}

func (j *checkJob) run(args []string) error {
	if err := j.read(args); err != nil {
		return err
	}
	if err := j.open(false); err != nil {
		return err
	}
	net, regions, assignment, err := j.split()
	if err != nil {
		return err
	}
	report := lint.Check(j.model.Petri(), net, regions)
	leftOut := slice.Map(j.model.Warnings, func(text string) lint.Warning { return lint.Warning{Text: text} })
	report.Warnings = append(leftOut, report.Warnings...)
	checked := output.Checked{Format: j.model.Format, Net: net, Regions: regions, Assignment: assignment, Lint: report}
	if err := j.finish(output.Check(checked, j.options.All)); err != nil {
		return err
	}
	if j.strict && len(report.Warnings) > 0 {
		return fmt.Errorf("%s has warnings, and --strict allows none", net.Name)
	}
	return nil
}

func (j *job) binding() petri.Binding {
	return study.Settings{Scenario: j.options.Scenario, Set: j.options.Set, Measures: j.options.Measures}.Binding()
}

// splitCost is the memory of partitioning a net, and then of the search for mistakes.
var splitCost = unfold.Cost{Place: 40, Transition: 12, Arc: 22}

// split binds the net and partitions it, as a parallel run would.
func (j *job) split() (net *petri.Net, regions *partition.Regions, assignment *partition.Assignment, err error) {
	bound, err := (*unfold.Model)(j.model.Petri()).BindFor(j.binding(), unfold.Use{What: "examining this net", Bytes: splitCost.Of})
	if err != nil {
		return nil, nil, nil, err
	}
	net = (*petri.Net)(bound)
	regions, lps := partition.Split(net), j.options.LPs
	if net.Partition != nil && (lps == 0 || lps == len(net.Partition)) {
		assignment, err = partition.Own(net, regions)
		return net, regions, assignment, err
	}
	if net.Partition != nil {
		j.console.Note(fmt.Sprintf("--lps %d overrides the net's own partition into %d", lps, len(net.Partition)))
	}
	assignment, err = partition.Assign(net, regions, cmp.Or(lps, 2))
	if err == nil && assignment.LPs < lps {
		j.console.Note(fmt.Sprintf("--lps %d is lowered to %d, the number of the net's regions", lps, assignment.LPs))
	}
	return net, regions, assignment, err
}
