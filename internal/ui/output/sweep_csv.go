package output

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/lossless"
	"github.com/spnsim/spnsim/internal/support/slice"
)

type sweepCSV struct {
	w       io.Writer
	long    bool
	console *Console

	started, holding bool
	held             []*spnsim.Result
	columns          []figure
	known            map[string]bool // the titles of columns
}

var pointColumns = []string{"seed", "until", "warmup", "replications", "stop", "firings"}

func pointCells(r *spnsim.Result) []string {
	return []string{fmt.Sprint(r.Seed), exact(r.Until), exact(r.Warmup), fmt.Sprint(r.Replications), string(r.Stop), fmt.Sprint(r.Firings)}
}

func keyCells(r *spnsim.Result) []string {
	_, values := pointKeys(r)
	return slice.Map(values, func(value string) string {
		if x, err := strconv.ParseFloat(value, 64); err == nil && finite(x) {
			return value // a negative number is no formula
		}
		return lossless.CellText(value)
	})
}

// header returns titles as cells that all differ, since a user may call a measure "seed".
func header(titles ...[]string) []string {
	taken := map[string]bool{}
	return slice.Map(slices.Concat(titles...), func(title string) string {
		for taken[title] {
			title += "_"
		}
		taken[title] = true
		return lossless.CellText(title)
	})
}

func (s *sweepCSV) Add(point *spnsim.Result) error {
	figures := figuresOf(point)
	first := !s.started
	s.started = true
	if s.long {
		var records [][]string
		if names, _ := pointKeys(point); first {
			records = append(records, header(names, figureColumns, pointColumns))
		}
		for _, f := range figures {
			records = append(records, slices.Concat(keyCells(point), f.record(), pointCells(point)))
		}
		return writeCSV(s.w, records...)
	}
	if first && unsettled(figures) {
		s.holding = true
		s.console.Note("the columns may differ between points, so the rows come at the end; --long writes them as they finish")
	}
	grown := s.widen(figures)
	switch {
	case s.holding:
		s.held = append(s.held, point)
		return nil
	case first || grown:
		if !first {
			s.console.Warn("a point has figures that the first lacks, so the CSV has a second header; --long avoids that")
		}
		return writeCSV(s.w, s.wideHeader(point), s.wideRecord(point))
	}
	return writeCSV(s.w, s.wideRecord(point))
}

// widen gives a column to each figure that has none, and reports whether there was one.
func (s *sweepCSV) widen(figures []figure) bool {
	if s.known == nil {
		s.known = map[string]bool{}
	}
	before := len(s.columns)
	for _, f := range figures {
		if !s.known[f.title] {
			s.known[f.title] = true
			s.columns = append(s.columns, f)
		}
	}
	return len(s.columns) > before
}

func (s *sweepCSV) wideHeader(point *spnsim.Result) []string {
	titles, _ := pointKeys(point)
	for _, f := range s.columns {
		titles = append(titles, f.title)
		if f.estimate {
			titles = append(titles, f.title+"_low", f.title+"_high")
		}
	}
	return header(titles, pointColumns)
}

func (s *sweepCSV) wideRecord(point *spnsim.Result) []string {
	cells := map[string][3]string{}
	for _, f := range figuresOf(point) {
		cells[f.title] = [3]string{exact(f.value), exact(f.low), exact(f.high)}
	}
	record := keyCells(point)
	for _, f := range s.columns {
		cell := cells[f.title]
		record = append(record, cell[0])
		if f.estimate {
			record = append(record, cell[1:]...)
		}
	}
	return append(record, pointCells(point)...)
}

func (s *sweepCSV) Close() error {
	if len(s.held) == 0 {
		return nil
	}
	return writeCSV(s.w, append([][]string{s.wideHeader(s.held[0])}, slice.Map(s.held, s.wideRecord)...)...)
}
