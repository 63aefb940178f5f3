package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/ui/chart"
	"github.com/spnsim/spnsim/internal/ui/output"
	"github.com/spnsim/spnsim/petri"
)

// Origin is where results came from.
type Origin struct {
	Model   *petri.Model
	Binding petri.Binding // each result adds its own scenario and params
	Command []string      // its words
	Version string
}

// Writer writes one kind of report, on at least one result.
type Writer func(w io.Writer, origin Origin, results []*spnsim.Result) error

// Run reports on one run, or on its replications.
func Run(w io.Writer, origin Origin, results []*spnsim.Result) error {
	r := results[0]
	p := newPage("Run", output.RunSummary(r), origin, results)
	p.Facts = append(p.Facts, fact{"Digest", fmt.Sprintf("%016x", r.Digest)})
	sheets := output.RunSheets(r)
	measures := p.section("Results", "")
	first := min(len(sheets), 1)
	measures.addSheets(sheets[:first]...)
	measures.addPlots(runPlots(r)...)
	measures.addSheets(sheets[first:]...)
	engine := p.section("Engine", output.EngineSummary(r))
	if r.Engine.LPs > 1 {
		engine.addPlots(output.SharePlot("Where each LP's time went", results))
	}
	return p.write(w)
}

// ownScales is the most measures that get an axis each. More are mostly a family, which shares its unit.
const ownScales = 6

func runPlots(r *spnsim.Result) []chart.Figure {
	plots := output.RunPlots(r)
	together, ok := plots[0].(chart.Bars)
	if !ok || len(together.Bars) > ownScales {
		return plots
	}
	var panels chart.Panels
	for _, bar := range together.Bars {
		panels = append(panels, chart.Bars{Title: together.Title, Label: "value", Bars: []chart.Bar{bar}})
		together.Title = ""
	}
	return []chart.Figure{panels}
}

// Comparison reports on protocols side by side, with the stacked bars of the PADOC paper.
func Comparison(w io.Writer, origin Origin, results []*spnsim.Result) error {
	p := newPage("Comparison", output.ComparisonSummary(results), origin, results)
	sheet, key := output.CostSheet(results)
	costs := p.section("Time and wasted work", key)
	costs.addPlots(output.ComparisonPlots(results)...)
	costs.addSheets(sheet)

	shares := p.section("Where each LP's time went", "")
	var scenarios []*spnsim.Result
	for rest := results; len(rest) > 0; {
		scenario, digest := rest[0].Scenario, "Digest"
		end := slices.IndexFunc(rest, func(r *spnsim.Result) bool { return r.Scenario != scenario })
		if end < 0 {
			end = len(rest)
		}
		title := rest[0].Net
		if scenario != "" {
			title, digest = "Scenario "+scenario, "Digest of "+scenario
		}
		shares.addPlots(output.SharePlot(title, rest[:end]))
		p.Facts = append(p.Facts, fact{digest, fmt.Sprintf("%016x", rest[0].Digest)})
		scenarios = append(scenarios, rest[0])
		rest = rest[end:]
	}
	p.section("Measures", "Every protocol that ran to the end committed the same firings, so these hold for all.").
		addSheets(output.PointSheet(scenarios))
	return p.write(w)
}

// Sweep reports on the points of a sweep.
func Sweep(w io.Writer, origin Origin, points []*spnsim.Result) error {
	summary := output.Count(len(points)) + " points, all from one seed"
	if len(points) == 1 {
		summary = "1 point"
	}
	p := newPage("Sweep", summary, origin, points)
	results := p.section("Results", "")
	results.addPlots(output.SweepPlots(points)...)
	results.addSheets(output.PointSheet(points))
	return p.write(w)
}
