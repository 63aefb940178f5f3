package series

import (
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

const (
	// maxLine bounds the cells of a record, and so its memory.
	maxLine = 1 << 20
	// The layout is judged on the first sampleRows rows, within sampleBytes.
	sampleRows  = 1000
	sampleBytes = 4 << 20
	// oneColumn is the separator of a file that has none.
	oneColumn = '\x1f'
)

// input is a decoded file.
type input struct {
	file, text string
	separator  rune
}

// record is a row that is not blank, without the empty cells at its end.
type record struct {
	line  int
	cells []string
	width int // with those empty cells
	// The blank rows just above it: those with no separator, and those with nothing else.
	emptyLines, bareRows int
}

func (r record) cell(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

// fault returns a *petri.Error. The remedy is a string or an option.Text.
func (s input) fault(line int, remedy any, format string, args ...any) error {
	cause, advice := option.Textf(format, args...), option.Textf("%v", remedy)
	at := petri.Position{File: s.file, Line: line}
	return source.ErrorOf(at, cause, advice)
}

// records yields the rows of the file, and stops after an error.
func (s input) records() iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		reader := s.reader(s.text)
		reader.LazyQuotes = true // titles and notes hold stray quotes
		var r record
		for {
			start := reader.InputOffset()
			cells, err := reader.Read()
			if errors.Is(err, io.EOF) {
				return
			}
			if err != nil {
				yield(record{}, s.fault(0, "save the file as CSV", "%v", err))
				return
			}
			line, _ := reader.FieldPos(0)
			raw := strings.Trim(s.text[start:reader.InputOffset()], "\n")
			if s.unclosed(raw) {
				yield(record{}, s.fault(line, "close it, or remove it", "a quote opens here and is not closed"))
				return
			}
			// The reader passes over empty lines.
			r.emptyLines += strings.Index(s.text[start:], raw)
			r.line = line
			r.width = len(cells)
			r.cells = tidy(cells)
			if raw == `""` {
				r.cells = cells // how a missing value is written in a lone column
			}
			switch {
			case len(r.cells) == 0 && r.width == 1:
				r.emptyLines++
			case len(r.cells) == 0:
				r.bareRows++
			case yield(r, nil):
				r = record{}
			default:
				return
			}
		}
	}
}

func (s input) reader(text string) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = s.separator
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = s.separator != '\t'
	return reader
}

// unclosed reports whether a record spans lines only because a stray quote
// swallowed them.
func (s input) unclosed(raw string) bool {
	if !strings.Contains(raw, "\n") {
		return false
	}
	_, err := s.reader(raw).Read()
	return err != nil
}

func tidy(cells []string) []string {
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(cell, func(r rune) bool {
			return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\x1a'
		})
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// sample returns the first rows. An error in them is met again on the full pass.
func (s input) sample() []record {
	if len(s.text) > sampleBytes {
		s.text = s.text[:strings.LastIndexByte(s.text[:sampleBytes], '\n')+1]
	}
	var rows []record
	for r, err := range s.records() {
		if err != nil || len(rows) == sampleRows {
			break
		}
		rows = append(rows, r)
	}
	return rows
}

// open checks the lines of a file and finds its separator.
func open(file, text string, columnChosen bool, mark rune) (input, error) {
	s := input{file: file, text: text}
	number := 0
	for line := range strings.Lines(text) {
		number++
		if len(line) > maxLine {
			return s, s.fault(number, "put one value on each line", "the line is longer than the limit of %d MiB", maxLine>>20)
		}
	}
	declared := s.takeDeclaration()
	if declared {
		return s, nil
	}
	// A comma comes late, since files with other separators hold decimal commas.
	for _, s.separator = range "\t;|, " {
		if !s.splits() {
			continue
		}
		if s.separator != ',' && s.separator != ' ' {
			return s, nil
		}
		split, err := s.betweenNumbers(columnChosen, mark)
		if split || err != nil {
			return s, err
		}
		break
	}
	s.separator = oneColumn
	return s, nil
}

// takeDeclaration obeys a first line such as "sep=;", and blanks it.
func (s *input) takeDeclaration() bool {
	body := strings.TrimLeft(s.text, " \n")
	line, _, _ := strings.Cut(body, "\n")
	declared := strings.TrimPrefix(line, `"`)
	if len(declared) < len("sep=;") || !strings.EqualFold(declared[:4], "sep=") {
		return false
	}
	separator, _ := utf8.DecodeRuneInString(declared[4:])
	if separator == '"' || separator == utf8.RuneError || separator == 0 {
		return false
	}
	s.separator = separator
	s.text = s.text[:len(s.text)-len(body)] + body[len(line):]
	return true
}

// splits reports whether the separator cuts values out of most rows.
func (s input) splits() bool {
	whole := s
	whole.separator = oneColumn
	if !strings.ContainsRune(s.text[:min(len(s.text), sampleBytes)], s.separator) {
		return false
	}
	alone := map[int]bool{} // lines that are a number as they stand
	for _, r := range whole.sample() {
		alone[r.line] = parseNumber(r.cells[0]).valid()
	}
	var cut, uncut int
	for _, r := range s.sample() {
		switch {
		case !slices.ContainsFunc(r.cells, func(c string) bool { return parseNumber(c).valid() }):
			digits := slices.ContainsFunc(r.cells, func(c string) bool { return strings.ContainsAny(c, "0123456789") })
			if digits && s.separator != ' ' && r.endsInGap() {
				cut++ // a date, say, and no value
			} else if digits && s.separator != ',' {
				uncut++
			}
		case len(r.cells) > 1 || !alone[r.line] || s.separator != ' ' && r.endsInGap():
			cut++
		default:
			uncut++
		}
	}
	return cut > 0 && cut >= uncut
}

// betweenNumbers tells whether a comma or space stands between numbers or, as
// in 1,5 and 1 234, inside them.
func (s input) betweenNumbers(columnChosen bool, mark rune) (bool, error) {
	whole := s
	whole.separator = oneColumn
	lines := whole.sample()
	first := -1
	numbers := 0
	for i, r := range lines {
		if parseNumber(r.cells[0]).valid() {
			numbers++
			if first < 0 {
				first = i
			}
		}
	}
	rows := s.sample()
	if first < 0 || 10*numbers < 9*(len(lines)-first) {
		return true, nil
	}
	at := slices.IndexFunc(rows, func(r record) bool { return r.line >= lines[first].line })
	if at < 0 || at > 0 && len(rows[at-1].cells) == 1 {
		return false, nil // one heading
	}
	if at > 0 && s.separator == ',' && len(rows[at-1].cells) >= len(rows[at].cells) {
		return true, nil
	}
	for _, r := range rows[at:] {
		last := r.cell(max(len(r.cells)-1, 1))
		padded := len(last) > 1 && last[0] == '0' && last[1] != '.'
		uneven := len(r.cells) != len(rows[at].cells) && (s.separator == ' ' || r.width != rows[at].width)
		if padded || uneven {
			return false, nil
		}
	}
	switch {
	case len(rows[at].cells) == 1:
		return true, nil
	case mark == s.separator:
		return false, nil
	case columnChosen:
		return true, nil
	}
	return false, s.fault(rows[at].line,
		option.Textf("put a header on the first line that names each column, or choose one with %v", option.Column.Set("2")),
		"%s may be one number or %d columns", phrase.Quote(lines[first].cells[0]), len(rows[at].cells))
}
