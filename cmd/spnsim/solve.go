package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/analysis/solve"
	"github.com/spnsim/spnsim/internal/ui/output"
)

func newSolve(a *app) *cobra.Command {
	j := &job{app: a}
	cmd := &cobra.Command{
		Use:   "solve NET",
		Short: "Give the exact answer for a small Markovian net",
		Long: `Give the exact answer for a small net of exponential and immediate transitions.
mean, prob and throughput are long-run values, whatever the horizon; final and count use it.
first is the mean given that it ever happens.`,
		Example: `  spnsim solve kanban --set n=2
  spnsim solve cycle --measure 'empty=prob(P1 == 0)'`,
		Args:              argument("a net", nil),
		ValidArgsFunction: completeNet,
		RunE:              func(_ *cobra.Command, args []string) error { return j.solve(args) },
	}
	j.netFlags(cmd, nil)
	section(cmd, "The horizon", func(flags *pflag.FlagSet) {
		flags.Var(into(&j.options.Until, given(modelTime)), "until", "take final(...) at time `T`, and count(...) up to it")
		flags.Var(setter(j.setWarmup), "warmup", "take count(...) from time `T`")
	})
	j.outputFlags(cmd)
	j.allFlag(cmd)
	section(cmd, limitSection, func(flags *pflag.FlagSet) {
		flags.Var(into(&j.options.MaxStates, whole(1)), "max-states",
			fmt.Sprintf("explore up to `N` tangible states (default %d)", solve.DefaultMaxStates))
	})
	j.sizeFlags(cmd)
	return cmd
}

func (j *job) solve(args []string) error {
	if err := j.load(args); err != nil {
		return err
	}
	if err := j.open(false); err != nil {
		return err
	}
	stop := j.console.StartProgress()
	j.console.SetProgress(output.Unknown, "solving")
	// Half a solution is worth nothing, so Ctrl-C quits at once.
	solution, err := spnsim.Solve(context.Background(), j.model, j.options)
	stop()
	if err != nil {
		return err
	}
	j.console.Note(solution.Notes...)
	return j.finish(output.Solution(solution))
}
