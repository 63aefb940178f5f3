//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// process is spnsim at work in a folder.
type process struct {
	*exec.Cmd
	t      *testing.T
	stdout bytes.Buffer
}

func start(t *testing.T, folder, args string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "spnsim", strings.Fields(args)...), t: t}
	p.Dir, p.Stdout, p.Stderr = folder, &p.stdout, t.Output()
	_, err := p.StdinPipe() // open, and silent
	must(t, err)
	must(t, p.Start())
	return p
}

func (p *process) await(what string, done func() bool) {
	p.t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// awaitFile waits until a file that matches a pattern holds at least so many bytes.
func (p *process) awaitFile(pattern string, size int64) {
	p.t.Helper()
	p.await(pattern, func() bool {
		paths, _ := filepath.Glob(filepath.Join(p.Dir, pattern))
		return slices.ContainsFunc(paths, func(path string) bool {
			info, err := os.Stat(path)
			return err == nil && info.Size() >= size
		})
	})
}

// end sends a signal, and returns the exit status.
func (p *process) end(signal syscall.Signal) int {
	p.t.Helper()
	must(p.t, p.Process.Signal(signal))
	_ = p.Wait() // the status says it all
	return p.ProcessState.ExitCode()
}

func read(t *testing.T, folder, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(folder, name))
	must(t, err)
	return string(data)
}

func TestSignalPrintsResultsAndLeavesWholeFiles(t *testing.T) {
	for signal, flags := range map[syscall.Signal]string{syscall.SIGINT: "--protocol timewarp", syscall.SIGTERM: "--protocol sequential"} {
		folder := t.TempDir()
		p := start(t, folder, "run cycle --until 1e15 --format json --trace trace.csv "+flags)
		p.awaitFile("*.draft-*", 1000)
		if status := p.end(signal); status != exitInterrupted {
			t.Errorf("%v: the status is %d", signal, status)
		}
		var result struct {
			Stop    string
			Firings int
		}
		must(t, json.Unmarshal(p.stdout.Bytes(), &result))
		trace := read(t, folder, "trace.csv")
		if rows := strings.Count(trace, "\n") - 1; result.Stop != "interrupted" || rows != result.Firings || !strings.HasSuffix(trace, "\n") {
			t.Errorf("%v: got %+v and %d rows", signal, result, rows)
		}
	}
}

func TestSignalQuitsAtOnceWhereThereIsNothingToPrint(t *testing.T) {
	folder := t.TempDir()
	p := start(t, folder, "acf - -o out.csv")
	p.awaitFile("*.draft-*", 0)
	if status := p.end(syscall.SIGINT); status != exitInterrupted || listing(folder) != nil {
		t.Errorf("the status is %d, and %q is left", status, listing(folder))
	}
}

func TestSecondSignalQuitsAStuckRun(t *testing.T) {
	folder := t.TempDir()
	must(t, syscall.Mkfifo(filepath.Join(folder, "pipe"), 0o600))
	p := start(t, folder, "run cycle --until 1e15 --set tokens=100000 --trace pipe -o out.csv")
	pipe, err := os.Open(filepath.Join(folder, "pipe"))
	must(t, err)
	defer func() { must(t, pipe.Close()) }()
	_, err = pipe.Read(make([]byte, 1)) // and no more, so the trace backs up
	must(t, err)
	time.Sleep(2 * echoWindow)
	must(t, p.Process.Signal(syscall.SIGINT))
	time.Sleep(2 * echoWindow)
	if status := p.end(syscall.SIGINT); status != exitInterrupted || !slices.Equal(listing(folder), []string{"pipe"}) {
		t.Errorf("the status is %d, and %q is left", status, listing(folder))
	}
}

func TestTraceSurvivesKillsAndInterrupts(t *testing.T) {
	folder := t.TempDir()
	const endless = " --until 1e15 --checkpoint-every 5ms --trace trace.csv"
	var size int64
	for i, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGINT, syscall.SIGKILL} {
		args := "run --resume saved --protocol " + []string{"sequential", "timewarp"}[i%2]
		if i == 0 {
			args = "run cycle --checkpoint saved"
		}
		p := start(t, folder, args+endless)
		size += 400_000
		p.awaitFile("trace.csv.partial", size)
		p.end(signal)
	}
	partial := read(t, folder, "trace.csv.partial")
	firings := " --firings " + strconv.Itoa(strings.Count(partial, "\n")+1000)
	digest := " --format json | grep digest"
	resumed, stderr, _ := shell(t, folder, "spnsim run --resume saved --trace trace.csv"+firings+digest)
	whole, _, _ := shell(t, folder, "spnsim run cycle --trace whole.csv"+firings+digest)
	if resumed == "" || resumed != whole || read(t, folder, "trace.csv") != read(t, folder, "whole.csv") {
		t.Errorf("the resumed run (%s) or its trace differs from the whole one (%s)\n%s", resumed, whole, stderr)
	}
	if left := listing(folder); slices.Contains(left, "trace.csv.partial") {
		t.Errorf("%q is left", left)
	}
}

func TestSweepWritesPointsAsTheyFinish(t *testing.T) {
	folder := t.TempDir()
	// The second point fires a thousand million times as often as the first.
	p := start(t, folder, "sweep cycle --set d2=d1 --vary d1=1,0.000000001 --until 1000 -o points.json")
	p.awaitFile("points.json.partial", 100)
	if status := p.end(syscall.SIGINT); status != exitInterrupted {
		t.Errorf("the status is %d", status)
	}
	var points []struct{ Stop string }
	must(t, json.Unmarshal([]byte(read(t, folder, "points.json")), &points))
	if len(points) == 0 || points[0].Stop != "until" {
		t.Errorf("got %+v", points)
	}
}

func TestClosedPipeIsQuiet(t *testing.T) {
	for _, args := range []string{
		"run cycle --until 1e15 --trace /dev/stdout -o out.csv",
		"run torus --set n=64 --until 1 --all",
		"sweep cycle --vary tokens=1..2000 --until 10 --format json",
		"convert torus --set n=32 --to pnml",
	} {
		folder := t.TempDir()
		stdout, stderr, status := shell(t, folder, "spnsim "+args+" | head -n 1")
		if status != exitDone || strings.Contains(stderr, "error") || stdout == "" || listing(folder) != nil {
			t.Errorf("%s: the status is %d, %q is left, and it said:\n%s", args, status, listing(folder), stderr)
		}
	}
}
