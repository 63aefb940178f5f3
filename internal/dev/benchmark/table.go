package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// samples holds a job's sample from each round.
type samples []sample

func (s samples) of(value func(sample) float64) (f figure) {
	for _, one := range s {
		f = append(f, value(one))
	}
	return f
}

func (s samples) seconds() figure { return s.of(func(s sample) float64 { return s.Seconds }) }

func (s samples) loading() figure { return s.of(func(s sample) float64 { return s.LoadSeconds }) }

func (s samples) mebibytes() figure {
	return s.of(func(s sample) float64 { return float64(s.PeakBytes) / (1 << 20) })
}

// nanoseconds is for each firing.
func (s samples) nanoseconds() figure {
	return s.of(func(s sample) float64 { return 1e9 * s.Seconds / float64(s.Firings) })
}

// lps says how many LPs ran, and in how many rounds they were given up.
func (s samples) lps() string {
	text := strconv.Itoa(s[0].LPs)
	kept := slices.DeleteFunc(slices.Clone(s), func(s sample) bool { return s.FellBack })
	if len(kept) < len(s) {
		text += fmt.Sprintf(", then 1 in %d of %d rounds", len(s)-len(kept), len(s))
	}
	return text
}

// figure holds one value from each round.
type figure []float64

// with combines two figures round by round.
func (f figure) with(o figure, combine func(a, b float64) float64) (combined figure) {
	for i := range f {
		combined = append(combined, combine(f[i], o[i]))
	}
	return combined
}

func (f figure) over(o figure) figure { return f.with(o, func(a, b float64) float64 { return a / b }) }

func (f figure) median() float64 {
	sorted := slices.Sorted(slices.Values(f))
	return (sorted[(len(f)-1)/2] + sorted[len(f)/2]) / 2
}

// brief gives the median alone.
func (f figure) brief() string { return number(f.median()) }

// String gives the median, with the least and the greatest.
func (f figure) String() string {
	if len(f) == 1 {
		return f.brief()
	}
	return fmt.Sprintf("%s (%s to %s)", f.brief(), number(slices.Min(f)), number(slices.Max(f)))
}

func number(x float64) string {
	switch size := math.Abs(x); {
	case size >= 100 || size == 0:
		return fmt.Sprintf("%.0f", x)
	case size >= 10:
		return fmt.Sprintf("%.1f", x)
	case size >= 0.1:
		return fmt.Sprintf("%.2f", x)
	}
	return fmt.Sprintf("%.2g", x)
}

// table is a header, and then rows.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

func (t table) String() string {
	var text strings.Builder
	for i, row := range t {
		text.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			text.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	return text.String()
}
