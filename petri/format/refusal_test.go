package format

import (
	"io/fs"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/petri"
)

func TestRefusalsNameTheElementAndItsLine(t *testing.T) {
	timers, line := Options{Net: "timers"}, withDef(fixture(t, "line.def"))
	for _, c := range []struct {
		file, old, new string
		options        Options
		want           string // the start of the error, after the file's name
	}{
		{"pages.pnml", `<place id="closed"/>`, `<place id="closed"><hlinitialMarking/></place>`, Options{}, `:19: place "closed" is coloured`},
		{"pages.pnml", "grammar/ptnet", "grammar/symmetricnet", Options{}, `:3: net "bakery" is coloured`},
		{"pages.pnml", `ref="bread"`, `ref="alias2"`, Options{}, `:16: referencePlace "alias1" refers to itself`},
		{"pages.pnml", `target="bake"`, `target="bak"`, Options{}, `:6: the target of arc "a1", "bak", is not`},
		{"pages.pnml", `target="bake"`, `target="bread"`, Options{}, `:6: an arc joins place "Pâte" to place "bread"`},
		{"pages.pnml", `id="closed"`, `id="bread"`, Options{}, `:19: place "bread" has the same id`},
		{"pages.pnml", ">5<", ">1.000<", Options{}, `:10: place "Pâte": the initialMarking "1.000" is not a whole number`},
		{"pages.pnml", `<place id="bread">`, `<place id="bread"><initialMarking><text>10</text></initialMarking>`,
			Options{}, `:18: place "bread": 10 tokens are more`},
		{"pages.pnml", `<transition id="bake">`, `<transition id="bake"><delay/>`, Options{}, `:13: transition "bake": <delay> is an extension`},
		{"pages.pnml", `"inhibitor"`, `"transport"`, Options{}, `:22: transition "bake": its arc with place "closed" has the unknown type`},
		{"pages.pnml", "</pnml>", "", Options{}, `:33: the XML is damaged`},
		{"pages.pnml", "bakery", "&secret;", Options{}, `:4: the XML is damaged`},
		{"pages.pnml", "", "", Options{Net: "third"}, `: the file has no net named "third"; its nets are "bakery", "second"`},
		{"classes.xml", "<value>3</value>", "<value>0,5</value>", Options{}, `:25: transition "enterRed": cannot read its rate "0,5"`},
		{"classes.xml", "#(Door,Red)", "#(Gate)", Options{}, `:30: transition "ring": cannot read its rate`},
		{"classes.xml", "Default,3,Red,1", "Default,3,Red", Options{}, `:7: place "Door": its initialMarking`},
		{"classes.xml", `rateDefinition="mu"`, `rateDefinition="nu"`, Options{}, `:20: transition "enter": its rate parameter "nu" is not defined`},
		{"workshop.PNPRO", "", "", Options{Net: "painted"}, `:47: place "Forks": it is coloured`},
		{"workshop.PNPRO", "", "", Options{Net: "open"},
			`:44: param "K": it is a template, and the file gives it no value; give one with LoadOptions.Set = K=VALUE`},
		{"workshop.PNPRO", "", "", Options{Net: "flattened"}, `:49: the page "flattened" is of the kind unfolding`},
		{"workshop.PNPRO", `name="Down"`, `name="Down" type="CONTINUOUS"`, Options{}, `:10: place "Down": it is a fluid place`},
		{"workshop.PNPRO", `type="EXP" delay="fail"`, `type="CONT"`, Options{}, `:11: transition "break": it is a fluid transition`},
		{"workshop.PNPRO", `delay="fail"`, `delay="FN:f(2)"`, Options{}, `:11: transition "break": its rate "FN:f(2)" is an external function`},
		{"workshop.PNPRO", `delay="fail"`, `delay="Sin[fail]"`, Options{},
			`:11: transition "break": cannot read its rate "Sin[fail]": the function "Sin"`},
		{"workshop.PNPRO", `value="0.5"`, `value="-0.5"`, Options{}, `:11: transition "break": a rate must be`},
		{"workshop.PNPRO", "I[b/2]", "Exp[-x]", timers, `:26: transition "fixed": its delay "Exp[-x]" is a free-form density`},
		{"workshop.PNPRO", "I[b/2]", "2.5", timers, `:26: transition "fixed": its delay "2.5" is a free-form density`},
		{"workshop.PNPRO", "I[b/2]", "TruncatedExp[1,2]", timers, `:26: transition "fixed": its delay "TruncatedExp[1,2]" is a free-form density`},
		{"workshop.PNPRO", "Fract[1,4]", "0.3", timers, `:28: transition "scaled": its delay "0.3 * R[1,b]" is a free-form density`},
		{"workshop.PNPRO", "0.75*", "0.8*", timers, `:32: transition "mixed": its delay`},
		{"workshop.PNPRO", "Erlang[2.0,6]", "Erlang[6,2.5]", timers, `:30: transition "phases": `},
		{"line.net", "", "", Options{}, `:19: transition "work": its function is in the .def file`},
		{"line.net", "", "", withDef("\n|2\nFN:speed\n|256\n%\n|"), `.def:2: transition "work": its function "FN:speed" is an external function`},
		{"line.net", "1.0 2 0", "1.0 2 0 1.0 1.0 Jobs", line, `:7: place "Busy": it is coloured`},
		{"line.net", "start|a -1 0", "start|a -1 -3", line, `:12: transition "start": it is load-dependent`},
		{"line.net", "start|a -1", "start|a -2", line, `:12: transition "start": it refers to parameter 2`},
		{"line.net", "   2 3 0 0", "   0 3 0 0", line, `:18: transition "start": an arc cannot have weight 0`},
		{"line.net", "n 3", "n -7134", line, `:5: param "n": it is a template`},
		{"line.net", "f 1 3 1 4", "f 1 3 1 2000000000", line, `:33: a transition is expected here`},
		{"line.def", "", "", Options{Open: func(string) ([]byte, error) { return nil, fs.ErrNotExist }}, `: this is a GreatSPN .def file`},
		{"process.pnml", "UNIFORM", "HISTOGRAM", Options{}, `:14: transition "pay": its distribution "HISTOGRAM" cannot be imported`},
		{"process.pnml", "UNIFORM", "UNDEFINED", Options{}, `:14: transition "pay": it has no distribution`},
		{"process.pnml", "UNIFORM", "GAMMA", Options{Dialect: "pm4py"}, `:14: transition "pay": GAMMA has 3 parameters`},
		{"enzyme.andl", "spn [", "colspn [", Options{}, `:3: net "enzyme" (class colspn) is coloured`},
		{"enzyme.andl", "discrete:", "continuous:", Options{}, `:10: place "E": it is a fluid place`},
		{"enzyme.andl", "deterministic:", "scheduled:", Options{}, `:23: transition "feed": it is a scheduled transition`},
		{"enzyme.andl", "[S - 1]", "[S - 2]", Options{}, `:14: transition "bind": MassAction is imported only where`},
		{"enzyme.andl", "[E < 2]", "[F < 2]", Options{}, `:15: transition "turn": cannot read its arc "[F < 2]"`},
		{"enzyme.andl", "}", "", Options{}, `:23: the closing brace is missing`},
		{"enzyme.andl", "", "", Options{Net: "other"}, `: the file has no net named "other"`},
	} {
		text := strings.Replace(fixture(t, c.file), c.old, c.new, 1)
		if got := refusal(t, "f", text, c.options).Error(); !strings.HasPrefix(got, "f"+c.want) {
			t.Errorf("%s with %s:\n got %s\nwant f%s", c.file, c.new, got, c.want)
		}
	}
}

func TestOtherFormatsAndLimitsAreRefused(t *testing.T) {
	project := func(marking string) string {
		return `<project><gspn><nodes><place name="P" marking="` + marking + `"/></nodes></gspn></project>`
	}
	for want, text := range map[string]string{
		"TimeNET net of class \"eDSPN\"": `<net xmlns="http://timenet.tu-ilmenau.de/schema/eDSPN" netclass="eDSPN"/>`,
		"coloured TimeNET":               `<net netclass="SCPN"/>`,
		"root is \"svg\"":                `<svg/>`,
		"holds no net":                   `<pnml/>`,
		"a second document":              `<pnml/><pnml/>`,
		"encoding that it declares":      "<?xml version='1.0' encoding='klingon'?><pnml>\xe9</pnml>",
		"is a memory policy":             withPolicy(t, "global preselection"),
		`"pay": it is not exponential`:   withPolicy(t, "race (resampling)"),
		"larger than the limit":          "<pnml>" + strings.Repeat(" ", 1<<20),
		"nested deeper than the limit":   "<pnml><net>" + strings.Repeat("<page>", 100_000),
		"more elements and attributes":   "<pnml>" + strings.Repeat("<a/>", 100_000),
		"written as YAML, the net is larger": `<pnml><net><transition id="t"/><place id="p"><name><text>` + strings.Repeat("n",
			1900) + "</text></name></place>" + strings.Repeat(`<arc source="t" target="p"/>`, 1000) + "</net></pnml>",
		"written as YAML, a name is longer": `<project><gspn name="n"><nodes><place name="P"/></nodes></gspn>` +
			`<measures gspn-name="n"><formulas>` +
			`<formula language="PERFORMANCE_INDEX" expr="1` + strings.Repeat("+1", 3000) + `"/></formulas></measures></project>`,
		"name is longer than the limit":      `<pnml><net><place id="` + strings.Repeat("n", 3000) + `"/></net></pnml>`,
		"tag is longer than the limit":       project(strings.Repeat("1", 600_000)),
		"nested more than 200 deep":          project(strings.Repeat("(", 100_000)),
		"longer than the limit of 256 KiB":   project(strings.Repeat("1+", 200_000) + "1"),
		"nests too many integer divisions":   project("-1" + strings.Repeat("/2", 60)),
		"line is longer than the limit of 2": "|0|\n|\nf" + strings.Repeat(" 1", 200_000),
	} {
		if got := refusal(t, "f", text, Options{Limits: petri.Limits{MaxFileSize: 1 << 20}}).Error(); !strings.Contains(got, want) {
			t.Errorf("got %.300s, want %s", got, want)
		}
	}
}
