package format

import (
	"fmt"
	"strings"
	"testing"
)

// withDef gives a .net file this text as its .def.
func withDef(text string) Options {
	return Options{Open: func(string) ([]byte, error) { return []byte(text), nil }}
}

func TestWhatIsSkippedGetsOneWarning(t *testing.T) {
	const bake, closed = `<transition id="bake">`, `<place id="closed"/>`
	def := fixture(t, "line.def")
	for _, c := range []struct {
		file, old, new string
		options        Options
		want           string // the start of the warning, after the file's name; empty for none
	}{
		{"pages.pnml", bake, `<transition id="bake" guard="n &lt; 5">`, Options{}, `:13: the attribute "guard" ("n < 5") of <transition> was skipped;`},
		{"pages.pnml", bake, `<transition id="bake" guard="true" invisible="" x="3">`, Options{}, ""},
		{"pages.pnml", "<transition ", `<transition urgent="1" `, Options{}, `:13: the attribute "urgent" ("1") of <transition> was skipped, here and in 1 more;`},
		{"pages.pnml", bake, bake + `<urgent/>`, Options{}, `:13: <urgent> of <transition>`},
		{"pages.pnml", bake, bake + `<capacity><text>2</text></capacity>`, Options{}, `:13: <capacity> ("2") of <transition>`},
		{"pages.pnml", bake, bake + `<toolspecific tool="Ed"><delay>4</delay><x>1</x></toolspecific>`, Options{},
			`:13: the toolspecific block of "Ed", with <delay>, was skipped`},
		{"pages.pnml", bake, bake + `<toolspecific tool="Ed" version="1"><position x="1"/></toolspecific>`, Options{}, ""},
		{"pages.pnml", bake, bake + `<toolspecific tool="Ed" rate="2"/>`, Options{}, `:13: the toolspecific block of "Ed", with the attribute "rate"`},
		{"pages.pnml", bake, bake + `<toolspecific tool="Ed">exp 2</toolspecific>`, Options{}, `:13: the toolspecific block of "Ed", with the text`},
		{"pages.pnml", bake, bake + `<toolspecific tool="Ed"><place id="decoy"/></toolspecific>`, Options{}, `:13: the toolspecific block of "Ed"`},
		{"pages.pnml", bake, bake + `<toolspecific tool="WoPeD"><time>0</time></toolspecific>`, Options{}, ""},
		{"pages.pnml", bake, bake + `<toolspecific tool="WoPeD"><time>9</time></toolspecific>`, Options{}, `:13: the toolspecific block of "WoPeD"`},
		{"pages.pnml", closed, `<place id="closed">3</place>`, Options{}, `:19: the text ("3") of <place>`},
		{"pages.pnml", closed, `<place id="closed"><initialMarking><token/></initialMarking></place>`, Options{}, `:19: <token> of <initialMarking>`},
		{"pages.pnml", "</initialMarking>", "</initialMarking><initialMarking>7</initialMarking>", Options{}, `:10: <initialMarking> ("7") of <place>`},
		{"pages.pnml", `ref="bread"/>`, `ref="bread"><capacity>1</capacity></referencePlace>`, Options{}, `:16: <capacity> ("1") of <referencePlace>`},
		{"pages.pnml", "</arctype>", `</arctype><type value="read"/>`, Options{}, `:23: <type> ("read") of <arc>`},
		{"pages.pnml", `id="a5"`, `id="a5" weight="2"`, Options{}, `:24: the attribute "weight" ("2") of <arc>`},
		{"pages.pnml", "<finalmarkings>", "<priorities/><finalmarkings>", Options{}, `:29: <priorities> of <net>`},
		{"pages.pnml", `id="alone"`, `id="alone" age="2"`, Options{}, ""}, // in the other net
		{"process.pnml", "1;3</property>", `1;3</property><property key="servers">2</property>`, Options{},
			`the toolspecific block of "StochasticPetriNet", with the property "servers"`},
		{"process.pnml", "1;3</property>", `1;3</property><property key="priority">2</property>`, Options{}, `:14: the priority of the timed "pay"`},
		{"classes.xml", `<transition id="ring">`, `<transition id="ring"><guard><value>a</value></guard>`, Options{}, `:30: <guard> ("a") of <transition>`},
		{"classes.xml", `<type value="normal"/>`, `<tagged><value>false</value></tagged>`, Options{}, ""},
		{"classes.xml", "#(Door,Red)", "#(Door,Rde)", Options{}, `there is no token class "Rde"`},
		{"classes.xml", `id="Red"`, `id="Red" enabled="false"`, Options{}, `:4: the token class "Red" is switched off`},
		{"classes.xml", `Default,1</value></inscription><type value="inh`, `Default,5</value></inscription><type value="inh`, Options{},
			`:30: the weight of an inhibitor arc of "ring"`},
		{"workshop.PNPRO", `name="Down"`, `name="Down" capacity="2" label-x="1"`, Options{}, `:10: the attribute "capacity" ("2") of <place>`},
		{"workshop.PNPRO", `delay="fail"`, `delay="fail" weight="3"`, Options{}, ""},
		{"workshop.PNPRO", `delay="fail"`, `rate="fail"`, Options{}, `:11: the attribute "rate" ("fail") of <transition>`},
		{"workshop.PNPRO", `<place name="Down"/>`, `<place name="Down"/><queue name="Q"/>`, Options{}, `:10: <queue> of <nodes>`},
		{"line.net", "", "", withDef("|3\n2.5\n" + def), `.def:1: these are neither measures nor functions that the .net file asks for`},
		{"line.net", "", "", withDef("|2\n2.5\n" + def), `.def:1: these are neither`},
		{"line.net", "20000 1 0 0\n   0\n", "20000 1 0 0\n   0\nmore\n", withDef(def), `:34: the file goes on after its last transition`},
		{"enzyme.andl", "discrete:", "fuzzy:", Options{}, `:9: the heading "fuzzy" is not known`},
		{"enzyme.andl", "n = 5", "n = 10 / 2", Options{}, `:6: the type int of "n" was skipped`},
		{"enzyme.andl", " : MassAction(k)", "", Options{}, `:14: transitions without a rate have rate 1: "bind"`},
	} {
		loaded, _ := load(t, "f", strings.ReplaceAll(fixture(t, c.file), c.old, c.new), c.options)
		got := loaded.Warnings
		if c.want == "" && len(got) > 0 || c.want != "" && (len(got) != 1 || !strings.Contains(got[0], c.want)) {
			t.Errorf("%s with %s:\n got %q\nwant %s", c.file, c.new, got, c.want)
		}
	}
}

func TestWarningsAreFew(t *testing.T) {
	var places strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&places, `<place id="p%d" a%d="1"/>`, i, i%20)
	}
	loaded, _ := load(t, "f", "<pnml><net>"+places.String()+"</net></pnml>", Options{})
	if got := loaded.Warnings; len(got) != 13 || !strings.Contains(got[0], "49 more") || !strings.Contains(got[12], "8 more warnings") {
		t.Errorf("got %q", got)
	}
}

func TestValuesInUnusualSpotsAreRead(t *testing.T) {
	_, net := load(t, "f", `<pnml><net><place id="p"><initialMarking>3<graphics/></initialMarking></place></net></pnml>`, Options{})
	if got := net.Places[0].Tokens; got != 3 {
		t.Errorf("a marking before its graphics gave %d tokens", got)
	}
	loaded, _ := load(t, "f", strings.Replace(fixture(t, "line.net"), "0 0.0 0.0 Min[1, ", "0 Min[1,", 1), withDef(fixture(t, "line.def")))
	if !strings.Contains(loaded.Model.Source(), "min(1, ") {
		t.Errorf("a weight without coordinates was lost:\n%s", loaded.Model.Source())
	}
}

func TestLostPartsOfANetAreAnError(t *testing.T) {
	for _, c := range []struct{ file, old, new, want string }{
		{"pages.pnml", "page", "pages", `:5: <pages> is not known inside <net>, and holds parts of a net, such as the <arc> at line 6`},
		{"pages.pnml", `<arc id="a5"`, `<Arc id="a5"`, `:24: <Arc> is not known inside <page>, and looks like a part of the net`},
		{"pages.pnml", `<place id="closed"/>`, `<place id="closed"><sub><place id="in"/></sub></place>`, `:19: <sub> is not known inside <place>`},
		{"pages.pnml", "</pnml>", `<place id="late"/></pnml>`, `:32: <place> is not known inside <pnml>`},
		{"workshop.PNPRO", "nodes>", "node>", `:4: <node> is not known inside <gspn>`},
		{"workshop.PNPRO", `<arc type="OUTPUT"`, `<edge type="OUTPUT"`, `:18: <edge> is not known inside <edges>`},
		{"line.net", "f 1 3 1 4", "f 1 3 1 3", `:29: the net goes on after the 3 transitions`},
		{"line.net", "Done' 0", "Busy 0", `.def:1: transition "work": cannot read its function "when #Free-slots = 0 : 4.0; ever mu * #Busy-1 + 1;": several places`},
	} {
		got := refusal(t, "f", strings.ReplaceAll(fixture(t, c.file), c.old, c.new), withDef(fixture(t, "line.def"))).Error()
		if !strings.HasPrefix(got, "f"+c.want) {
			t.Errorf("%s with %s:\n got %s\nwant f%s", c.file, c.new, got, c.want)
		}
	}
}

func TestNamesakesInANetFileStayApart(t *testing.T) {
	const text = "|0|\n|\nf 0 2 0 2 0 0 0\nP 1\nP 0\nT 1 1 0 1\n1 1 0\n1\n1 2 0\n0\nT 2 1 0 1\n1 2 0\n1\n1 1 0\n0\n"
	loaded, _ := load(t, "f", text, withDef("|256\n%\n|a 0 0 : E{#P};\n|b 0 0 : X{T};\n|"))
	if got := strings.Join(strings.Fields(loaded.Model.Source()), " "); !strings.HasSuffix(got, "T: rate: 1 in: P out: P_2 T_2: rate: 2 in: P_2 out: P") {
		t.Errorf("got %s", got)
	}
	for _, want := range []string{`place "P" to "P_2"`, `several places are called "P"`, `several transitions are called "T"`} {
		if !strings.Contains(strings.Join(loaded.Notes, "\n"), want) {
			t.Errorf("got %q, want %s", loaded.Notes, want)
		}
	}
}
