package output

import (
	"slices"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/slice"
)

const (
	pageWidth     = 100
	gap           = "  "
	narrowestWrap = 30
)

type alignment uint8

const (
	left    alignment = iota
	decimal           // numbers, by their points
	margin            // likewise, but never parted from the column before it
	prose             // left, and wrapped to fit; for the last column only
)

type column struct {
	title string
	align alignment
}

func label(title string) column { return column{title, left} }

func numbers(titles ...string) []column {
	return slice.Map(titles, func(title string) column { return column{title, decimal} })
}

// table lays out rows for a terminal. One that is too wide is cut into several, each starting with the key columns.
type table struct {
	columns []column
	keys    int
	rows    [][]string
}

// newTable returns a table whose keys are labels and whose other columns are numbers.
func newTable(keys []string, titles ...string) *table {
	return &table{columns: append(slice.Map(keys, label), numbers(titles...)...), keys: len(keys)}
}

// add appends a row. The cells that it lacks at its end are empty.
func (t *table) add(cells ...string) {
	t.rows = append(t.rows, append(cells, make([]string, len(t.columns)-len(cells))...))
}

// String returns the table's lines, or nothing if it has no rows.
func (t *table) String() string {
	if len(t.rows) == 0 {
		return ""
	}
	laid := make([][]string, len(t.columns))
	for c := range laid {
		laid[c] = t.layOut(c)
	}
	var parts []string
	for next := t.keys; next < len(laid) || parts == nil; {
		part := slices.Clone(laid[:t.keys])
		for first := next; next < len(laid); next++ {
			if next > first && t.columns[next].align < margin && span(slices.Concat(part, laid[next:t.endOfGroup(next)])) > pageWidth {
				break
			}
			part = append(part, laid[next])
		}
		parts = append(parts, join(part, t.columns[next-1].align == prose))
	}
	return strings.Join(parts, "\n")
}

// endOfGroup returns the first column after c that need not stand beside it.
func (t *table) endOfGroup(c int) int {
	if c+1 < len(t.columns) && t.columns[c+1].align == margin {
		return c + 2
	}
	return c + 1
}

// layOut returns column c, title first, with all cells equally wide.
func (t *table) layOut(c int) []string {
	cells := make([]string, 1, len(t.rows)+1)
	cells[0] = phrase.Printable(t.columns[c].title)
	for _, row := range t.rows {
		cells = append(cells, phrase.Printable(row[c]))
	}
	numeric := t.columns[c].align == decimal || t.columns[c].align == margin
	if numeric {
		alignPoints(cells[1:])
	}
	width := widest(cells...)
	for i, cell := range cells {
		if numeric {
			cells[i] = padding(cell, width) + cell
		} else {
			cells[i] = cell + padding(cell, width)
		}
	}
	return cells
}

func widest(texts ...string) (width int) {
	for _, text := range texts {
		width = max(width, uniseg.StringWidth(phrase.Printable(text)))
	}
	return width
}

// padding returns the spaces that bring text to a width.
func padding(text string, width int) string {
	return strings.Repeat(" ", max(0, width-uniseg.StringWidth(text)))
}

// alignPoints pads numbers on the right, so that their units digits line up once they are set flush right.
func alignPoints(cells []string) {
	fraction := func(cell string) int {
		if point := strings.IndexAny(cell, ".e"); point > 0 && unicode.IsDigit(rune(cell[point-1])) {
			return uniseg.StringWidth(cell[point:])
		}
		return 0
	}
	longest := slices.Max(slice.Map(cells, fraction))
	for i, cell := range cells {
		cells[i] += strings.Repeat(" ", longest-fraction(cell))
	}
}

// span returns the width of laid-out columns side by side.
func span(columns [][]string) int {
	total := -len(gap)
	for _, cells := range columns {
		total += len(gap) + uniseg.StringWidth(cells[0])
	}
	return total
}

func join(columns [][]string, wrapLast bool) string {
	var text strings.Builder
	indent := span(columns[:len(columns)-1]) + len(gap)
	cells := make([]string, len(columns))
	for r := range columns[0] {
		for c := range columns {
			cells[c] = columns[c][r]
		}
		if wrapLast {
			cells[len(cells)-1] = wrap(cells[len(cells)-1], indent)
		}
		text.WriteString(endLine(strings.Join(cells, gap)))
	}
	return text.String()
}

// wrap breaks text that starts at a column into lines that fit the page and start there too.
func wrap(text string, indent int) string {
	var lines strings.Builder
	room := max(pageWidth-indent, narrowestWrap)
	used := 0
	for word := range strings.FieldsSeq(text) {
		word = phrase.Printable(word)
		width := uniseg.StringWidth(word)
		switch {
		case used > 0 && used+1+width > room:
			lines.WriteString("\n" + strings.Repeat(" ", indent))
			used = 0
		case used > 0:
			lines.WriteByte(' ')
			used++
		}
		lines.WriteString(word)
		used += width
	}
	return lines.String()
}

// paragraphs joins the blocks that are not empty with blank lines.
func paragraphs(blocks ...string) string {
	return strings.Join(slices.DeleteFunc(blocks, func(block string) bool { return block == "" }), "\n")
}
