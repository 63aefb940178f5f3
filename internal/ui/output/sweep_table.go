package output

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// The widths of a value and of its margin. A row is printed before later ones are known, so they are fixed.
const (
	valueWidth  = 9
	marginWidth = 10
)

// sweepTable has a row for each point or, where those would not fit the page, for each figure of each point.
type sweepTable struct {
	w    io.Writer
	grid spnsim.Grid
	long bool

	keyWidths  []int
	titles     []string
	titleWidth int
	started    bool
}

func (s *sweepTable) Add(point *spnsim.Result) error {
	var text strings.Builder
	figures := figuresOf(point)
	if titles := titlesOf(figures); !s.started || !s.long && !slices.Equal(titles, s.titles) {
		if !s.started {
			text.WriteString(line(fmt.Sprintf("%s, seed %d%s", point.Net, point.Seed, levelNote(point))))
		}
		text.WriteByte('\n')
		s.titles = titles
		s.titleWidth = max(widest(titles...), len("measure"))
		text.WriteString(s.heading(point, unsettled(figures)))
	}
	s.started = true
	_, values := pointKeys(point)
	row := s.keys(values)
	remark := cutShort(point)
	for _, f := range figures {
		value, half := plusMinus(f.value, f.low, f.high)
		switch {
		case !finite(f.low):
			half = ""
		case strings.HasPrefix(half, "+"):
			half = " " + half
		default:
			half = " ± " + half
		}
		if !s.long {
			row += cell(value, half, max(valueWidth, widest(f.title)))
			continue
		}
		title := phrase.Printable(f.title)
		text.WriteString(endLine(row + title + padding(title, s.titleWidth) + gap + cell(value, half, valueWidth) + remark))
		row = s.keys(make([]string, len(values)))
		remark = ""
	}
	if !s.long {
		text.WriteString(endLine(row + remark))
	}
	_, err := io.WriteString(s.w, text.String())
	return err
}

func cell(value, margin string, width int) string {
	return padding(value, width) + value + margin + padding(margin, marginWidth) + " "
}

func endLine(row string) string { return strings.TrimRight(row, " ") + "\n" }

// heading settles the layout, and returns its titles.
func (s *sweepTable) heading(point *spnsim.Result, unsettled bool) string {
	names, values := pointKeys(point)
	s.keyWidths = make([]int, len(names))
	for i, name := range names {
		all := s.grid.Scenarios
		if axis := i - (len(names) - len(s.grid.Axes)); axis >= 0 {
			all = s.grid.Axes[axis].Values
		}
		s.keyWidths[i] = max(widest(all...), widest(name, values[i]))
	}
	wide := s.keys(names)
	for _, title := range s.titles {
		wide += cell(phrase.Printable(title), "", valueWidth)
	}
	s.long = s.long || unsettled || uniseg.StringWidth(wide) > pageWidth
	if s.long {
		return endLine(s.keys(names) + "measure" + padding("measure", s.titleWidth) + gap + cell("value", "", valueWidth))
	}
	return endLine(wide)
}

func (s *sweepTable) keys(cells []string) string {
	var text string
	for i, key := range slice.Map(cells, phrase.Printable) {
		text += key + padding(key, s.keyWidths[i]) + gap
	}
	return text
}

func (*sweepTable) Close() error { return nil }
