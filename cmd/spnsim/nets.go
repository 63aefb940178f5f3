package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/ui/output"
	"github.com/spnsim/spnsim/nets"
	"github.com/spnsim/spnsim/petri"
)

func newNets(a *app) *cobra.Command {
	j := &job{app: a}
	cmd := &cobra.Command{
		Use:   "nets [NAME]",
		Short: "List the built-in nets, or print one",
		Long:  "List the built-in nets, or print one as YAML, to read or to start your own from.",
		Example: `  spnsim nets
  spnsim nets cycle -o mine.yaml`,
		SuggestFor:        []string{"list", "ls", "examples", "show"},
		Args:              argument("a name", func() bool { return true }),
		ValidArgsFunction: cobra.FixedCompletions(nets.Names(), cobra.ShellCompDirectiveNoFileComp),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return j.listNets()
			}
			return j.printNet(args[0])
		},
	}
	j.outputFlags(cmd)
	return cmd
}

func (j *job) listNets() error {
	if err := j.open(false); err != nil {
		return err
	}
	var list []output.BuiltIn
	for _, name := range nets.Names() {
		source, _ := nets.Source(name)
		model, err := petri.Parse(name, source, petri.Limits{})
		if err != nil {
			return err
		}
		list = append(list, output.BuiltIn{
			Name: name, Description: model.Description(), Params: paramNames(model), Scenarios: append([]string{}, model.Scenarios()...),
		})
	}
	return j.finish(output.Nets(list))
}

func paramNames(model *petri.Model) []string {
	names := []string{}
	for _, param := range model.Params() {
		names = append(names, param.Name)
	}
	return names
}

func (j *job) printNet(name string) error {
	source, ok := nets.Source(name)
	if !ok {
		return misuse(phrase.Remedy(name, "built-in nets", slices.Values(nets.Names())), "no built-in net is called %q", name)
	}
	if j.format != "" {
		return misuse("leave it out, or use \"spnsim convert\"", "--format is for the list, and a net is printed as YAML")
	}
	if err := j.open(false); err != nil {
		return err
	}
	if _, err := j.out.Write(source); err != nil {
		return err
	}
	return j.commit()
}
