package main

import (
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/ui/chart"
	"github.com/spnsim/spnsim/internal/ui/output"
)

type runJob struct {
	job
	trace, arrivals string
}

func newRun(a *app) *cobra.Command {
	j := &runJob{job: job{app: a}}
	cmd := &cobra.Command{
		Use:   "run NET",
		Short: "Simulate a net and report its measures",
		Long: `Simulate a net and report its measures, with confidence intervals.
Ctrl-C prints the results so far; a second one quits at once.`,
		Example: `  spnsim run cycle
  spnsim run kanban --set n=3 --warmup auto --precision 0.01
  spnsim run cycle --scenario DD --protocol padoc:arima --platform cm5 --arrivals arrivals.csv`,
		SuggestFor:        []string{"simulate", "sim", "start", "resume"},
		Args:              argument("a net", j.resuming),
		ValidArgsFunction: completeNet,
		RunE:              func(_ *cobra.Command, args []string) error { return j.run(args) },
	}
	j.netFlags(cmd, nil)
	j.horizonFlags(cmd)
	j.outputFlags(cmd, plotExport("the measures, or those of --times and --distribution,", j.runPlots), j.reportExport(j.runReport))
	j.detailFlags(cmd)
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.Var(file{&j.trace}, "trace", "write the committed firings to `FILE`, as CSV")
		flags.Var(file{&j.arrivals}, "arrivals", "write the token messages to `FILE` as they arrived, as CSV")
	})
	j.engineFlags(cmd, nil, "threads")
	j.checkpointFlags(cmd)
	j.sizeFlags(cmd)
	return cmd
}

func (j *runJob) run(args []string) error {
	if err := j.load(args); err != nil {
		return err
	}
	if grid := j.model.Grid(); grid != nil {
		if j.trace != "" || j.arrivals != "" {
			return misuse("leave them out", "%s holds a sweep, and --trace and --arrivals describe one run", j.resume)
		}
		return j.sweep(*grid, false)
	}
	if err := j.open(false); err != nil {
		return err
	}
	var err error
	j.options.Trace, err = j.openTrace("--trace", j.trace, j.options.Checkpoint != "")
	if err != nil {
		return err
	}
	j.options.Arrivals, err = j.openTrace("--arrivals", j.arrivals, false)
	if err != nil {
		return err
	}
	stop := j.showProgress("replications")
	result, err := spnsim.Run(j.stoppable(), j.model, j.options)
	stop()
	if err != nil {
		return err
	}
	result = result.Worded(option.Flags)
	j.results = append(j.results, result)
	j.remark(result, "")
	if err := j.affordWriting(result); err != nil {
		return err
	}
	return j.finish(output.Run(result))
}

func (j *runJob) runPlots() []chart.Figure {
	if j.model.Grid() != nil {
		return output.SweepPlots(j.results)
	}
	return output.RunPlots(j.results[0])
}

// openTrace returns nil for no path. A lasting trace outlives a kill, and goes on from the checkpoint.
func (j *runJob) openTrace(flag, path string, lasting bool) (io.Writer, error) {
	var trace *output.File
	var err error
	switch {
	case path == "":
		return nil, nil
	case lasting:
		trace, err = j.files.CreateLasting(flag, path, j.resuming())
	default:
		trace, err = j.files.Create(flag, path)
	}
	if err != nil {
		return nil, err
	}
	return trace.Writer(), nil
}
