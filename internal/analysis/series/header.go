package series

import (
	"slices"
	"strconv"
	"strings"
)

// findHeader returns the index of the row that names the columns, or -1. Failing
// a known name, it is the fullest row of words above the first row of values.
func findHeader(rows []record, numeric []int, wanted string) int {
	if at := slices.IndexFunc(rows, record.headsTrace); at >= 0 {
		return at
	}
	width := usualWidth(rows, numeric)
	header, fullest := -1, 0
	below := 0 // the line after the header, and after any rows of gaps
	for i, r := range rows {
		if r.heads(wanted, width) {
			return i
		}
		values, words := r.count(numeric)
		settled := header >= 0 && fullest == width
		switch {
		case len(numeric) == 0 && slices.ContainsFunc(r.cells, datum):
			return header
		case values > 0 && words == 0:
			// A title's "Year,2024" is not data if headings follow it.
			if settled || width == 1 || !headingsFollow(rows[i+1:], width) {
				return header
			}
		case values > 0 || len(r.cells) == 1 && r.cells[0] == "":
		case settled && words == 0 && len(numeric) > 0 && r.line == below:
			below++ // a row of data that has gaps for all its numbers
		case settled && r.line == rows[header].line+1 && r.mentionsNumber():
			return header // a first row with a bad cell, such as "about 12"
		case min(len(r.cells), width) >= fullest:
			header, fullest = i, min(len(r.cells), width)
			below = r.line + 1
		}
	}
	return header
}

// count returns how many cells of these ascending columns are values, and how many are words.
func (r record) count(columns []int) (values, words int) {
	for _, column := range columns {
		if column >= len(r.cells) {
			break
		}
		if cell := r.cells[column]; datum(cell) {
			values++
		} else if cell != "" {
			words++
		}
	}
	return values, words
}

func (r record) mentionsNumber() bool {
	return slices.ContainsFunc(strings.Fields(strings.Join(r.cells, " ")), func(word string) bool {
		return datum(word) && !missing(word)
	})
}

// headsTrace reports whether a row is the header of an arrival trace.
func (r record) headsTrace() bool {
	return len(r.find("from")) == 1 && len(r.find("to")) == 1 && len(r.find("delta")) > 0
}

// heads reports whether a row is as wide as the table and names the column that
// will be read. A number that can be a column's position is no name.
func (r record) heads(wanted string, width int) bool {
	if len(r.cells) < width {
		return false
	}
	if wanted == "" {
		return len(r.find("delta"))+len(r.find("value")) > 0
	}
	position, err := strconv.Atoi(wanted)
	return len(r.find(wanted)) > 0 && (err != nil || position > width && width > 1)
}

// headingsFollow reports whether one of the next few rows is all words.
func headingsFollow(rows []record, width int) bool {
	for i, r := range rows[:min(len(rows), 4)] {
		if len(r.cells) >= width && i < len(rows)-1 && !slices.ContainsFunc(r.cells, func(c string) bool { return c == "" || datum(c) }) {
			return true
		}
	}
	return false
}
