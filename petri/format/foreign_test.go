package format

import (
	"strings"
	"testing"
)

func TestWhatIsNotReadIsNamed(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{"a.net", "# a gate\nnet gate\ntr shut : down [1,2] up -> low\npl up (1)\n", "Tina's .net format"},
		{"a.yaml", "tr go a -> b\n", "Tina's .net format"},
		{"a.ndr", "p 10.0 20.0 up 1 n\nt 10.0 90.0 shut 0 w n\ne up shut 1 n\nh gate\n", "Tina's .ndr format"},
		{"a.spn", "// a queue\nplace Q\nexp come (rate = 1)\narc come to Q\n", "gospn"},
		{"a.lola", "PLACE a, b;\nMARKING a: 1;\nTRANSITION t\nCONSUME a: 1;\nPRODUCE b: 1;\n", "LoLA"},
		{"a.gspn", "NbPlaces = 2;\nNbTransitions = 1;\n", "Cosmos"},
		{"a.tpn", "place \"a\" init 1;\n", "Woflan"},
		{"a.ll_net", "PEP\nPTNet\n", "PEP"},
		{"a.apnn", "\\beginnet{n}\n", "APNN"},
		{"a.sm", "ctmc\nmodule m\nendmodule\n", "PRISM"},
		{"a.tapn", `<pnml><net><place id="p" initialMarking="1" invariant="&lt; inf"/></net></pnml>`, "TAPAAL"},
		{"a.grml", `<model formalismUrl="sptgd-net.fml"/>`, "Cosmos"},
		{"a.spn", `<Snoopy version="2"><netclass name="Stochastic Petri Net"/></Snoopy>`, "Snoopy"},
		{"a.xpn", `<tpn-editor/>`, "ORIS"},
		{"a.xml", `<sbml level="3"/>`, "SBML"},
		{"a.xml", `<TPN name="n"/>`, "Roméo"},
		{"a.cpn", `<workspaceElements/>`, "CPN Tools"},
		{"a.bpmn", `<definitions><process/></definitions>`, "BPMN"},
		{"a.xes", `<log/>`, "event log"},
		{"a.pnml", "<!DOCTYPE html>\n<html><meta charset=utf-8><br>", "a web page"},
		{"a.pnml", "version https://git-lfs.example/spec/v1\nsize 9\n", "Git LFS"},
		{"a.pnml.gz", "\x1f\x8b\x08\x00", "compressed"},

		{"a.pnml", " \n", "it is empty"},
		{"stdin", "", "it is empty"},
		{"a.PNPRO", "lost: [", "named as a GreatSPN project"},
		{"a.pnml", `xml version="1.0"?><pnml/>`, "does not start with a tag"},
		{"a.net", fixture(t, "line.net")[2:], "does not start with |0|"},
		{"stdin", strings.Replace(fixture(t, "enzyme.andl"), "spn [", "[", 1), "its header is damaged"},
		{"a.txt", "to whom it may concern", "no net in a format that spnsim knows"},
		{"a.pnml", `<pnml><net><page/></net></pnml>`, "holds no net"},
		{"a.PNPRO", `<project><gspn name="n"/></project>`, "holds no net"},
		{"a.net", "|0|\n|\nf 0 0 0 0 0 0 0\n", "holds no net"},
		{"a.PNPRO", `<project><gspn name="n"/><gspn name="m"/></project>`, "pick another"},
		{"a.yaml", "name: n", "holds no net"},
		{"a.andl", "spn [n] {}", "holds no net"},
	} {
		if got := refusal(t, c.file, c.text, Options{}).Error(); !strings.Contains(got, c.want) || strings.Contains(got, "YAML") {
			t.Errorf("%s with %.40q: got %s, want %s", c.file, c.text, got, c.want)
		}
	}
}

func TestAFaultInYAMLKeepsItsOwnError(t *testing.T) {
	for file, text := range map[string]string{
		"a.yaml": "plces: {P: 1}",
		"stdin":  "plces: {P: 1}",
		"a.net":  "description: |\n  tr t a -> b\nplces: {P: 1}\ntransitions: {}",
	} {
		if got := refusal(t, file, text, Options{}).Error(); !strings.Contains(got, `did you mean "places"`) {
			t.Errorf("%s: got %s", file, got)
		}
	}
}
