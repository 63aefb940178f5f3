package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/ui/output"
)

// job is one command's flags, and the steps that commands share: load, open, work, finish.
type job struct {
	*app
	loading spnsim.LoadOptions
	options spnsim.Options
	resume  string

	format  output.Format
	path    string // of --output
	exports []*export

	model   *spnsim.Model
	out     io.Writer
	results []*spnsim.Result // kept for the exports
	warned  int              // the results that had warnings
	notes   output.Notes
}

// maxWarned keeps the warnings of a large sweep from burying its rows.
const maxWarned = 20

// export is a flag that writes a further file once a command's results are in.
type export struct {
	flag, usage string
	// check, unless nil, refuses a path or the other flags before any work is done.
	check func(path string) error
	write func(w io.Writer) error

	path string
	file *output.File
}

func (j *job) outputFlag(cmd *cobra.Command) {
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.VarP(file{&j.path}, "output", "o", "write to `FILE`, and not to standard output")
	})
}

func (j *job) outputFlags(cmd *cobra.Command, exports ...*export) {
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.Var(oneOf(&j.format, output.Table, output.JSON, output.CSV), "format",
			"write this `FORMAT`: table, json or csv (default: by the name of --output, or else table)")
	})
	j.outputFlag(cmd)
	j.exports = exports
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		for _, e := range exports {
			flags.Var(file{&e.path}, e.flag, e.usage)
		}
	})
}

func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

func (j *job) resuming() bool { return j.resume != "" }

// awaitStdin explains what would look like a hang.
func (a *app) awaitStdin(path string) {
	if path == "-" && output.IsTerminal(os.Stdin) {
		a.console.Note("reading standard input; end it with Ctrl-D")
	}
}

// load is read, followed by the warnings of an import.
func (j *job) load(args []string) error {
	if err := j.read(args); err != nil {
		return err
	}
	j.console.Warn(j.model.Warnings...)
	return nil
}

// read reads the net or the checkpoint, and keeps outputs off all that is read.
func (j *job) read(args []string) (err error) {
	if j.loading.Set == nil {
		j.loading.Set = j.options.Set
	}
	if len(args) > 0 {
		j.awaitStdin(args[0])
		j.model, err = spnsim.Load(args[0], j.loading)
		if err != nil {
			return err
		}
		j.console.Note(j.model.Worded(option.Flags).Notes...)
		for _, path := range j.model.Files {
			j.files.Protect(path)
		}
		if args[0] == "-" {
			j.files.Protect("-")
		}
	}
	if j.resuming() {
		named := j.model
		j.model, err = spnsim.Resume(j.resume)
		if err != nil {
			return err
		}
		if named != nil && named.Petri().Source() != j.model.Petri().Source() {
			return misuse("leave the net out to go on with the saved one", "%s is not the net that %s was saved from", args[0], j.resume)
		}
	}
	for _, path := range []string{j.options.Platform, j.options.Credentials.File, j.options.Credentials.CA,
		j.options.Credentials.Cert, j.options.Credentials.Key} {
		j.files.Protect(path)
	}
	return nil
}

// scenarioList spells out DD,SS, unless that is a scenario's name.
func (j *job) scenarioList(typed []string) (names []string) {
	for _, text := range typed {
		if slices.Contains(j.model.Petri().Scenarios(), text) {
			names = append(names, text)
		} else {
			names = append(names, strings.Split(text, ",")...)
		}
	}
	return names
}

// open makes sure of every output before any work is done. A lasting --output keeps what it has if the command fails.
func (j *job) open(lasting bool) (err error) {
	if err := j.reserveCheckpoint(); err != nil {
		return err
	}
	if named := output.Format(extension(j.path)); j.format == "" && (named == output.JSON || named == output.CSV) {
		j.format = named
	}
	switch {
	case j.path == "":
		j.out = output.Stdout
	case lasting:
		j.out, err = j.files.CreateLasting("--output", j.path, false)
	default:
		j.out, err = j.files.Create("--output", j.path)
	}
	for _, e := range j.exports {
		if err == nil && e.path != "" && e.check != nil {
			err = e.check(e.path)
		}
		if err == nil && e.path != "" {
			e.file, err = j.files.Create("--"+e.flag, e.path)
		}
	}
	return err
}

func (j *job) reserveCheckpoint() (err error) {
	switch {
	case j.options.Checkpoint != "":
		j.options.Checkpoint, err = j.files.Reserve("--checkpoint", j.options.Checkpoint)
	case j.resuming():
		j.options.Checkpoint, err = j.files.Reserve("--resume", j.resume)
	case j.options.CheckpointEvery != 0:
		return misuse("add --checkpoint FILE", "--checkpoint-every has no file to save to")
	}
	j.files.Protect(j.resume) // only now, since a run may save over the checkpoint that it came from
	return err
}

// showProgress draws a bar, which counts in units, until stop is called.
func (j *job) showProgress(units string) (stop func()) {
	if j.console.ShowsProgress() {
		j.options.Progress = func(p spnsim.Progress) {
			text := output.Count(p.Firings) + " firings"
			switch {
			case p.Total > 1:
				text = fmt.Sprintf("%s of %s %s, %s", output.Count(p.Done), output.Count(p.Total), units, text)
			case p.Done > 0:
				text = fmt.Sprintf("%s %s, %s", output.Count(p.Done), units, text)
			case !math.IsNaN(p.Time):
				text = fmt.Sprintf("time %.6g, %s", p.Time, text)
			}
			j.console.SetProgress(p.Fraction, text)
		}
	}
	return j.console.StartProgress()
}

// remark passes on what a result has to say. The label tells it from the command's other results.
func (j *job) remark(result *spnsim.Result, label string) {
	j.ranShort = j.ranShort || result.Stop == spnsim.StopMemory
	j.console.Note(j.notes.Of(result, label)...)
	saidAtLoad := func(warning string) bool { return slices.Contains(j.model.Warnings, warning) }
	warnings := slices.DeleteFunc(slices.Clone(result.Warnings), saidAtLoad)
	if len(warnings) == 0 {
		return
	}
	j.warned++
	if j.warned > maxWarned {
		j.console.Warn("further results have warnings too; --format json lists each one's")
		return
	}
	if label != "" {
		label += ": "
	}
	for _, warning := range warnings {
		j.console.Warn(label + warning)
	}
}

// finish writes the exports and the view, and puts all files in their places.
// One output that fails does not cost the user the results of a long run.
func (j *job) finish(view output.View) error {
	if j.out != output.Stdout {
		if err := view.Write(j.out, j.format); err != nil {
			return err
		}
		return j.commit()
	}
	// The files go first, so that they are whole for whoever waits on the results, and if the pipe closes.
	failure := j.commit()
	if err := view.Write(j.out, j.format); failure == nil {
		return err
	}
	return failure
}

func (j *job) commit() error {
	var failure error
	for _, e := range j.exports {
		if e.file == nil {
			continue
		}
		if err := e.write(e.file); err != nil {
			j.files.Drop(e.file)
			failure = fmt.Errorf("--%s: %w", e.flag, err)
		}
	}
	if err := j.files.Commit(); err != nil {
		return err
	}
	return failure
}
