package output

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/analysis/series"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/internal/ui/chart"
)

// RunPlots draws a run's transients and distributions or, with neither, its measures.
func RunPlots(r *spnsim.Result) []chart.Figure {
	var plots []chart.Figure
	title := subject(r.Net, r.Scenario) + ": "
	for i := 0; len(r.Transient) > 0 && i < len(r.Transient[0].Measures); i++ {
		var curve chart.Line
		for _, at := range r.Transient {
			extend(&curve, at.Time, measureFigure(at.Measures[i]))
		}
		name := r.Transient[0].Measures[i].Name
		plots = append(plots, chart.Lines{Title: title + name + levelNote(r), XLabel: "time", YLabel: name, Lines: []chart.Line{curve}})
	}
	for _, d := range r.Distributions {
		plots = append(plots, chart.Histogram{
			Title: title + "tokens in " + d.Place, XLabel: "tokens", YLabel: "share of time",
			X: slice.Map(d.Counts, func(c spnsim.TokenCount) float64 { return float64(c.Tokens) }),
			Y: slice.Map(d.Counts, func(c spnsim.TokenCount) float64 { return c.Share }),
		})
	}
	if plots != nil {
		return plots
	}
	bars := slice.Map(headlines(r), func(f figure) chart.Bar { return chart.Bar{Name: f.title, Value: f.value, Low: f.low, High: f.high} })
	return []chart.Figure{chart.Bars{Title: title + "measures" + levelNote(r), Label: "value", Bars: bars}}
}

func levelNote(r *spnsim.Result) string { return " (" + significant(100*r.Level, 6) + "% intervals)" }

// headlines returns a result's measures or, if it has none, its places' means and its throughputs.
func headlines(r *spnsim.Result) []figure {
	if len(r.Measures) > 0 {
		return slice.Map(r.Measures, measureFigure)
	}
	return slices.DeleteFunc(figuresOf(r), func(f figure) bool { return f.kind != "mean" && f.kind != "throughput" })
}

func extend(curve *chart.Line, x float64, f figure) {
	curve.X, curve.Y = append(curve.X, x), append(curve.Y, f.value)
	curve.Low, curve.High = append(curve.Low, f.low), append(curve.High, f.high)
}

// SweepPlots draws each measure against the first param that takes only numbers, with a curve for each setting of the rest.
// Where there is no such param, it draws a bar for each point.
func SweepPlots(points []*spnsim.Result) []chart.Figure {
	if len(points) == 0 {
		return nil
	}
	var titles []string
	figures := map[string]map[*spnsim.Result]figure{}
	for _, point := range points {
		for _, f := range headlines(point) {
			if figures[f.title] == nil {
				titles = append(titles, f.title)
				figures[f.title] = map[*spnsim.Result]figure{}
			}
			figures[f.title][point] = f
		}
	}
	axis := numericAxis(points)
	return slice.Map(titles, func(title string) chart.Figure {
		heading := points[0].Net + ": " + title + levelNote(points[0])
		having := slices.DeleteFunc(slices.Clone(points), func(p *spnsim.Result) bool { return figures[title][p].title != title })
		if axis < 0 {
			return chart.Bars{Title: heading, Label: title, Bars: slice.Map(having, func(p *spnsim.Result) chart.Bar {
				f := figures[title][p]
				return chart.Bar{Name: PointLabel(p), Value: f.value, Low: f.low, High: f.high}
			})}
		}
		lines := sweepLines(having, axis, figures[title])
		lines.Title, lines.YLabel = heading, title
		return lines
	})
}

func paramValue(point *spnsim.Result, axis int) float64 {
	x, err := strconv.ParseFloat(point.Params[axis].Value, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

func numericAxis(points []*spnsim.Result) int {
	for axis := range points[0].Params {
		if !slices.ContainsFunc(points, func(p *spnsim.Result) bool { return !finite(paramValue(p, axis)) }) {
			return axis
		}
	}
	return -1
}

func sweepLines(points []*spnsim.Result, axis int, figures map[*spnsim.Result]figure) chart.Lines {
	lines := chart.Lines{XLabel: points[0].Params[axis].Name, Points: true}
	numbered := map[string]int{}
	for _, point := range points {
		rest := spnsim.Result{Scenario: point.Scenario, Params: slices.Delete(slices.Clone(point.Params), axis, axis+1)}
		name := PointLabel(&rest)
		if _, seen := numbered[name]; !seen {
			numbered[name] = len(lines.Lines)
			lines.Lines = append(lines.Lines, chart.Line{Name: name})
		}
		extend(&lines.Lines[numbered[name]], paramValue(point, axis), figures[point])
	}
	// On a linear axis, steps such as 1, 10, 100, 1000 would crowd most points into a corner.
	xs := slices.Sorted(slices.Values(lines.Lines[0].X))
	lines.LogX = xs[0] > 0 && xs[len(xs)-1] >= 8*xs[(len(xs)-1)/2]
	return lines
}

// ComparisonPlots draws each run's time as a stack of its LPs' mean shares.
func ComparisonPlots(results []*spnsim.Result) []chart.Figure {
	if len(results) == 0 {
		return nil
	}
	plot := chart.Shares{Title: ComparisonSummary(results), Label: "time (ms)", Parts: shareNames, Absolute: true}
	for i, r := range results {
		if i == 0 || r.Scenario != results[i-1].Scenario {
			plot.Groups = append(plot.Groups, chart.Group{Name: r.Scenario})
		}
		group := &plot.Groups[len(plot.Groups)-1]
		group.Stacks = append(group.Stacks, chart.Stack{
			Name: r.Engine.Protocol, Note: "RPE " + fixed(r.Engine.RPE, 2),
			Values: slice.Map(meanShares(r.Engine.PerLP), func(share float64) float64 { return share * secondsOf(r) * 1e3 }),
		})
	}
	return []chart.Figure{plot}
}

// CorrelationPlots draws series beside their analyses.
func CorrelationPlots(all []series.Series, analyses []series.Analysis) []chart.Figure {
	plot := make(chart.Correlograms, len(analyses))
	for i, a := range analyses {
		plot[i] = chart.Correlogram{
			Title: a.Name, Note: fmt.Sprintf("%s, %s", Counted(a.N, "value"), orderName(a)),
			Values: all[i].Values, ACF: a.ACF, PACF: a.PACF,
		}
	}
	return []chart.Figure{plot}
}
