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
//	<!-- figures: exact -->   expect the very numbers of the output that it shows
type block struct {
	line     int
	language string
	marks    map[string]string
	text     string
}

var (
	markPattern    = regexp.MustCompile(`^<!--\s*(file|not run|exit|figures):\s*(.*?)\s*-->$`)
	commandPattern = regexp.MustCompile(`^(?:\./)?(?:spnsim|go run \./cmd/spnsim)( .*)`)
	// figurePattern matches what may differ between releases and architectures: digests, numbers, and the bars and padding round them.
	figurePattern = regexp.MustCompile(`[0-9a-f]{16}|[-\d,.#\s]+`)
)

func blocksOf(page string) []block {
	var blocks []block
	var open bool
	var indent string
	next := block{marks: map[string]string{}}
	for i, line := range strings.Split(page, "\n") {
		trimmed := strings.TrimSpace(line)
		language, fence := strings.CutPrefix(trimmed, "```")
		switch mark := markPattern.FindStringSubmatch(trimmed); {
		case open && fence:
			blocks = append(blocks, next)
			next = block{marks: map[string]string{}}
			open = false
		case open:
			next.text += strings.TrimPrefix(line, indent) + "\n"
		case fence:
			open = true
			next.line = i + 1
			next.language = language
			indent, _, _ = strings.Cut(line, "`")
		case mark != nil:
			next.marks[mark[1]] = mark[2]
		case trimmed != "":
			clear(next.marks)
		}
	}
	return blocks
}

// example is a command, and the lines of its output that a page shows.
type example struct {
	command string
	shown   []string
}

// examples are the spnsim commands of an sh block, or all that follows each "$ " of a console block.
func (b block) examples() []example {
	var examples []example
	for line := range strings.Lines(strings.ReplaceAll(b.text, "\\\n", " ")) {
		line = strings.TrimSpace(line)
		typed, prompted := strings.CutPrefix(line, "$ ")
		switch match := commandPattern.FindStringSubmatch(line); {
		case b.language == "sh" && match != nil:
			examples = append(examples, example{command: "spnsim" + match[1]})
		case b.language == "console" && prompted:
			examples = append(examples, example{command: typed})
		case b.language == "console" && len(examples) > 0 && line != "" && line != "...":
			last := &examples[len(examples)-1]
			last.shown = append(last.shown, line)
		}
	}
	return examples
}

// missing returns the first shown line that the output lacks, or has out of order.
func (e example) missing(output string, exact bool) string {
	rest := strings.Split(output, "\n")
	for _, shown := range e.shown {
		i := slices.IndexFunc(rest, func(line string) bool {
			if exact {
				return strings.TrimSpace(line) == shown
			}
			return figurePattern.ReplaceAllString(line, "") == figurePattern.ReplaceAllString(shown, "")
		})
		if i < 0 {
			return shown
		}
		rest = rest[i+1:]
	}
	return ""
}

// manual returns the text of each page, by its path.
func manual(t *testing.T) map[string]string {
	paths, err := filepath.Glob("../../docs/*.md")
	must(t, err)
	if len(paths) == 0 {
		t.Fatal("no pages were found")
	}
	pages := map[string]string{}
	for _, path := range append(paths, "../../README.md", "../../notebooks/README.md") {
		text, err := os.ReadFile(path)
		must(t, err)
		pages[filepath.Clean(path)] = string(text)
	}
	return pages
}

// TestDocs runs the commands of each page, in order, in a folder of its own.
func TestDocs(t *testing.T) {
	for path, page := range manual(t) {
		t.Run(strings.TrimLeft(path, `./\`), func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			for _, b := range blocksOf(page) {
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
	for _, e := range b.examples() {
		output, _, status := shell(t, folder, "exec 2>&1; "+e.command)
		if status != want {
			t.Errorf("block at line %d: %s\nended with %d, not %d:\n%s", b.line, e.command, status, want, output)
		} else if line := e.missing(output, b.marks["figures"] == "exact"); line != "" {
			t.Errorf("block at line %d: %s\ndoes not print %q:\n%s", b.line, e.command, line, output)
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
	command.Dir = folder
	command.Stdout, command.Stderr = &out, &errOut
	command.WaitDelay = time.Second
	err := command.Run()
	if command.ProcessState == nil {
		t.Fatal(err)
	}
	return out.String(), errOut.String(), command.ProcessState.ExitCode()
}

var (
	codePattern    = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	linkPattern    = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	headingPattern = regexp.MustCompile("(?s)```.*?```|\n#+ ([^\n]*)")
	notInAnchor    = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors returns the anchors of a page's headings, as GitHub makes them.
func anchors(page string) (names []string) {
	for _, match := range headingPattern.FindAllStringSubmatch("\n"+page, -1) {
		words := notInAnchor.ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

// TestLinks follows each link that stays within the repository.
func TestLinks(t *testing.T) {
	pages := manual(t)
	for path, page := range pages {
		for _, link := range linkPattern.FindAllStringSubmatch(codePattern.ReplaceAllString(page, ""), -1) {
			file, anchor, _ := strings.Cut(link[1], "#")
			if strings.Contains(file, "://") {
				continue
			}
			target := path
			if file != "" {
				target = filepath.Join(filepath.Dir(path), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s: %v", path, link[1], err)
			} else if anchor != "" && !slices.Contains(anchors(pages[target]), anchor) {
				t.Errorf("%s links to %s, but there is no such heading", path, link[1])
			}
		}
	}
}

func TestShownOutput(t *testing.T) {
	e := block{language: "console", text: "$ spnsim run a\n...\njobs  1.5\n\nfull  0.25\n"}.examples()[0]
	for _, c := range []struct {
		output  string
		exact   bool
		missing string
	}{
		{"note\njobs  1.5\nfull  0.25\n", true, ""},
		{"jobs  12.75\nfull   0.3\n", false, ""},
		{"jobs  12.75\nfull   0.3\n", true, "jobs  1.5"},
		{"full  0.25\njobs  1.5\n", false, "full  0.25"},
	} {
		if got := e.missing(c.output, c.exact); got != c.missing {
			t.Errorf("%+v: %q is missing", c, got)
		}
	}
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
	if got := blocks[0].examples(); len(got) != 1 || got[0].command != "spnsim run  a.yaml" || len(blocks[0].marks) != 0 {
		t.Errorf("got %q with %v", got, blocks[0].marks)
	}
	if got := blocks[1]; got.marks["file"] != "a.yaml" || got.text != "places:\n  P: 1\n" {
		t.Errorf("got %+v", got)
	}
}
