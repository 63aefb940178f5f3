package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// block is a fenced block of a Markdown page, with the HTML comments just before it:
//
//	<!-- file: NAME -->       write the block to that file
//	<!-- not run: REASON -->  skip its commands
//	<!-- exit: N -->          expect that status of its commands
type block struct {
	line     int
	language string
	marks    map[string]string
	text     string
}

var (
	markPattern    = regexp.MustCompile(`^<!--\s*(file|not run|exit):\s*(.*?)\s*-->$`)
	commandPattern = regexp.MustCompile(`^(?:\$ )?(?:\./)?(?:spnsim|go run \./cmd/spnsim)( .*)`)
)

func blocksOf(page string) []block {
	var blocks []block
	next, open, indent := block{marks: map[string]string{}}, false, ""
	for i, line := range strings.Split(page, "\n") {
		trimmed := strings.TrimSpace(line)
		language, fence := strings.CutPrefix(trimmed, "```")
		switch mark := markPattern.FindStringSubmatch(trimmed); {
		case open && fence:
			blocks = append(blocks, next)
			next, open = block{marks: map[string]string{}}, false
		case open:
			next.text += strings.TrimPrefix(line, indent) + "\n"
		case fence:
			next.line, next.language, open = i+1, language, true
			indent, _, _ = strings.Cut(line, "`")
		case mark != nil:
			next.marks[mark[1]] = mark[2]
		case trimmed != "":
			clear(next.marks)
		}
	}
	return blocks
}

func (b block) commands() []string {
	var commands []string
	if !slices.Contains([]string{"sh", "bash", "shell", "console"}, b.language) {
		return nil
	}
	for line := range strings.Lines(strings.ReplaceAll(b.text, "\\\n", " ")) {
		if match := commandPattern.FindStringSubmatch(strings.TrimSpace(line)); match != nil {
			commands = append(commands, "spnsim"+match[1])
		}
	}
	return commands
}

// TestDocs runs the commands of each page, in order, in a folder of its own.
func TestDocs(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	must(t, err)
	readme, err := filepath.Glob("../../README.md")
	must(t, err)
	if len(pages) == 0 {
		t.Fatal("no pages were found")
	}
	for _, path := range append(pages, readme...) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			page, err := os.ReadFile(path)
			must(t, err)
			folder := t.TempDir()
			for _, b := range blocksOf(string(page)) {
				b.run(t, folder)
			}
		})
	}
}

func (b block) run(t *testing.T, folder string) {
	if name, ok := b.marks["file"]; ok {
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(b.text), 0o644))
	}
	if reason, ok := b.marks["not run"]; ok {
		if reason == "" {
			t.Errorf("the block at line %d is not run, and does not say why", b.line)
		}
		return
	}
	want := 0
	if text, ok := b.marks["exit"]; ok {
		var err error
		want, err = strconv.Atoi(text)
		must(t, err)
	}
	for _, command := range b.commands() {
		if _, stderr, status := shell(t, folder, command); status != want {
			t.Errorf("block at line %d: %s\nended with %d, not %d:\n%s", b.line, command, status, want, stderr)
		}
	}
}

// shell runs a line as a user would type it.
func shell(t *testing.T, folder, line string) (stdout, stderr string, status int) {
	t.Helper()
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("there is no bash to run commands with")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var out, errOut strings.Builder
	command := exec.CommandContext(ctx, "bash", "-o", "pipefail", "-c", line)
	command.Dir, command.Stdout, command.Stderr, command.WaitDelay = folder, &out, &errOut, time.Second
	if err := command.Run(); command.ProcessState == nil {
		t.Fatal(err)
	}
	return out.String(), errOut.String(), command.ProcessState.ExitCode()
}

func TestBlocksOf(t *testing.T) {
	page := strings.ReplaceAll(`<!-- exit: 2 -->
A mark does not reach past text.
'''sh
go build ./...
go run ./cmd/spnsim run \
a.yaml
'''
- An item
  <!-- file: a.yaml -->

  '''yaml
  places:
    P: 1
  '''
`, "'", "`")
	blocks := blocksOf(page)
	if len(blocks) != 2 {
		t.Fatalf("got %+v", blocks)
	}
	if got := blocks[0].commands(); !slices.Equal(got, []string{"spnsim run  a.yaml"}) || len(blocks[0].marks) != 0 {
		t.Errorf("got %q with %v", got, blocks[0].marks)
	}
	if got := blocks[1]; got.marks["file"] != "a.yaml" || got.text != "places:\n  P: 1\n" {
		t.Errorf("got %+v", got)
	}
}
