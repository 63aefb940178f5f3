package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/spnsim/spnsim/internal/ui/output"
)

// version is set by the release script's linker flags.
var version string

func newRoot(a *app) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "spnsim",
		Short: "Simulate timed Petri nets, on one core or on many, with the same answer",
		Long: `Simulate timed Petri nets, on one core or on many, with the same answer.

A NET is a file (YAML, PNML, PIPE, GreatSPN or ANDL), - for standard input, or a built-in net.`,
		Example: `  spnsim nets
  spnsim run kanban --set n=3 --precision 0.01
  spnsim compare cycle`,
		Version:          versionText(),
		SilenceErrors:    true,
		SilenceUsage:     true,
		Args:             noStrayCommand,
		RunE:             func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
		PersistentPreRun: func(*cobra.Command, []string) { a.parsed = true },
	}
	root.AddCommand(newRun(a), newCheck(a), newSolve(a), newSweep(a), newCompare(a), newACF(a),
		newConvert(a), newServe(a), newWorker(a), newNets(a))
	root.PersistentFlags().BoolVarP(&a.console.Quiet, "quiet", "q", false, "show no notes and no progress bar")
	root.SetOut(output.Stdout)
	root.SetVersionTemplate("spnsim {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	addHelp(root)
	return root
}

func versionText() string {
	text := version
	if info, ok := debug.ReadBuildInfo(); ok && text == "" {
		text = info.Main.Version
	}
	if text == "" {
		text = "(devel)"
	}
	return fmt.Sprintf("%s %s/%s", text, runtime.GOOS, runtime.GOARCH)
}
