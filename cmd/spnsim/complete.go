package main

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/internal/run/protocol"
	"github.com/spnsim/spnsim/nets"
	"github.com/spnsim/spnsim/petri"
)

// addCompletion tells the shell what may follow a flag.
func addCompletion(cmd *cobra.Command, flag *pflag.Flag) {
	complete := cobra.NoFileCompletions
	switch value := flag.Value.(type) {
	case file:
		return // shells offer files by themselves
	case choice:
		complete = words(value.words...)
	}
	switch flag.Name {
	case "scenario":
		complete = fromModel((*petri.Model).Scenarios, "")
	case "set", "vary":
		complete = fromModel(paramNames, "=")
	case "protocol":
		complete = words(protocol.Names()...)
	case "platform":
		complete = wordsOrFiles(platform.Names())
	case "warmup":
		complete = words("auto")
	}
	_ = cmd.RegisterFlagCompletionFunc(flag.Name, complete) // it fails only for a flag that is unknown or registered twice
}

func words(list ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(list, cobra.ShellCompDirectiveNoFileComp)
}

// wordsOrFiles offers the words that fit and the files here that do. With no such word, the shell offers files in its own way.
func wordsOrFiles(list []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		fitting := slices.DeleteFunc(slices.Clone(list), func(word string) bool { return !strings.HasPrefix(word, typed) })
		entries, _ := os.ReadDir(".")
		for _, entry := range entries {
			if name := entry.Name(); len(fitting) > 0 && strings.HasPrefix(name, typed) && name[0] != '.' {
				fitting = append(fitting, name)
			}
		}
		return fitting, cobra.ShellCompDirectiveDefault
	}
}

func completeNet(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return wordsOrFiles(nets.Names())(cmd, args, typed)
}

// fromModel offers names from the net that is already on the command line.
func fromModel(names func(*petri.Model) []string, suffix string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) (offers []cobra.Completion, directive cobra.ShellCompDirective) {
		directive = cobra.ShellCompDirectiveNoFileComp
		if suffix != "" {
			directive |= cobra.ShellCompDirectiveNoSpace
		}
		if len(args) == 0 || args[0] == "-" {
			return nil, directive
		}
		if model, err := spnsim.Load(args[0], spnsim.LoadOptions{}); err == nil {
			for _, name := range names(model.Petri()) {
				offers = append(offers, name+suffix)
			}
		}
		return offers, directive
	}
}
