package series

import (
	"strings"

	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// witness is a cell that bears on the decimal mark of its column.
type witness struct {
	line int
	cell string
}

// evidence is the first cell of each kind in a column.
type evidence struct {
	point, comma witness // is a number only with that mark
	ambiguous    witness // such as 1,234
	hundreds     bool    // a whole number of three digits, beside which 1.234 may be 1234
}

func (e *evidence) note(line int, cell string, n number) {
	var kind *witness
	switch {
	case n.needs() == '.':
		kind = &e.point
	case n.needs() == ',':
		kind = &e.comma
	case n.ambiguous():
		kind = &e.ambiguous
	default:
		e.hundreds = e.hundreds || len(strings.TrimLeft(cell, "+-")) == 3
		return
	}
	if kind.line == 0 {
		*kind = witness{line, cell}
	}
}

// statedMark returns the mark that the user names, or 0 for none.
func statedMark(name string) (rune, error) {
	switch strings.ToLower(name) {
	case "":
		return 0, nil
	case "point", "dot", ".":
		return '.', nil
	case "comma", ",":
		return ',', nil
	}
	return 0, input{}.fault(0, "give point or comma", "%v %s is no decimal mark", option.Decimal, phrase.Quote(name))
}

// decimalMark decides between a point and a comma for the chosen column.
func (c *collector) decimalMark() (rune, error) {
	e := c.evidence
	switch {
	case c.mark != 0:
		return c.mark, nil
	case e.point.line > 0 && e.comma.line > 0:
		return 0, c.fault(max(e.point.line, e.comma.line), "write the whole column with one decimal mark",
			"%s on line %d has a decimal point, but %s on line %d a decimal comma",
			phrase.Quote(e.point.cell), e.point.line, phrase.Quote(e.comma.cell), e.comma.line)
	case e.comma.line > 0:
		return ',', nil
	case e.point.line > 0 || e.ambiguous.line == 0:
		return '.', nil
	}
	if mark := c.markOfOtherColumns(); mark != 0 {
		return mark, nil
	}
	// Semicolons are what spreadsheets write where the comma is the decimal mark.
	hasComma := strings.Contains(e.ambiguous.cell, ",")
	n := parseNumber(e.ambiguous.cell)
	point, comma := option.Decimal.Set("point"), option.Decimal.Set("comma")
	switch {
	case e.hundreds:
	case !hasComma && c.separator != ';':
		return '.', nil
	case hasComma && c.separator == ';':
		c.note(e.ambiguous.line, "%s is read as %v; if it is %v, give %v", phrase.Quote(e.ambiguous.cell), n.comma, n.point, point)
		return ',', nil
	}
	return 0, c.fault(e.ambiguous.line, option.Textf("give %v for %v, or %v for %v", point, n.point, comma, n.comma),
		"%s is ambiguous: its separator may mark decimals or thousands", phrase.Quote(e.ambiguous.cell))
}

// markOfOtherColumns returns the mark that the first rows agree on, or 0.
func (c *collector) markOfOtherColumns() rune {
	var agreed rune
	for _, r := range c.data {
		for _, column := range c.numeric {
			mark := parseNumber(r.cell(column)).needs()
			if mark != 0 && agreed != 0 && mark != agreed {
				return 0
			}
			agreed = max(agreed, mark)
		}
	}
	return agreed
}
