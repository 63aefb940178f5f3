package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func completeNet(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveDefault
}

func addCompletion(*cobra.Command, *pflag.Flag) {}
