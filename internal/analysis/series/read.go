package series

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/internal/support/textfile"
)

// MaxSize is the size of the largest file that is read: some 7 million arrivals.
const MaxSize = 512 << 20

// Series is a column of numbers, or one channel's part of it.
type Series struct {
	Name   string    // "0:1" for a channel's deltas, otherwise with the column's name
	Values []float64 // NaN is a gap, which is never first or last
	// Warnings tell of a doubt about the reading that bears on the figures.
	Warnings []string
}

// Selection says what to read. Any may be empty.
type Selection struct {
	Column  string // a heading in any letter case, or a number from 1
	Channel string // FROM:TO
	Decimal string // "point" or "comma", for numbers such as 1,234
	// BlankRows is "gap" or "skip", for blank rows among the values.
	BlankRows string
}

// Read returns one series for each channel of an arrival trace, in the order of
// their LPs, or the one series of any other CSV file. The notes tell the user
// what was left out or assumed. Errors hold a *petri.Error.
func Read(file string, data []byte, selection Selection) (series []Series, notes []string, err error) {
	text, err := decode(file, data)
	if err != nil {
		return nil, nil, err
	}
	c := collector{channels: map[channel]*cells{}, blankRows: selection.BlankRows}
	c.mark, err = statedMark(selection.Decimal)
	if err != nil {
		return nil, nil, err
	}
	c.input, err = open(file, text, selection.Column != "", c.mark)
	if err != nil {
		return nil, nil, err
	}
	c.layout, err = c.survey(selection)
	if err != nil {
		return nil, nil, err
	}
	if err := c.choose(selection); err != nil {
		return nil, nil, err
	}
	if err := c.collect(); err != nil {
		return nil, nil, err
	}
	series, err = c.finish()
	return series, c.notes, err
}

func decode(file string, data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", input{file: file}.fault(0, "split it, or trace a shorter run",
			"the file is larger than the limit of %d MiB", MaxSize>>20)
	}
	text, err := textfile.Decode(data)
	return text, source.InFile(file, err)
}

// collector gathers the chosen column, row by row.
type collector struct {
	input
	*layout
	only      *channel // the one to keep, or nil for all
	mark      rune     // the decimal mark that the user stated, or 0
	blankRows string   // "gap" or "skip", once the user or the layout has settled it
	evidence  evidence
	channels  map[channel]*cells
	notes     []string
}

// cells is what has been read of one series.
type cells struct {
	numbers []number
	rows    int
	signs   []string // the ways in which gaps are written, quoted

	leading                int // gaps before the first value
	trailing, trailingLine int // gaps since the latest value, and the line of the first
	guessed, guessedLine   int // the index and line of the first blank row that was taken for a gap, or 0
	short                  int // the line of a row among the trailing gaps that cannot be trusted to be one
}

func (c *collector) note(line int, format string, args ...any) {
	c.notes = append(c.notes, c.fault(line, "", format, args...).Error())
}

// choose takes the channel that is asked for, and notes what the layout assumes.
func (c *collector) choose(selection Selection) error {
	if len(c.title) > 0 {
		c.note(c.header.line, "this line is read as the header, and what is above it, from %s, as a title",
			phrase.Quote(strings.Join(c.title[0].cells, " ")))
	}
	if selection.Column == "" && !c.isTrace() && (len(c.numeric) > 1 || c.width > 1 && c.countsRows(c.column)) {
		c.note(0, "reading %s; choose another column with %v", phrase.Quote(c.name()), option.Column)
	}
	if selection.Channel == "" {
		return nil
	}
	from, to, _ := strings.Cut(selection.Channel, ":")
	only, ok := parseChannel(from, to)
	if !ok {
		return input{}.fault(0, "give two LP numbers, such as 0:1", "%v %s is not FROM:TO", option.Channel, phrase.Quote(selection.Channel))
	}
	if !c.isTrace() {
		return c.fault(c.header.line, option.Textf("leave %v out", option.Channel),
			"only an arrival trace has channels, and the columns from, to and delta are not all here")
	}
	c.only = &only
	return nil
}

func (c *collector) collect() error {
	for r, err := range c.records() {
		if err != nil {
			return err
		}
		if r.line <= c.header.line {
			continue
		}
		c.takeBlankRows(r)
		if len(r.cells) > c.width {
			return c.fault(r.line, "put quotes round a cell that holds the separator, or give every column a heading",
				"the row has %d cells, ending in %s, where the table has %d", len(r.cells), phrase.Quote(r.cells[len(r.cells)-1]), c.width)
		}
		if c.column > 0 && isTotal(r.cells[0]) {
			c.note(r.line, "the row %s is a summary, and is left out", phrase.Quote(r.cells[0]))
			continue
		}
		if err := c.add(r); err != nil {
			return err
		}
	}
	return nil
}

// isTotal reports whether a row's label marks it as a sum of the rows above.
func isTotal(label string) bool {
	switch strings.ToLower(strings.TrimSuffix(label, ":")) {
	case "total", "totals", "subtotal", "grand total", "sum", "average":
		return true
	}
	return false
}

func (c *collector) add(r record) error {
	var key channel
	if c.isTrace() {
		var ok bool
		key, ok = parseChannel(r.cell(c.from), r.cell(c.to))
		if !ok {
			return c.fault(r.line, "correct the row, or remove it", "from and to must be LP numbers, and are %s and %s",
				phrase.Quote(r.cell(c.from)), phrase.Quote(r.cell(c.to)))
		}
	}
	s := c.channels[key]
	if s == nil {
		s = &cells{}
		c.channels[key] = s
	}
	if c.only != nil && key != *c.only {
		return nil
	}
	s.rows++
	cell := r.cell(c.column)
	// R and pandas save a channel's empty first delta as NA or NaN.
	if c.isTrace() && s.rows == 1 && (cell == "" || missing(cell)) {
		return nil
	}
	if isGap(cell) {
		c.addGap(s, r)
		return nil
	}
	if s.short > 0 {
		return c.fault(s.short, "write NA for each value that is missing, or remove the row", "the row has too few cells")
	}
	n := parseNumber(cell)
	if !n.valid() {
		return c.fault(r.line, "write a plain number such as -1.5 or 2e-3, or NA for a value that is missing",
			"%s in %s is not a finite number", phrase.Quote(cell), phrase.Quote(c.name()))
	}
	if c.mark != 0 && math.IsNaN(n.with(c.mark)) {
		return c.fault(r.line, option.Textf("correct the cell, or leave %v out", option.Decimal),
			"%s does not have the decimal mark %q", phrase.Quote(cell), c.mark)
	}
	c.evidence.note(r.line, cell, n)
	for ; s.trailing > 0; s.trailing-- {
		s.numbers = append(s.numbers, gap)
	}
	s.numbers = append(s.numbers, n)
	return nil
}

func (c *collector) finish() ([]Series, error) {
	mark, err := c.decimalMark()
	if err != nil {
		return nil, err
	}
	keys := slices.SortedFunc(maps.Keys(c.channels), channel.compare)
	if c.only != nil {
		if c.channels[*c.only] == nil {
			names := slice.Map(keys, channel.String)
			return nil, c.fault(0, giveOneOf(option.Channel, names), "the trace has no channel %v", *c.only)
		}
		keys = []channel{*c.only}
	}
	var all []Series
	for _, key := range keys {
		name := c.seriesName(key)
		s := c.channels[key]
		c.noteGaps(name, s)
		if len(s.numbers) == 0 {
			continue
		}
		values := slice.Map(s.numbers, func(n number) float64 { return n.with(mark) })
		all = append(all, Series{name, values, c.warnings(s)})
	}
	if len(all) == 0 && c.isTrace() {
		return nil, c.fault(0, "trace a longer run: a delta takes two messages on one channel", "%s has no values", phrase.Quote(c.name()))
	}
	if len(all) == 0 {
		return nil, c.fault(0, option.Textf("choose another column with %v", option.Column), "%s has no values", phrase.Quote(c.name()))
	}
	return all, nil
}

func (c *collector) seriesName(key channel) string {
	switch {
	case !c.isTrace():
		return c.name()
	case strings.EqualFold(c.name(), "delta"):
		return key.String()
	}
	return fmt.Sprintf("%v %s", key, strings.ToLower(c.name()))
}
