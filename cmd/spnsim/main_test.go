package main

import (
	"errors"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"github.com/spnsim/spnsim/internal/ui/output"
)

// TestMain puts the test binary on the PATH as spnsim.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"spnsim": main}) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "holds": holds},
	})
}

// exits runs spnsim, and expects an exact status: exits 2 run nosuch.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	if exit, ok := errors.AsType[*exec.ExitError](ts.Exec("spnsim", args[1:]...)); ok {
		got = exit.ExitCode()
	}
	if got != want {
		ts.Fatalf("the exit status is %d, not %d", got, want)
	}
}

// holds expects a folder to hold just these files, hidden ones included: holds out a.csv b.csv.
func holds(ts *testscript.TestScript, _ bool, args []string) {
	if got := listing(ts.MkAbs(args[0])); !slices.Equal(got, args[1:]) {
		ts.Fatalf("%s holds %q", args[0], got)
	}
}

func listing(folder string) (names []string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// allCommands returns the root and all below it.
func allCommands() []*cobra.Command {
	commands := []*cobra.Command{newRoot(&app{console: output.NewConsole()})}
	for i := 0; i < len(commands); i++ {
		commands[i].InitDefaultHelpFlag()
		commands[i].InitDefaultVersionFlag()
		commands = append(commands, commands[i].Commands()...)
	}
	return commands
}

func TestEveryHelpHasAnExampleAndFits(t *testing.T) {
	for _, cmd := range allCommands() {
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no example of itself", cmd.CommandPath())
		}
		for line := range strings.SplitSeq(cmd.Long+"\n"+usage(cmd), "\n") {
			if len(line) > helpWidth && !strings.Contains(cmd.CommandPath(), "completion") {
				t.Errorf("%s: too wide: %s", cmd.CommandPath(), line)
			}
		}
	}
}

// TestExamples runs the examples in the help, but for servers, which never end by themselves.
func TestExamples(t *testing.T) {
	folder, done := t.TempDir(), map[string]bool{}
	for _, cmd := range allCommands() {
		if cmd.Annotations["server"] != "" {
			continue
		}
		for line := range strings.SplitSeq(cmd.Example, "\n") {
			if done[line] {
				continue
			}
			done[line] = true
			if _, stderr, status := shell(t, folder, line); status != 0 {
				t.Errorf("%s\nended with %d:\n%s", line, status, stderr)
			}
		}
	}
}
