package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim/internal/analysis/series"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/textfile"
	"github.com/spnsim/spnsim/internal/ui/chart"
	"github.com/spnsim/spnsim/internal/ui/output"
)

type acfJob struct {
	job
	selection series.Selection
	analysis  series.Options
	order     string
	maxSize   int64

	series   []series.Series
	analyses []series.Analysis
}

func newACF(a *app) *cobra.Command {
	j := &acfJob{job: job{app: a}, maxSize: series.MaxSize}
	cmd := &cobra.Command{
		Use:   "acf FILE",
		Short: "Show the ACF, PACF and ARIMA fit of an arrival trace or CSV column",
		Long: `Show the autocorrelations and partial autocorrelations of a series, and fit an ARIMA model to it.
FILE is what "run --arrivals" wrote, any other CSV file, or - for standard input.`,
		Example: `  spnsim acf arrivals.csv --plot acf.svg
  spnsim acf arrivals.csv --channel 0:1 --column delta --lags 12 --order 4,0,0`,
		SuggestFor: []string{"pacf", "arima"},
		Args:       argument("a CSV file", nil),
		RunE:       func(_ *cobra.Command, args []string) error { return j.run(args[0]) },
	}
	section(cmd, "The series", func(flags *pflag.FlagSet) {
		flags.StringVar(&j.selection.Column, "column", "",
			"read the column of this `NAME`, or number from 1 (default: delta in an arrival trace)")
		flags.StringVar(&j.selection.Channel, "channel", "", "read only the channel `FROM:TO` of an arrival trace")
		flags.Var(oneOf(&j.selection.Decimal, "point", "comma"), "decimal", "take this `MARK` for the decimal one: point or comma")
		flags.Var(oneOf(&j.selection.BlankRows, "gap", "skip"), "blank-rows", "follow this `RULE` for a blank row among the values: gap or skip")
		flags.Var(into(&j.analysis.Lags, whole(1)), "lags", fmt.Sprintf("go up to lag `N` (default %d)", series.DefaultLags))
		flags.StringVar(&j.order, "order", "", "fit a model of the order `P,D,Q` (default: chosen from the data)")
	})
	j.outputFlags(cmd, plotExport("each series with its ACF and PACF",
		func() []chart.Figure { return output.CorrelationPlots(j.series, j.analyses) }))
	section(cmd, limitSection, func(flags *pflag.FlagSet) { fileSizeFlag(flags, &j.maxSize, series.MaxSize) })
	return cmd
}

func (j *acfJob) run(path string) (err error) {
	j.analysis.Order, err = series.ParseOrder(j.order)
	if err != nil {
		return err
	}
	j.files.Protect(path)
	if err := j.open(false); err != nil {
		return err
	}
	if err := j.read(path); err != nil {
		return err
	}
	for _, s := range j.series {
		analysis, err := series.Analyse(s, j.analysis)
		if err != nil {
			return err
		}
		j.console.Warn(analysis.Warnings...)
		j.analyses = append(j.analyses, analysis)
	}
	return j.finish(output.Correlations(j.analyses))
}

func (j *acfJob) read(path string) (err error) {
	input := os.Stdin
	j.awaitStdin(path)
	if path == "-" {
		path = "standard input"
	} else {
		input, err = os.Open(path)
	}
	if err != nil {
		return misuse("", "cannot read %s: %s", path, source.Reason(err))
	}
	defer func() { _ = input.Close() }()
	data, err := textfile.ReadAll(input, j.maxSize)
	if err != nil {
		return misuse("", "cannot read %s: %s", path, source.Reason(err))
	}
	var notes []string
	j.series, notes, err = series.Read(path, data, j.selection)
	j.console.Note(notes...)
	return err
}
