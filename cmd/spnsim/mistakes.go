package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/nets"
)

// synonyms gives our flag for what other tools call it.
var synonyms = map[string]string{
	"json": "format json", "csv": "format csv", "format": "to", "to": "format", "time": "until", "horizon": "until", "end": "until",
	"duration": "until", "steps": "firings", "events": "firings", "runs": "replications", "reps": "replications",
	"threads": "lps", "cores": "lps", "jobs": "lps", "param": "set", "define": "set", "confidence": "level",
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
	remedy := phrase.Remedy(args[0], "commands", slices.Values(names))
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
	best, found := phrase.Nearest(name, slices.Values(own))
	synonym, _, _ := strings.Cut(synonyms[name], " ")
	switch {
	case slices.Contains(own, synonym):
		return "did you mean --" + synonyms[name] + "?"
	case len(owners) > 0 && best != name:
		return "it is a flag of " + strings.Join(owners, ", ")
	case len(longer) > 0:
		return "did you mean --" + longer[0] + "?"
	case found:
		return "did you mean --" + best + "?"
	}
	return seeHelp(cmd)
}
