package format

import (
	"errors"
	"flag"
	"fmt"
	"html"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/spnsim/spnsim/internal/analysis/solve"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

var update = flag.Bool("update", false, "rewrite the expected YAML in testdata")

func fixture(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func load(t testing.TB, file, text string, options Options) (*Loaded, *petri.Net) {
	t.Helper()
	loaded, err := Read(file, []byte(text), options)
	if err != nil {
		t.Fatal(err)
	}
	net, err := loaded.Model.Bind(petri.Binding{Set: options.Set})
	if err != nil {
		t.Fatal(err)
	}
	return loaded, net
}

// refusal returns the error of reading and binding a file.
func refusal(t *testing.T, file, text string, options Options) *petri.Error {
	t.Helper()
	loaded, err := Read(file, []byte(text), options)
	if err == nil {
		_, err = loaded.Model.Bind(petri.Binding{Set: options.Set})
	}
	var fault *petri.Error
	if !errors.As(err, &fault) {
		t.Fatalf("got %v, want a *petri.Error", err)
	}
	return fault
}

func TestImportsGiveTheExpectedYAML(t *testing.T) {
	for _, c := range []struct {
		file, want string
		options    Options
	}{
		{"pages.pnml", "pages", Options{}},
		{"classes.xml", "classes", Options{}},
		{"workshop.PNPRO", "machines", Options{}},
		{"workshop.PNPRO", "timers", Options{Net: "timers"}},
		{"workshop.PNPRO", "open", Options{Net: "OPEN", Set: []string{"K=4"}}},
		{"line.net", "line", Options{Open: os.ReadFile}},
		{"line.def", "line", Options{Open: os.ReadFile}},
		{"process.pnml", "prom", Options{}},
		{"process.pnml", "pm4py", Options{Dialect: "PM4Py"}},
		{"enzyme.andl", "enzyme", Options{}},
	} {
		t.Run(c.want, func(t *testing.T) {
			loaded, _ := load(t, filepath.Join("testdata", c.file), fixture(t, c.file), c.options)
			if len(loaded.Warnings) > 0 {
				t.Errorf("got the warnings %q", loaded.Warnings)
			}
			got := "# " + strings.Join(append([]string{loaded.Format}, loaded.Notes...), "\n# ") + "\n" + loaded.Model.Source()
			if *update {
				if err := os.WriteFile(filepath.Join("testdata", c.want+".want.yaml"), []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if want := fixture(t, c.want+".want.yaml"); got != want {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
		})
	}
}

// Three machines that fail at 0.5 each and one mender at rate 1: the states weigh 1, 1.5, 1.5 and 0.75.
func TestGreatSPNDefaultsGiveTheRightAnswer(t *testing.T) {
	_, net := load(t, "w", fixture(t, "workshop.PNPRO"), Options{})
	result, err := solve.Solve(t.Context(), net, solve.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{0.75 / 4.75, (2*6.75 + 3.75) / 4.75} {
		if got := expr.Eval(net.Measures[i].Value, result.Probes); math.Abs(got-want) > 1e-9 {
			t.Errorf("%s = %g, want %g", net.Measures[i].Name, got, want)
		}
	}
}

func TestAPIPENetOfLikeImmediatesIsUntimedIfItCanLoop(t *testing.T) {
	const back, heavier = `<arc source="b" target="P"/>`, `<transition id="c"><rate><value>2</value></rate></transition>`
	for more, want := range map[string]petri.Timing{"": petri.Immediate, back: petri.Rate, back + heavier: petri.Immediate} {
		_, net := load(t, "p", `<pnml><net><place id="P"><initialMarking><value>1</value></initialMarking></place><place id="Q"/>
			<transition id="a"/><transition id="b"/><arc source="P" target="a"/><arc source="a" target="Q"/><arc source="Q" target="b"/>`+more+"</net></pnml>", Options{})
		if got := net.RuleOf(0).Timing; got != want {
			t.Errorf("with %q the timing is %d, want %d", more, got, want)
		}
	}
}

func TestStochasticDialects(t *testing.T) {
	for _, c := range []struct{ dialect, kind, parameters, want string }{
		{"prom", "LOGNORMAL", "0.5;2", "delay: lognormal(0.5, 2)"},
		{"pm4py", "LOGNORMAL", "2;0;1", "delay: lognormal(0, 2)"},
		{"prom", "GAMMA", "2;6", "delay: gamma(2, 6)"},
		{"pm4py", "GAMMA", "2;0.0;6", "delay: gamma(2, 6)"},
		{"prom", "DETERMINISTIC", "0", "priority: \"-1\""},
	} {
		text := strings.NewReplacer("UNIFORM", c.kind, "1;3", c.parameters).Replace(fixture(t, "process.pnml"))
		if loaded, _ := load(t, "p", text, Options{Dialect: c.dialect}); !strings.Contains(loaded.Model.Source(), c.want) {
			t.Errorf("%v: got\n%s", c, loaded.Model.Source())
		}
	}
	guessed, _ := load(t, "p",
		strings.Replace(fixture(t, "process.pnml"), "PTNet", "http://www.pnml.org/version-2009/grammar/pnmlcoremodel", 1), Options{})
	if guessed.Format != "pm4py stochastic PNML" {
		t.Errorf("a core model without a time unit was read as %s", guessed.Format)
	}
	aged, _ := load(t, "p", withPolicy(t, "race (age memory)"), Options{})
	if got := strings.Count(aged.Model.Source(), "memory: age"); got != 3 {
		t.Errorf("%d timers have age memory, want 3", got)
	}
}

// With weights 0.4 each, the token goes either way as often, and the mean time to the end is half of 1/4.
func TestPreselection(t *testing.T) {
	text := strings.NewReplacer(
		`<place id="start"/>`, `<place id="start"><initialMarking><text>1</text></initialMarking></place>`,
		"UNIFORM", "EXPONENTIAL", "1;3", "1", "DETERMINISTIC", "EXPONENTIAL", "NORMAL", "EXPONENTIAL", "10;2", "1",
		"</page>", `<arc source="start" target="skip"/><arc source="skip" target="end"/></page>`).Replace(fixture(t, "process.pnml"))
	if got := refusal(t, "p", text, Options{Dialect: "pm4py"}).Error(); !strings.Contains(got, `"check": it competes with the immediate "skip"`) {
		t.Errorf("got %s", got)
	}
	loaded, _ := load(t, "p", text, Options{Dialect: "pm4py:preselect"})
	net, err := loaded.Model.Bind(petri.Binding{Measures: []string{"time=first(end > 0)"}})
	if err != nil {
		t.Fatal(err)
	}
	if result, err := solve.Solve(t.Context(), net, solve.Options{}); err != nil || math.Abs(result.Probes[0]-0.125) > 1e-9 {
		t.Errorf("got %v, %v", result, err)
	}
}

func withPolicy(t *testing.T, policy string) string {
	return strings.Replace(fixture(t, "process.pnml"), "</page>",
		`</page><toolspecific tool="StochasticPetriNet"><property key="executionPolicy">`+policy+`</property></toolspecific>`, 1)
}

func TestEncodingsGiveOneNet(t *testing.T) {
	text := fixture(t, "pages.pnml")
	encode := func(to encoding.Encoding, text string) string {
		encoded, err := to.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	declaring := func(name string) string { return strings.Replace(text, "UTF-8", name, 1) }
	want, _ := load(t, "f", text, Options{})
	for name, variant := range map[string]string{
		"BOM":               "\ufeff" + text,
		"CRLF":              strings.ReplaceAll(text, "\n", "\r\n"),
		"blank first line":  "\n" + text,
		"XML 1.1":           strings.Replace(text, `"1.0"`, `"1.1"`, 1),
		"UTF-16":            encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), declaring("UTF-16")),
		"UTF-16, no BOM":    encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), text),
		"Latin-1":           encode(charmap.ISO8859_1, declaring("iso-8859-1")),
		"Macintosh":         encode(charmap.Macintosh, declaring("macintosh")),
		"stale declaration": declaring("ISO-8859-1"),
		"decomposed accent": strings.Replace(text, "â", "a\u0302", 1),
		"prefixed":          strings.NewReplacer("<pnml xmlns=", "<p:pnml xmlns:p=", "</pnml>", "</p:pnml>").Replace(text),
	} {
		if got, _ := load(t, "f", variant, Options{}); got.Model.Source() != want.Model.Source() {
			t.Errorf("%s: got\n%s", name, got.Model.Source())
		}
	}
}

var awkwardNames = []string{
	"a`b", "`", "`x`", "Q[1]", "Q[i in 1..2]", "Q", "[", "a, b", "a: b", "#P", "x #y", "1",
	"1e3", "-", "- a", "null", "~", "true", "<<", "*", "&a", "!t",
	"and", "if", "immediate", "infinite", "deadlock", "auto", "pi", `"`, "'", `\n`, "{}", "<b>&amp;", "?", "%", "名前", "😀", "a\u00a0b", ".inf", "a=b",
}

// awkwardNet has a place and a transition of each awkward name, twice over.
func awkwardNet() string {
	var b strings.Builder
	for i, name := range slices.Concat(awkwardNames, awkwardNames, []string{""}) {
		fmt.Fprintf(&b, `<place id="p%d"><name><text>%s</text></name><initialMarking><text>%[1]d</text></initialMarking></place>
<transition id="t%[1]d"><name><text>%[2]s</text></name></transition>
<arc source="p%[1]d" target="t%[1]d"/><arc source="t%[1]d" target="p%[1]d"><inscription><text>2</text></inscription></arc>`, i, html.EscapeString(name))
	}
	return "<pnml><net>" + b.String() + "</net></pnml>"
}

func TestAwkwardNamesSurvive(t *testing.T) {
	_, net := load(t, "names", awkwardNet(), Options{})
	names := slices.Clone(awkwardNames)
	for _, name := range awkwardNames {
		names = append(names, name+"_2")
	}
	for i, name := range names {
		p, isPlace := net.FindPlace(name)
		tr, isTransition := net.FindTransition(name)
		want := []petri.Arc{{Kind: petri.In, Place: p, Weight: 1}, {Kind: petri.Out, Place: p, Weight: 2}}
		if !isPlace || !isTransition || net.Places[p].Tokens != int64(i) || !slices.Equal(net.ArcsOf(tr), want) {
			t.Errorf("%q was lost or joined to another", name)
		}
	}
	if _, ok := net.FindPlace(fmt.Sprint("p", len(names))); !ok {
		t.Error("a place with an empty name did not take its id")
	}
}

func TestAPlaceNamedLikeAKeywordOrParamChangesNothing(t *testing.T) {
	for _, name := range []string{"immediate", "infinite", "mu", "ceil", "exponential"} {
		_, net := load(t, "c", strings.Replace(fixture(t, "classes.xml"), "<place id=\"P2\">", `<place id="`+name+`"/><place id="P2">`, 1), Options{})
		enter, _ := net.FindTransition("enter")
		red, _ := net.FindTransition("enterRed")
		if rate, _ := net.RuleOf(enter).Rate.Constant(); rate != 2.5 || net.RuleOf(enter).Servers != petri.Infinite ||
			net.RuleOf(red).Timing != petri.Immediate {
			t.Errorf("a place named %s changed the timing", name)
		}
	}
}

func TestPositionsPointIntoTheUsersFile(t *testing.T) {
	loaded, net := load(t, "w.PNPRO", fixture(t, "workshop.PNPRO"), Options{})
	up, _ := net.FindPlace("Up")
	mend, _ := net.FindTransition("mend")
	if got := fmt.Sprint(loaded.Model.Params()[0].At, net.PlacePosition(up), net.TransitionPosition(mend)); got != "w.PNPRO:5 w.PNPRO:9 w.PNPRO:12" {
		t.Errorf("got %s", got)
	}
	for set, want := range map[string]string{"N=2.5": `w.PNPRO:9: place "Up": `, "N=1": `w.PNPRO:12: transition "mend": `, "M=1": `--set "M=1"`} {
		if _, err := loaded.Model.Bind(petri.Binding{Set: []string{set}}); err == nil || !strings.HasPrefix(option.TextOf(err).In(option.Flags), want) {
			t.Errorf("%s: got %v, want it to start with %s", set, err, want)
		}
	}
}

// Checkpoints and cluster jobs carry the source, so it must be the same net even where a name is spelt like a list of others.
func TestANameSpeltLikeAListIsNotTheList(t *testing.T) {
	loaded, net := load(t, "f", `<pnml><net><place id="a"/><place id="b"/><place id="a, b"/><transition id="t"/>
		<arc source="a" target="t"/><arc source="b" target="t"/></net></pnml>`, Options{})
	if len(net.Arcs) != 2 {
		t.Errorf("got the arcs %v", net.Arcs)
	}
	expectSameNet(t, net, loaded.Model.Source())
}
