package format

import (
	"errors"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/petri"
)

var fuzzLimits = petri.Limits{MaxFileSize: 1 << 20, MaxElements: 20_000}

// checkAnyInput wants either a fault that lies in the user's files, or a net that survives being written out.
func checkAnyInput(t *testing.T, text string, options Options) {
	options.Limits = fuzzLimits
	loaded, err := Read("f.net", []byte(text), options)
	var net *petri.Net
	if err == nil {
		net, err = loaded.Model.Bind(petri.Binding{})
	}
	if err == nil {
		_, again := load(t, "f.net", flatYAML(net), Options{})
		if len(again.Places) != len(net.Places) || len(again.Transitions) != len(net.Transitions) || len(again.Arcs) != len(net.Arcs) {
			t.Fatalf("the net changed on being written:\n%s", loaded.Model.Source())
		}
		return
	}
	var fault *petri.Error
	if !errors.As(err, &fault) || fault.File != "f.net" && fault.File != "f.def" {
		t.Fatalf("got %#v", err)
	}
	if lines := 1 + strings.Count(text, "\n") + strings.Count(text, "\r"); fault.File == "f.net" &&
		options.Open == nil && fault.Line > lines+strings.Count(text, "&#") {
		t.Fatalf("%v, but there are %d lines", err, lines)
	}
}

func fuzzFiles(f *testing.F, net string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) { checkAnyInput(t, text, Options{Net: net}) })
}

func FuzzPNML(f *testing.F) {
	loaded, net := load(f, "e", everything, Options{})
	fuzzFiles(f, "", fixture(f, "pages.pnml"), fixture(f, "process.pnml"), plainPNML(f, net, loaded.Model.Source()))
}

func FuzzPIPE(f *testing.F) { fuzzFiles(f, "", fixture(f, "classes.xml")) }

func FuzzPNPRO(f *testing.F) {
	project := fixture(f, "workshop.PNPRO")
	fuzzFiles(f, "machines", project, strings.NewReplacer("machines", "timers", "timers", "machines").Replace(project))
}

func FuzzANDL(f *testing.F) { fuzzFiles(f, "", fixture(f, "enzyme.andl")) }

func FuzzNetDef(f *testing.F) {
	f.Add(fixture(f, "line.net"), fixture(f, "line.def"))
	f.Fuzz(func(t *testing.T, net, def string) {
		checkAnyInput(t, net, Options{Open: func(string) ([]byte, error) { return []byte(def), nil }})
	})
}
