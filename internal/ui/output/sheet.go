package output

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/internal/ui/chart"
)

// Sheet is a table with its numbers rounded as on the terminal, for a page to lay out.
type Sheet struct {
	Title   string     `json:"title"`
	Columns []string   `json:"columns"`
	Keys    int        `json:"keys"` // the first so many columns name a row, and the others are numbers
	Rows    [][]string `json:"rows"`
}

func (t *table) sheet(title string) Sheet {
	return Sheet{Title: title, Columns: slice.Map(t.columns, func(c column) string { return c.title }), Keys: t.keys, Rows: t.rows}
}

// MeasureSheet lists a run's measures with their intervals.
func MeasureSheet(r *spnsim.Result) Sheet { return measureTable(r).sheet("Measures") }

// RunSheets returns those of a run's tables that have rows.
func RunSheets(r *spnsim.Result) []Sheet {
	return slices.DeleteFunc([]Sheet{
		MeasureSheet(r), quantileTable(r).sheet("Quantiles"), transientTable(r).sheet("Measures over time"),
		distributionTable(r).sheet("Tokens"), placeTable(r).sheet("Places"), transitionTable(r).sheet("Transitions"),
	}, func(s Sheet) bool { return len(s.Rows) == 0 })
}

// ComparisonSummary says what the runs of a comparison have in common.
func ComparisonSummary(results []*spnsim.Result) string {
	return strings.TrimSpace(comparisonHeading(results))
}

// CostSheet lists the time and the wasted work of each run of a comparison, with a key to its columns.
func CostSheet(results []*spnsim.Result) (sheet Sheet, key string) {
	return costTable(results).sheet("Each run"), comparisonKey(results, true)
}

// PointSheet has a row for each figure of each point of a sweep, or of each scenario of a comparison.
func PointSheet(points []*spnsim.Result) Sheet {
	keys, _ := pointKeys(points[0])
	t := newTable(append(keys, "measure"), intervalTitles(points[0].Level)...)
	for _, point := range points {
		_, values := pointKeys(point)
		for _, f := range figuresOf(point) {
			t.add(slices.Concat(values, []string{f.title}, intervalCells(f.value, f.low, f.high))...)
			clear(values)
		}
	}
	return t.sheet("Measures")
}

// SharePlot draws how the LPs of some runs spent their time: each LP where there are few, and else their mean.
func SharePlot(title string, results []*spnsim.Result) chart.Figure {
	plot := chart.Shares{Title: title, Label: "share of the LP's time", Parts: shareNames}
	for _, r := range results {
		group := chart.Group{Name: r.Engine.Protocol}
		if lps := r.Engine.PerLP; len(lps) > 2*fewLPs {
			group.Stacks = []chart.Stack{{Name: fmt.Sprintf("mean of %d LPs", len(lps)),
				Note: Counted(r.Engine.Rollbacks, "rollback"), Values: meanShares(lps)}}
		} else {
			for i, lp := range lps {
				group.Stacks = append(group.Stacks,
					chart.Stack{Name: fmt.Sprint("LP ", i), Note: Counted(lp.Rollbacks, "rollback"), Values: shareList(lp.Share)})
			}
		}
		plot.Groups = append(plot.Groups, group)
	}
	return plot
}
