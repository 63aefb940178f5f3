//go:build !race

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

// The race detector reserves more addresses than these limits allow.
func TestRealLimits(t *testing.T) {
	hoard := filepath.Join(t.TempDir(), "hoard.yaml")
	must(t, os.WriteFile(hoard, []byte(`
places: {Q: 0}
transitions: {arrive: {rate: 1, out: Q}, serve: {delay: 1e8, servers: infinite, in: Q}}`), 0o600))
	for _, c := range []struct {
		limit, command string
		status         int
		want           string
	}{
		{"-v 2000000", "run torus --set n=1500", exitBadInput, `needs about \d+ MiB of memory, and there is \d+ MiB .*ulimit -v`},
		{"-v 2000000", "convert torus --set n=500 --to pnml", exitBadInput, `writing this net needs about`},
		{"-d 300000", "check torus --set n=1500", exitBadInput, `examining this net needs about .*ulimit -d`},
		{"-d 300000", "run --until 1e7 --format json " + hoard, exitFailed, `"stop": ?"memory"`},
		{"-v 2000000", "run torus --set n=100 --until 1", exitDone, `firings until time 1,`},
	} {
		cmd := exec.Command("sh", "-c", "ulimit "+c.limit+" && GOMAXPROCS=2 exec spnsim "+c.command)
		said, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != c.status || !regexp.MustCompile(c.want).Match(said) {
			t.Errorf("%s under %s: status %d, and\n%.1000s", c.command, c.limit, cmd.ProcessState.ExitCode(), said)
		}
	}
}
