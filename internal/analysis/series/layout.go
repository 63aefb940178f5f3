package series

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// layout says where the numbers are in a file.
type layout struct {
	title    []record // the rows above the header
	header   record   // empty if there is none
	data     []record // the first rows below it
	numeric  []int    // the columns that hold mostly numbers
	width    int
	column   int
	from, to int // the columns that name a channel in an arrival trace, or -1
}

func (l *layout) isTrace() bool { return l.from >= 0 }

// survey finds the header, and the column that is asked for.
func (s input) survey(selection Selection) (*layout, error) {
	rows := s.sample()
	if len(rows) == 0 {
		return nil, s.noNumbers()
	}
	l := &layout{data: rows, numeric: numericColumns(rows), from: -1, to: -1}
	if !slices.ContainsFunc(l.numeric, func(column int) bool { return !l.countsRows(column) }) {
		l.numeric = append(l.numeric, s.lateColumns(rows)...)
		slices.Sort(l.numeric)
	}
	if at := findHeader(rows, l.numeric, selection.Column); at >= 0 {
		l.title, l.header, l.data = rows[:at], rows[at], rows[at+1:]
		// NumPy writes its header as a comment.
		if name, ok := strings.CutPrefix(l.header.cells[0], "# "); ok {
			l.header.cells[0] = name
		} else if name == "#" && s.separator == ' ' {
			l.header.cells = l.header.cells[1:]
		}
	}
	l.width = max(len(l.header.cells), usualWidth(l.data, l.numeric))
	if s.separator == ',' && len(l.header.cells) > 0 && l.width > len(l.header.cells) {
		l.width = len(l.header.cells) // the extra cells may be halves of numbers
	}
	l.numeric = slices.DeleteFunc(l.numeric, func(column int) bool { return column >= l.width })
	if l.header.headsTrace() {
		l.from, l.to = l.header.find("from")[0], l.header.find("to")[0]
	}
	if len(l.data) == 0 {
		return nil, s.noNumbers()
	}
	var err error
	if selection.Column != "" {
		l.column, err = s.namedColumn(l, selection.Column)
	} else {
		l.column, err = s.evidentColumn(l)
	}
	return l, err
}

// noNumbers explains why a file gave no values.
func (s input) noNumbers() error {
	for _, err := range s.records() {
		if err != nil {
			return err
		}
	}
	return s.fault(0, "give an arrival trace, or a CSV file with a column of numbers", "the file holds no numbers")
}

// numericColumns returns the columns in which at least half of the later rows'
// cells are values.
func numericColumns(rows []record) []int {
	var balance []int
	var seen []bool
	for _, r := range rows[len(rows)/2:] {
		for i, cell := range r.cells {
			if i == len(balance) {
				balance, seen = append(balance, 0), append(seen, false)
			}
			if parseNumber(cell).valid() {
				balance[i]++
				seen[i] = true
			} else if cell != "" && !missing(cell) {
				balance[i]--
			}
		}
	}
	var columns []int
	for i, b := range balance {
		if seen[i] && b >= 0 {
			columns = append(columns, i)
		}
	}
	return columns
}

// lateColumns returns the columns that have only gaps where numericColumns looks, and a number elsewhere in the file.
func (s input) lateColumns(rows []record) (columns []int) {
	settled := map[int]bool{}
	for _, r := range rows[len(rows)/2:] {
		for column, cell := range r.cells {
			settled[column] = settled[column] || !isGap(cell)
		}
	}
	for r, err := range s.records() {
		if err != nil {
			break // it is met again on the full pass
		}
		for column, cell := range r.cells {
			if !settled[column] && r.line > rows[0].line && r.width == rows[len(rows)-1].width && parseNumber(cell).valid() {
				settled[column] = true
				columns = append(columns, column)
			}
		}
	}
	return columns
}

// usualWidth returns how many cells most rows have. Empty ones at the end count if they are gaps in a column of numbers.
func usualWidth(rows []record, numeric []int) int {
	counts := map[int]int{}
	usual := 0
	for _, r := range rows {
		width := len(r.cells)
		if len(numeric) > 0 {
			width = max(width, min(r.width, numeric[len(numeric)-1]+1))
		}
		counts[width]++
		if counts[width] > counts[usual] {
			usual = width
		}
	}
	return usual
}

// find returns the columns with this name: those spelt exactly so, or failing
// that, in any letter case.
func (r record) find(name string) []int {
	var same, alike []int
	for i, cell := range r.cells {
		switch {
		case name == "":
		case cell == name:
			same = append(same, i)
		case strings.EqualFold(cell, name):
			alike = append(alike, i)
		}
	}
	if len(same) > 0 {
		return same
	}
	return alike
}

func (s input) namedColumn(l *layout, name string) (int, error) {
	name = strings.TrimSpace(name)
	found := l.header.find(name)
	if len(found) == 1 {
		return found[0], nil
	}
	if len(found) > 1 {
		return 0, s.fault(l.header.line, option.Textf("choose one by its number, as in %v %d", option.Column, found[0]+1),
			"%d columns are named %s", len(found), phrase.Quote(name))
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= l.width {
		return n - 1, nil
	}
	if len(l.header.cells) == 0 {
		return 0, s.fault(0, option.Textf("give %v a number from 1 to %d", option.Column, l.width),
			"there is no column %s, and the file has no header", phrase.Quote(name))
	}
	return 0, s.fault(l.header.line, giveOneOf(option.Column, l.header.cells), "there is no column %s", phrase.Quote(name))
}

// evidentColumn returns the column to read when the user named none.
func (s input) evidentColumn(l *layout) (int, error) {
	for _, name := range []string{"delta", "value"} {
		if len(l.header.find(name)) > 0 {
			return s.namedColumn(l, name)
		}
	}
	if l.width == 1 {
		return 0, nil
	}
	candidates := slices.DeleteFunc(slices.Clone(l.numeric), l.countsRows)
	if len(candidates) == 0 {
		candidates = l.numeric
	}
	switch len(candidates) {
	case 0:
		return 0, s.fault(l.data[0].line, option.Textf("choose a column with %v to see what is wrong with it", option.Column),
			"no column holds numbers")
	case 1:
		return candidates[0], nil
	}
	var names []string
	for _, column := range candidates {
		name := l.header.cell(column)
		if name == "" {
			name = strconv.Itoa(column + 1)
		}
		names = append(names, name)
	}
	return 0, s.fault(l.header.line, giveOneOf(option.Column, names), "%d columns hold numbers", len(names))
}

// countsRows reports whether a column goes up by 1 from each row to the next.
func (l *layout) countsRows(column int) bool {
	var steps, previous int
	for i, r := range l.data {
		n := parseWhole(r.cell(column))
		if i > 0 && n > 0 && n == previous+1 {
			steps++
		}
		previous = n
	}
	// A row or two may be spoilt, or be a total.
	return steps >= 2 && steps >= (len(l.data)-1)*9/10
}

// name returns what to call the chosen column.
func (l *layout) name() string {
	if name := l.header.cell(l.column); name != "" {
		return name
	}
	return fmt.Sprintf("column %d", l.column+1)
}

func giveOneOf(name option.Name, values []string) option.Text {
	return option.Textf("give %v one of %s", name, phrase.List(slice.Map(values, phrase.Quote), 12))
}
