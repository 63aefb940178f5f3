package stats

import (
	"math"

	"github.com/spnsim/spnsim/internal/support/lossless"
)

// Groups sums up rows of independent observations in bounded memory: row i goes to group i mod Limit.
// Up to Limit rows, its intervals are exactly Student's.
type Groups struct {
	Limit   int               `json:"limit"`
	Rows    int               `json:"rows"`
	Sums    []lossless.Floats `json:"sums"`    // by group and column
	Missing [][]int           `json:"missing"` // likewise; nil for a group that misses nothing
}

// NewGroups keeps as many groups as suit that many columns in all.
func NewGroups(columns int) Groups { return Groups{Limit: min(max(1<<20/max(columns, 1), 32), 1024)} }

// Add takes a row. In an optional column, NaN is a missing observation.
func (g *Groups) Add(row []float64, optional []bool) {
	j := g.Rows % g.Limit
	g.Rows++
	if j == len(g.Sums) {
		g.Sums, g.Missing = append(g.Sums, make([]float64, len(row))), append(g.Missing, nil)
	}
	for c, value := range row {
		if !optional[c] || !math.IsNaN(value) {
			g.Sums[j][c] += value
			continue
		}
		if g.Missing[j] == nil {
			g.Missing[j] = make([]int, len(row))
		}
		g.Missing[j][c]++
	}
}

// Fits reports whether groups from elsewhere are whole, with so many rows and columns.
func (g *Groups) Fits(rows, columns int) bool {
	fits := g.Limit > 0 && g.Rows == rows && len(g.Sums) == min(g.Rows, g.Limit) && len(g.Missing) == len(g.Sums)
	for j := 0; fits && j < len(g.Sums); j++ {
		fits = len(g.Sums[j]) == columns && (g.Missing[j] == nil || len(g.Missing[j]) == columns)
	}
	return fits
}

func (g *Groups) size(group int) int { return (g.Rows - group + g.Limit - 1) / g.Limit }

// Weights returns each group's share of the rows.
func (g *Groups) Weights() []float64 {
	weights := make([]float64, len(g.Sums))
	for j := range weights {
		weights[j] = float64(g.size(j)) / float64(g.Rows)
	}
	return weights
}

// Part returns the sum and the number of a group's observations in a column.
func (g *Groups) Part(group, column int) (sum float64, count int) {
	count = g.size(group)
	if missing := g.Missing[group]; missing != nil {
		count -= missing[column]
	}
	return g.Sums[group][column], count
}

// Total returns the sum and the number of all observations in a column.
func (g *Groups) Total(column int) (sum float64, count int) {
	for j := range g.Sums {
		s, n := g.Part(j, column)
		sum, count = sum+s, count+n
	}
	return sum, count
}
