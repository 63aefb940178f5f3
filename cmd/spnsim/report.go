package main

import (
	"errors"
	"io"
	"os"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/analysis/checkpoint"
	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/ui/report"
)

// reportExport is the flag --report.
func (j *job) reportExport(write report.Writer) *export {
	var origin report.Origin
	return &export{
		flag:  "report",
		usage: "write the net, the results and their plots to `FILE`, as one HTML page",
		check: func(string) error {
			origin = report.Origin{Model: j.model.Petri(), Binding: j.binding(),
				Command: append([]string{"spnsim"}, withoutSecrets(os.Args[1:])...), Version: versionText()}
			if !j.resuming() {
				return nil
			}
			var saved study.Checkpoint
			err := checkpoint.Read(j.resume, &saved)
			origin.Binding = saved.Task.Settings.Binding()
			return err
		},
		write: func(w io.Writer) error {
			if len(j.results) == 0 {
				return errors.New("there is no result to report")
			}
			return write(w, origin, j.results)
		},
	}
}

// runReport allows for the checkpoint of a sweep.
func (j *runJob) runReport(w io.Writer, origin report.Origin, results []*spnsim.Result) error {
	if j.model.Grid() != nil {
		return report.Sweep(w, origin, results)
	}
	return report.Run(w, origin, results)
}
