package format_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/petri"
)

// publicNets returns the folder of other people's files, which cannot be part of the project.
// Its MANIFEST.tsv has the columns file, places, transitions, arcs, initial_tokens and features.
func publicNets(t *testing.T) string {
	folder := os.Getenv("SPNSIM_PUBLIC_NETS")
	if folder == "" {
		t.Skip("SPNSIM_PUBLIC_NETS is not set")
	}
	return folder
}

// refusedPublicNets gives the reason for each uncoloured file that does not open.
var refusedPublicNets = map[string]string{
	"SIR_generalFN.net":               "external function",
	"SIR_generalFN.def":               "external function",
	"simpleNetOneActivity_v0.2.pnml":  "memory policy",
	"ToolPresentationQEST.PNPRO":      "free-form density",
	"readers-writers.pnpro":           "LoadOptions.Set = K=",
	"stochastic_running_example.pnml": "preselection, a memory policy",
	"C12.def":                         "coloured",
}

// remedies opens those of them whose refusal names an option.
var remedies = map[string]spnsim.LoadOptions{
	"readers-writers.pnpro":           {Set: map[string]string{"K": "5"}},
	"stochastic_running_example.pnml": {Dialect: "pm4py:preselect"},
}

func TestPublicNetsOpenAndRun(t *testing.T) {
	folder := publicNets(t)
	manifest, err := os.ReadFile(filepath.Join(folder, "MANIFEST.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(manifest)))
	reader.Comma, reader.LazyQuotes = '\t', true
	rows, err := reader.ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("the manifest has %d rows: %v", len(rows), err)
	}
	for _, row := range rows[1:] {
		column := map[string]string{}
		for i, name := range rows[0] {
			column[name] = row[i]
		}
		t.Run(column["file"], func(t *testing.T) { checkPublicNet(t, filepath.Join(folder, column["file"]), column) })
	}
}

func checkPublicNet(t *testing.T, file string, column map[string]string) {
	reason := refusedPublicNets[filepath.Base(file)]
	coloured := strings.Contains(column["features"], "COLOURED") && !strings.Contains(column["features"], "not the first")
	if coloured && column["dialect"] != "pipe" {
		reason = "coloured"
	}
	model, err := spnsim.Load(file, spnsim.LoadOptions{})
	if reason != "" {
		if err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want a refusal that says %q", err, reason)
		}
		if options, ok := remedies[filepath.Base(file)]; ok {
			if model, err = spnsim.Load(file, options); err == nil {
				_, err = spnsim.Run(t.Context(), model, spnsim.Options{Firings: 2000})
			}
			if err != nil {
				t.Error(err)
			}
		}
		return
	} else if err != nil {
		t.Fatal(err)
	}
	net, err := model.Petri().Bind(petri.Binding{})
	if err != nil {
		t.Fatal(err)
	}
	tokens := 0
	for _, p := range net.Places {
		tokens += int(p.Tokens)
	}
	for name, got := range map[string]int{"places": len(net.Places), "transitions": len(net.Transitions),
		"arcs": len(net.Arcs), "initial_tokens": tokens} {
		unfolded := coloured && name == "places"
		if want := column[name]; want != "-" && want != fmt.Sprint(got) && !unfolded {
			t.Errorf("%d %s, want %s", got, name, want)
		}
	}
	if _, err := spnsim.Run(t.Context(), model, spnsim.Options{Firings: 2000}); err != nil {
		t.Error(err)
	}
}

func TestPublicFigures(t *testing.T) {
	for _, c := range []struct {
		file    string
		options spnsim.Options
		states  int
		want    float64
	}{
		{"flexible-manufacturing.PNPRO", spnsim.Options{Set: map[string]string{"N": "3"},
			Measures: []string{"m=prob(#M3on > 0 and #M3go == 0)"}, Until: new(2e6)}, 675, 0.0922604},
		{"philosophers.4.PNPRO", spnsim.Options{Measures: []string{"m=first(deadlock)"}, Until: new(1e4), Replications: 20_000}, 34, 5.44554},
	} {
		model, err := spnsim.Load(filepath.Join(publicNets(t), "pnpro", c.file), spnsim.LoadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		exact, err := spnsim.Solve(t.Context(), model, c.options)
		if err != nil {
			t.Fatal(err)
		}
		if got := exact.Measures[0].Value; exact.States != c.states || math.Abs(got/c.want-1) > 1e-6 {
			t.Errorf("%s: solved as %g with %d states, want %g with %d", c.file, got, exact.States, c.want, c.states)
		}
		c.options.Level = 0.999
		result, err := spnsim.Run(t.Context(), model, c.options)
		if err != nil {
			t.Fatal(err)
		}
		m := result.Measures[0]
		t.Logf("%s: solve %g, run %g in [%g, %g]", c.file, exact.Measures[0].Value, m.Value, m.Low, m.High)
		if covered := m.Low <= c.want && c.want <= m.High; !covered || m.High-m.Low > 0.1*c.want {
			t.Errorf("%s: the run's interval is [%g, %g], want a narrow one around %g", c.file, m.Low, m.High, c.want)
		}
	}
}
