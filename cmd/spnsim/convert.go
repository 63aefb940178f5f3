package main

import (
	"bufio"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim/internal/net/draw"
	"github.com/spnsim/spnsim/petri/format"
)

// targets gives the format that an output's extension stands for.
var targets = map[string]string{"yaml": "yaml", "yml": "yaml", "pnml": "pnml", "dot": "dot", "gv": "dot", "svg": "svg"}

type convertJob struct {
	job
	to string
}

func newConvert(a *app) *cobra.Command {
	j := &convertJob{job: job{app: a}}
	cmd := &cobra.Command{
		Use:   "convert NET --to FORMAT",
		Short: "Translate a net to YAML or PNML, or draw it",
		Long:  "Translate a net to YAML or PNML, or draw it as SVG or for Graphviz, with its LPs in colour.",
		Example: `  spnsim convert repair --to pnml
  spnsim convert repair --lps 2 -o repair.svg`,
		SuggestFor:        []string{"draw", "export", "import"},
		Args:              argument("a net", nil),
		ValidArgsFunction: completeNet,
		RunE:              func(_ *cobra.Command, args []string) error { return j.run(args) },
	}
	j.netFlags(cmd, nil)
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.Var(oneOf(&j.to, "yaml", "pnml", "dot", "svg"), "to",
			"write this `FORMAT`: yaml, pnml, dot or svg (default: by the name of --output)")
	})
	j.outputFlag(cmd)
	j.lpsFlag(cmd, outputSection, "draw "+partitionUsage)
	j.sizeFlags(cmd)
	return cmd
}

func (j *convertJob) run(args []string) error {
	if j.to == "" {
		j.to = targets[extension(j.path)]
	}
	if j.to == "" {
		return misuse("add --to yaml, pnml, dot or svg", "convert needs to know which format to write")
	}
	if err := j.load(args); err != nil {
		return err
	}
	if err := j.open(false); err != nil {
		return err
	}
	w := bufio.NewWriter(j.out)
	if err := j.write(w); err != nil {
		return err
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return j.commit()
}

func (j *convertJob) write(w io.Writer) error {
	switch j.to {
	case "yaml":
		return format.WriteYAML(w, j.model.Petri(), j.binding())
	case "pnml":
		notes, err := format.WritePNML(w, j.model.Petri(), j.binding())
		j.console.Note(notes...)
		return err
	}
	net, regions, assignment, err := j.split()
	if err != nil {
		return err
	}
	var lps draw.LPs
	if assignment.LPs > 1 {
		for _, region := range regions.OfPlace {
			lps.OfPlace = append(lps.OfPlace, assignment.OfRegion[region])
		}
		for _, region := range regions.OfTransition {
			lps.OfTransition = append(lps.OfTransition, assignment.OfRegion[region])
		}
	}
	if j.to == "dot" {
		return draw.DOT(w, net, lps)
	}
	return draw.SVG(w, net, lps)
}
