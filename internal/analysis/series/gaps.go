package series

import (
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// maxSigns is how many ways of writing a gap a note names.
const maxSigns = 12

// gap stands for a value that is missing.
var gap = number{math.NaN(), math.NaN()}

// isGap reports whether a cell is empty, or is a sign of no value. An infinity is a value, though a bad one.
func isGap(cell string) bool {
	switch strings.ToLower(strings.TrimLeft(cell, "+-–—")) {
	case "", "na", "<na>", "n/a", "n.a.", "nan", "nan(ind)", "1.#ind", "1.#qnan", "null", `\n`, "none", "nil", "?", ".", "..", "...", "…",
		"#n/a", "#n/a n/a", "#na", "#nv", "#n/b", "#n/d", "#div/0!", "#value!", "#num!", "#ref!", "#null!":
		return true
	}
	return false
}

// endsInGap reports whether a row has several cells, of which the last has no value.
func (r record) endsInGap() bool { return r.width > 1 && isGap(r.cell(r.width-1)) }

// takeBlankRows deals with the blank rows above r. In a table of several columns, a gap is
// never written as an empty line, but a gap in every column is a row of bare separators.
func (c *collector) takeBlankRows(r record) {
	blank := r.bareRows
	if c.width == 1 {
		blank += r.emptyLines
	}
	s := c.channels[channel{}]
	if blank == 0 || c.isTrace() || s == nil || len(s.numbers) == 0 || c.blankRows == "skip" {
		return
	}
	first := r.line - r.bareRows - r.emptyLines
	if c.blankRows == "" && s.guessed == 0 && c.blanksAreSpacing() {
		c.note(first, "blank rows, from this one on, are skipped; if they are missing values, give %v", option.BlankRows.Set("gap"))
		c.blankRows = "skip"
		return
	}
	if c.blankRows == "" && s.guessed == 0 {
		s.guessed = len(s.numbers)
		s.guessedLine = first
	}
	for range blank {
		s.countGap(first)
	}
}

// blanksAreSpacing reports whether the layout shows that a blank row is no gap: the file is
// evenly spaced, or a gap would have kept its row's number, date or label.
func (l *layout) blanksAreSpacing() bool {
	if l.width > 1 && l.column > 0 && (!slices.Contains(l.numeric, 0) || l.countsRows(0)) {
		return true
	}
	return len(l.data) > 2 && !slices.ContainsFunc(l.data[1:], func(r record) bool {
		return r.bareRows+r.emptyLines != max(1, l.data[1].bareRows+l.data[1].emptyLines)
	})
}

// trusts reports whether the cell that a short row lacks is a gap. The row might be a
// remark, and between spaces any of its cells might be the one that is missing.
func (c *collector) trusts(r record) bool {
	if c.separator == ' ' {
		return r.width >= c.width && c.width <= 2
	}
	return r.width > c.column || datum(r.cells[0])
}

// addGap takes a row that has no value in the chosen column.
func (c *collector) addGap(s *cells, r record) {
	cell := r.cell(c.column)
	if cell == "" && len(s.numbers) > 0 && s.short == 0 && !c.trusts(r) {
		s.short = r.line
	}
	if sign := phrase.Quote(cell); cell != "" && len(s.signs) < maxSigns && !slices.Contains(s.signs, sign) {
		s.signs = append(s.signs, sign)
	}
	s.countGap(r.line)
}

func (s *cells) countGap(line int) {
	switch {
	case len(s.numbers) == 0:
		s.leading++
		return
	case s.trailing == 0:
		s.trailingLine = line
	}
	s.trailing++
}

// noteGaps tells of the gaps before, among and after a series' values.
func (c *collector) noteGaps(name string, s *cells) {
	switch {
	case len(s.numbers) == 0:
		c.note(0, "%s has no values, and is left out", phrase.Quote(name))
	case s.leading > 0:
		c.note(0, "%s starts after %s with no value", phrase.Quote(name), phrase.Count(s.leading, "row"))
	}
	if len(s.signs) > 0 {
		c.note(0, "in %s, these are read as missing values: %s", phrase.Quote(name), phrase.List(s.signs, maxSigns))
	}
	if s.trailing > 0 {
		c.note(s.trailingLine, "%s ends here, where its forecast starts: it is followed by %s with no value",
			phrase.Quote(name), phrase.Count(s.trailing, "row"))
	}
}

// warnings tells of blank rows among the values that were taken for gaps without the user's word.
func (c *collector) warnings(s *cells) []string {
	if s.guessed == 0 || s.guessed == len(s.numbers) {
		return nil
	}
	remedy := option.Textf("give %v if they are only spacing, or %v to confirm", option.BlankRows.Set("skip"), option.BlankRows.Set("gap"))
	return []string{c.fault(s.guessedLine, remedy, "blank rows, from this one on, are read as missing values").Error()}
}
