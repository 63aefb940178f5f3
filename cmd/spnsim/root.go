package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim/internal/nearest"
	"github.com/spnsim/spnsim/internal/output"
	"github.com/spnsim/spnsim/nets"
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
	root.AddCommand(newRun(a), newCheck(a), newSolve(a), newSweep(a), newCompare(a), newACF(a), newConvert(a), newNets(a))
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

// noStrayCommand is the Args of a command that only holds others.
func noStrayCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, sub := range cmd.Commands() {
		if slices.Contains(sub.SuggestFor, args[0]) {
			return misuse(fmt.Sprintf("did you mean %q?", sub.Name()), "unknown command %q", args[0])
		}
		if !sub.Hidden {
			names = append(names, sub.Name())
		}
	}
	remedy := nearest.Remedy(args[0], "commands", slices.Values(names))
	switch {
	case cmd.HasParent():
	case args[0] == "version":
		remedy = "did you mean --version?"
	case namesNet(args[0]):
		remedy = fmt.Sprintf("did you mean \"spnsim run %s\"?", args[0])
	}
	return misuse(remedy, "unknown command %q", args[0])
}

func namesNet(word string) bool {
	info, err := os.Stat(word)
	return err == nil && !info.IsDir() || slices.Contains(nets.Names(), word)
}

// argument is the Args of a command that takes one. It may be left out if optional says so.
func argument(what string, optional func() bool) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) == 0 && (optional == nil || !optional()):
			example, _, _ := strings.Cut(strings.TrimSpace(cmd.Example), "\n")
			return misuse("for example: "+example, "%s needs %s", cmd.Name(), what)
		case len(args) > 1 && strings.Contains(args[1], "=") && cmd.Flag("set") != nil:
			return misuse("each param needs a flag of its own, such as --set "+args[1], "stray argument %q", args[1])
		case len(args) > 1:
			return misuse(seeHelp(cmd), "stray argument %q after %q", args[1], args[0])
		}
		return nil
	}
}

func seeHelp(cmd *cobra.Command) string { return fmt.Sprintf("see \"%s --help\"", cmd.CommandPath()) }

func explainFlagError(cmd *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		reason := invalid.Unwrap()
		if invalid.GetFlag().Value.Type() == "bool" {
			reason = errors.New("this flag takes no value")
		}
		return misuse("", "--%s %q: %v", invalid.GetFlag().Name, invalid.GetValue(), reason)
	}
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return misuse(seeHelp(cmd), "%v", err)
	}
	// A mistyped command leaves its flags with the parent.
	if cmd.HasSubCommands() && len(cmd.Flags().Args()) > 0 {
		return noStrayCommand(cmd, cmd.Flags().Args())
	}
	name, typed := unknown.GetSpecifiedName(), "--"+unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		name, _, _ = strings.Cut(letters, "=")
		typed = "-" + name
	}
	return misuse(flagRemedy(cmd, name), "unknown flag %s", typed)
}

func flagRemedy(cmd *cobra.Command, name string) string {
	var own, longer, owners []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		own = append(own, flag.Name)
		if len(name) > 2 && strings.HasPrefix(flag.Name, name) {
			longer = append(longer, flag.Name)
		}
	})
	for _, other := range cmd.Root().Commands() {
		if other.Flags().Lookup(name) != nil {
			owners = append(owners, other.Name())
		}
	}
	best, found := nearest.Name(name, slices.Values(own))
	switch {
	case len(owners) > 0 && best != name:
		return "it is a flag of " + strings.Join(owners, ", ")
	case len(longer) > 0:
		return "did you mean --" + longer[0] + "?"
	case found:
		return "did you mean --" + best + "?"
	}
	return seeHelp(cmd)
}
