package report

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/petri"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// tags has a name like HTML wherever a user can give one.
var tags = strings.ReplaceAll(`
name: '</title><script>n'
description: '<script>d</script> </pre>'
params: {n: 2}
scenarios: {'<script>s': {}, other: {n: 3}}
places: {'<script>p': n, B: 0}
transitions:
  '<script>t': {in: '~<script>p~', out: B, rate: 1}
  U: {in: B, out: '~<script>p~', rate: 2}
measures: {'<script>m': mean(B)}
run: {until: 200}
`, "~", "`")

func TestReports(t *testing.T) {
	model, err := spnsim.Parse("tags.yaml", []byte(tags), spnsim.LoadOptions{})
	must(t, err)
	ctx, options := context.Background(), spnsim.Options{Seed: new(uint64(77)), Platform: "cm5"}
	for _, c := range []struct {
		name  string
		write Writer
		run   func(each func(*spnsim.Result) error) error
		want  []string
	}{
		{"run", Run, func(each func(*spnsim.Result) error) error {
			options := options
			options.Protocol, options.All, options.Times, options.Distributions = "timewarp", true, []float64{100, 200}, []string{"<script>p"}
			result, err := spnsim.Run(ctx, model, options)
			must(t, err)
			return each(result)
		}, []string{"Measures over time", "share of time", "LP 1", "<summary>Places"}},
		{"compare", Comparison, func(each func(*spnsim.Result) error) error {
			return spnsim.Compare(ctx, model, spnsim.Comparison{Protocols: []string{"timewarp", "padoc:mean"}}, options, each)
		}, []string{"Scenario other", "Digest of other", "padoc:mean", "forecasting", "speed-up"}},
		{"sweep", Sweep, func(each func(*spnsim.Result) error) error {
			return spnsim.Sweep(ctx, model, spnsim.Grid{Axes: []spnsim.Axis{{Name: "n", Values: []string{"9", "10"}}}}, options, each)
		}, []string{"2 points", "with n=9", "<dt>n</dt><dd>9</dd>"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var results []*spnsim.Result
			must(t, c.run(func(r *spnsim.Result) error {
				results = append(results, r)
				return nil
			}))
			var page strings.Builder
			must(t, c.write(&page, Origin{Model: model.Petri(), Command: []string{"spnsim", c.name, "<script>c"}, Version: "v9"}, results))
			for _, want := range append(c.want, "<dd>77</dd>", "spnsim v9", "spnsim "+c.name+" &#39;&lt;script&gt;c", "&lt;script&gt;m", `data-place="1"`) {
				if !strings.Contains(page.String(), want) {
					t.Errorf("the page lacks %q", want)
				}
			}
			if found := regexp.MustCompile(`(?i)<script|\ssrc=|href="[^d#]|url\([^#]|@import`).FindString(page.String()); found != "" {
				t.Errorf("the page holds %q", found)
			}
			if plots := strings.Count(page.String(), "<svg"); plots < 2 {
				t.Errorf("the page has %d pictures", plots)
			}
		})
	}
}

func TestLongTableSaysWhatItLeavesOut(t *testing.T) {
	model, err := spnsim.Parse("wide", []byte("params: {n: 1}\nplaces:\n  P[i in 1..n]: 1\ntransitions:\n  T: {in: 'P[1]', rate: 1}"), spnsim.LoadOptions{})
	must(t, err)
	size := fmt.Sprint(maxRows + 7)
	result, err := spnsim.Run(context.Background(), model, spnsim.Options{Set: map[string]string{"n": size}})
	must(t, err)
	var page strings.Builder
	must(t, Run(&page, Origin{Model: model.Petri(), Binding: petri.Binding{Set: []string{"n=" + size}}}, []*spnsim.Result{result}))
	for _, want := range []string{"Rows left out: 7.", "2,007 places", "drawn as its LPs"} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestShellReadsTheCommandBack(t *testing.T) {
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("there is no sh")
	}
	words := []string{"plain", "", "a b", "it's", "d=exponential(mean=8)", "a$HOME;b", "Q[*]", "#", "~", `a\"b`, "größe"}
	got, err := exec.Command(shell, "-c", `printf '%s\n' `+CommandLine(words)).Output()
	if must(t, err); string(got) != strings.Join(words, "\n")+"\n" {
		t.Errorf("%s gave\n%s", CommandLine(words), got)
	}
}
