package page

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/nets"
)

func TestGameFollowsTheFiringRule(t *testing.T) {
	net := testcases.Net(t, `
places: {A: 1, B: 0, C: 0}
transitions:
  go: {in: A, out: B, delay: 1}
  never: {in: A, rate: C}
  high: {in: B, out: C, delay: immediate, priority: 2}
  low: {in: B, delay: immediate}
  timed: {in: B, rate: 1}
`)
	g := newGame(net)
	enabled := func(want ...string) {
		t.Helper()
		if got := slice.Map(g.Enabled, net.TransitionName); !slices.Equal(got, want) {
			t.Fatalf("in %v, %v may fire, want %v", g.Marking, got, want)
		}
	}
	fire := func(name string) {
		index, _ := net.FindTransition(name)
		g = g.fire(index)
	}
	enabled("go")
	fire("high")
	g = g.fire(-1).fire(99).undo()
	enabled("go")
	fire("go")
	enabled("high")
	fire("high")
	if enabled(); !slices.Equal(g.Marking, []int64{0, 0, 1}) || g.Firings != 2 {
		t.Errorf("%v after %d firings", g.Marking, g.Firings)
	}
	g = g.undo()
	enabled("high")
}

func TestErrorsAndWarningsHaveTheirLine(t *testing.T) {
	c := serve(t, Config{Form: cycle("")}).connect(t, "")
	view := c.edit(Form{Name: "n.yaml", Text: "places: {P: 1}\ntransitions:\n  T: {in: Q, rate: 1}\n"})
	if view.Error == nil || view.Error.Line != 3 || view.Error.Column != 11 || strings.Contains(view.Error.Text, "n.yaml") {
		t.Errorf("got the error %+v", view.Error)
	}
	view = c.edit(Form{Name: "n.yaml", Text: "places: {P: 1, Q: 0}\ntransitions:\n  T: {in: P, out: P, rate: 1}\n  U: {in: Q, rate: 1}\n"})
	if view.Error != nil || !slices.ContainsFunc(view.Warnings, func(w remark) bool { return w.Line == 4 }) {
		t.Errorf("got the error %+v and the warnings %+v", view.Error, view.Warnings)
	}
	form := cycle("")
	form.Set = map[string]string{"tokens": "1 +"}
	if view = c.edit(form); view.Error == nil || view.Error.Line != 0 || len(view.Params) == 0 {
		t.Errorf("a bad param gave %+v, and the params %v", view.Error, view.Params)
	}
}

func TestLargeNetIsDrawnAsLPs(t *testing.T) {
	source, _ := nets.Source("torus")
	c := serve(t, Config{Form: cycle("")}).connect(t, "")
	view := c.edit(Form{Name: "torus", Text: string(source), Set: map[string]string{"n": "16"}, Protocol: "timewarp", LPs: "4"})
	if !view.Large || strings.Count(view.Drawing, "data-lp=") != 4 || c.Game != nil {
		t.Errorf("got %+v", view)
	}
}

func TestAnOpenConstantGetsAField(t *testing.T) {
	l := loaded{form: Form{Name: "a.PNPRO", Text: `<project><gspn><nodes><template name="K"/><place name="P" marking="K"/></nodes></gspn></project>`}}
	if err := l.readNet(); err == nil || !l.view.Open || !strings.HasSuffix(worded(err), "Set = K=VALUE") {
		t.Errorf("got %v, and open is %v", err, l.view.Open)
	}
	l = loaded{form: Form{Name: "a.yaml", Text: "--set: 1"}}
	if err := l.readNet(); err == nil || l.view.Open {
		t.Errorf("another fault gave %v, and open is %v", err, l.view.Open)
	}
}

func TestDroppedFiles(t *testing.T) {
	const text = "places: {Größe: 1}\n"
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(strings.ReplaceAll(text, "\n", "\r\n"))) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	if _, got, err := editable([]upload{{"a.yaml", wide}}); err != nil || got != text {
		t.Errorf("UTF-16 gave %q, %v", got, err)
	}
	pair := []upload{
		{"pair.def", []byte("|256\n%\n|\n")},
		{"pair.net", []byte("|0|\n|\nf 0 1 0 1 0 0 0\nP 1 1 1 1 1 0\nT 1.0 1 0 1 0 2 2 2 2 2 2 0\n 1 1 0 0\n 0\n 0\n")},
	}
	if name, got, err := editable(pair); err != nil || name != "pair.yaml" || !strings.Contains(got, "transitions:") {
		t.Errorf("a GreatSPN pair gave %s, %q, %v", name, got, err)
	}
	pair[0].Data = []byte("|1\n2.5\n|256\n%\n|\n")
	if _, got, err := editable(pair); err != nil || !strings.HasPrefix(got, "# pair.def:1: ") {
		t.Errorf("the warning of a GreatSPN pair is not in %q, %v", got, err)
	}
	yaml := upload{"b.yaml", []byte(cycle("").Text)}
	for _, files := range [][]upload{{{"image.png", []byte("\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR")}}, {yaml, yaml}, {yaml, yaml, yaml}} {
		if _, got, err := editable(files); err == nil {
			t.Errorf("%d files, from %s, gave %q", len(files), files[0].Name, got)
		}
	}
}
