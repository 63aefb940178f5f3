package testcases

import (
	"embed"
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/petri"
)

//go:embed cases
var files embed.FS

// Case is a net, a way to run it, and the exact values of its measures.
type Case struct {
	File     string             `json:"net"`
	Args     []string           `json:"args"`   // flags of run, at which each measure is within 2% of its value
	Origin   string             `json:"source"` // where the values come from
	States   int                `json:"states"` // tangible markings; 0 unless the values come from its Markov chain
	Measures map[string]float64 `json:"measures"`
}

// All returns the cases.
func All(tb testing.TB) []Case {
	tb.Helper()
	var cases []Case
	if err := json.Unmarshal(Source(tb, "expected.json"), &cases); err != nil {
		tb.Fatal(err)
	}
	return cases
}

// Read returns the text of a case's file, such as kanban.yaml.
func Read(file string) ([]byte, error) { return files.ReadFile("cases/" + file) }

// Source is Read for a test.
func Source(tb testing.TB, file string) []byte {
	tb.Helper()
	data, err := Read(file)
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// Flag returns the values that Args gives a flag, such as --set.
func (c Case) Flag(name string) (values []string) {
	for i := 0; i < len(c.Args); i += 2 {
		if c.Args[i] == name {
			values = append(values, c.Args[i+1])
		}
	}
	return values
}

// Number returns the value that Args gives a flag, such as --until, or 0 for none.
func (c Case) Number(tb testing.TB, name string) (number float64) {
	tb.Helper()
	for _, text := range c.Flag(name) {
		var err error
		if number, err = strconv.ParseFloat(text, 64); err != nil {
			tb.Fatal(err)
		}
	}
	return number
}

// Name tells the case from the others.
func (c Case) Name() string {
	return strings.Join(append(append([]string{c.File}, c.Flag("--scenario")...), c.Flag("--set")...), ",")
}

// Net returns the case's net, with its scenario and params.
func (c Case) Net(tb testing.TB) *petri.Net {
	tb.Helper()
	return Bind(tb, Source(tb, c.File), c.Binding())
}

// Binding returns the case's scenario and params.
func (c Case) Binding() petri.Binding {
	return petri.Binding{Scenario: strings.Join(c.Flag("--scenario"), ""), Set: c.Flag("--set")}
}

// Net returns the net of a YAML text, with params overridden as name=value.
func Net(tb testing.TB, yaml string, params ...string) *petri.Net {
	tb.Helper()
	return Bind(tb, []byte(yaml), petri.Binding{Set: params})
}

// Bind returns the net of a YAML text under a binding.
func Bind(tb testing.TB, yaml []byte, binding petri.Binding) *petri.Net {
	tb.Helper()
	model, err := petri.Parse("test.yaml", yaml, petri.Limits{})
	if err != nil {
		tb.Fatalf("%v\n%s", err, yaml)
	}
	net, err := model.Bind(binding)
	if err != nil {
		tb.Fatalf("%v\n%s", err, yaml)
	}
	return net
}
