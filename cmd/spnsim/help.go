package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	helpWidth    = 100
	sectionKey   = "section"
	otherSection = "General flags"
)

// section files the flags that declare adds under a heading of the help.
func section(cmd *cobra.Command, heading string, declare func(flags *pflag.FlagSet)) {
	flags := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	flags.SortFlags, cmd.Flags().SortFlags = false, false
	declare(flags)
	flags.VisitAll(func(flag *pflag.Flag) {
		flag.Annotations = map[string][]string{sectionKey: {heading}}
		cmd.Flags().AddFlag(flag)
		addCompletion(cmd, flag)
	})
}

// addHelp sets the layout of the help, and holds cobra's own commands to the rules of ours.
func addHelp(root *cobra.Command) {
	root.SetUsageFunc(func(cmd *cobra.Command) error {
		_, err := io.WriteString(cmd.OutOrStdout(), usage(cmd))
		return err
	})
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = "  spnsim help run"
			cmd.Args = func(_ *cobra.Command, args []string) error {
				topic, rest, _ := root.Find(args)
				return noStrayCommand(topic, rest)
			}
		case "completion":
			cmd.Example = "  source <(spnsim completion bash)"
			cmd.Args, cmd.RunE = root.Args, root.RunE
			for _, shell := range cmd.Commands() {
				shell.Example = fmt.Sprintf("  spnsim completion %s > spnsim.%[1]s", shell.Name())
			}
		}
	}
}

func usage(cmd *cobra.Command) string {
	var text strings.Builder
	if cmd.HasSubCommands() {
		fmt.Fprintf(&text, "Usage:\n  %s COMMAND [flags]\n\nCommands:\n", cmd.CommandPath())
	} else {
		fmt.Fprintf(&text, "Usage:\n  %s\n", cmd.UseLine())
	}
	for _, sub := range cmd.Commands() {
		if !sub.Hidden {
			fmt.Fprintf(&text, "  %-11s %s\n", sub.Name(), sub.Short)
		}
	}
	fmt.Fprintf(&text, "\nExamples:\n%s\n", cmd.Example)

	var sections []*pflag.FlagSet
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		heading := otherSection
		if filed := flag.Annotations[sectionKey]; filed != nil {
			heading = filed[0]
		}
		i := slices.IndexFunc(sections, func(s *pflag.FlagSet) bool { return s.Name() == heading })
		if i < 0 {
			i = len(sections)
			sections = append(sections, pflag.NewFlagSet(heading, pflag.ContinueOnError))
			sections[i].SortFlags = false
		}
		sections[i].AddFlag(flag)
	})
	for _, flags := range sections {
		fmt.Fprintf(&text, "\n%s:\n%s", flags.Name(), flags.FlagUsagesWrapped(helpWidth))
	}
	return text.String()
}
