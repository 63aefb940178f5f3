package main

import (
	"cmp"
	"maps"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/ui/chart"
	"github.com/spnsim/spnsim/internal/ui/output"
	"github.com/spnsim/spnsim/internal/ui/report"
)

type sweepJob struct {
	job
	grid spnsim.Grid
	long bool
}

func newSweep(a *app) *cobra.Command {
	j := &sweepJob{job: job{app: a}}
	cmd := &cobra.Command{
		Use:   "sweep NET --vary NAME=VALUES",
		Short: "Run a net at every point of a grid of params",
		Long:  "Run a net at every point of a grid of params, on all cores. Points are written as they finish.",
		Example: `  spnsim sweep cycle --vary tokens=1,2,4,8
  spnsim sweep cycle --vary tokens=2..20:2 --scenario DD --scenario SS -o flow.csv --plot flow.svg`,
		Args:              argument("a net", j.resuming),
		ValidArgsFunction: completeNet,
		RunE:              func(_ *cobra.Command, args []string) error { return j.run(args) },
	}
	section(cmd, netSection, func(flags *pflag.FlagSet) {
		flags.Var(setter(j.addAxis), "vary", "vary a param, as `NAME=VALUES`, such as n=1,2,4 or load=0.1..0.9:0.1 (repeatable)")
	})
	j.netFlags(cmd, &j.grid.Scenarios)
	j.horizonFlags(cmd)
	j.outputFlags(cmd,
		plotExport("each measure against the first varied number", func() []chart.Figure { return output.SweepPlots(j.results) }),
		j.reportExport(report.Sweep))
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.BoolVar(&j.long, "long", false, "give each figure a row, and not each point")
	})
	j.detailFlags(cmd)
	j.engineFlags(cmd, nil, "threads")
	j.checkpointFlags(cmd)
	j.sizeFlags(cmd)
	return cmd
}

func (j *sweepJob) addAxis(text string) error {
	axis, err := spnsim.ParseAxis(text)
	j.grid.Axes = append(j.grid.Axes, axis)
	return err
}

func (j *sweepJob) run(args []string) error {
	if !j.resuming() && len(j.grid.Axes) == 0 && len(j.grid.Scenarios) == 0 {
		return misuse("add --vary NAME=1,2,4 or several --scenario", "there is nothing to sweep over")
	}
	// Another tool's file may leave a varied constant open, and cannot be read without a value for it.
	j.loading.Set = map[string]string{}
	maps.Copy(j.loading.Set, j.options.Set)
	for _, axis := range j.grid.Axes {
		if _, set := j.options.Set[axis.Name]; set {
			j.console.Note("--vary " + axis.Name + " wins over --set " + axis.Name)
		}
		j.loading.Set[axis.Name] = axis.Values[0]
	}
	if err := j.load(args); err != nil {
		return err
	}
	if j.resuming() && j.model.Grid() == nil {
		return misuse("use \"spnsim run --resume\"", "%s holds a single run, and no sweep", j.resume)
	}
	j.grid.Scenarios = j.scenarioList(j.grid.Scenarios)
	return j.sweep(j.grid, j.long)
}

// sweep is also what run does with the checkpoint of a sweep.
func (j *job) sweep(grid spnsim.Grid, long bool) error {
	if err := j.open(true); err != nil {
		return err
	}
	rows := output.NewSweep(j.out, j.format, *cmp.Or(j.model.Grid(), &grid), long, j.console)
	keep, points := slices.ContainsFunc(j.exports, func(e *export) bool { return e.path != "" }), 0
	stop := j.showProgress("points")
	err := spnsim.Sweep(j.stoppable(), j.model, grid, j.options, func(point *spnsim.Result) error {
		point = point.Worded(option.Flags)
		if err := j.affordWriting(point); err != nil {
			return err
		}
		points++
		if keep {
			j.results = append(j.results, point)
		}
		j.remark(point, output.PointLabel(point))
		return j.console.Aside(func() error { return rows.Add(point) })
	})
	stop()
	if points == 0 {
		return err
	}
	err = cmp.Or(err, rows.Close())
	if err != nil {
		return err
	}
	return j.commit()
}
