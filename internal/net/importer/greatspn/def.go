package greatspn

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// endOfFunctions is the number of the entry that follows the last function of a .def file.
const endOfFunctions = 256

// definitions is what a .def file adds to an uncoloured .net file.
type definitions struct {
	functions map[int]entry // by the number of the transition, from 1; each is removed as it is used
	measures  []entry
	strays    []entry // what is neither, or is a function that a later one replaces
}

type entry struct {
	name, text string
	at         source.Position
}

// parseDefinitions splits a .def file into its entries, each of which starts a line with |.
func parseDefinitions(file, text string) *definitions {
	defs := &definitions{functions: map[int]entry{}}
	line := 0
	ended := false
	for part := range strings.SplitSeq("\n"+text, "\n|") {
		at := source.Position{File: file, Line: line}
		line += 1 + strings.Count(part, "\n")
		head := part[:term.Span(part, func(r rune) bool { return r > ' ' })]
		body := strings.TrimSpace(part[len(head):])
		number, err := strconv.Atoi(head)
		switch {
		case head == "" && (ended || body == ""): // after the measures come the colours, which only coloured places use
		case number == endOfFunctions && (body == "" || body[0] == '%'):
			ended = true
		case !ended && err == nil:
			if earlier, found := defs.functions[number]; found {
				defs.strays = append(defs.strays, earlier)
			}
			defs.functions[number] = entry{head, body, at}
		case ended && strings.Contains(body, ":"):
			_, value, _ := strings.Cut(body, ":")
			defs.measures = append(defs.measures, entry{head, strings.TrimSpace(value), at})
		default:
			defs.strays = append(defs.strays, entry{head, body, at})
		}
	}
	return defs
}

// warnOfUnused gives one warning for the entries that the net has not taken.
func (defs *definitions) warnOfUnused(d *draft.Draft) {
	unused := slices.AppendSeq(defs.strays, maps.Values(defs.functions))
	if len(unused) == 0 {
		return
	}
	slices.SortFunc(unused, func(a, b entry) int { return cmp.Compare(a.at.Line, b.at.Line) })
	var texts []string
	for _, e := range unused {
		texts = append(texts, phrase.Quote(strings.TrimSpace(e.name+" "+e.text)))
	}
	d.Warn(unused[0].at, "these are neither measures nor functions that the .net file asks for, and were skipped: "+draft.ListOf(texts))
}

// sibling returns the name and text of the file that differs from d's in its extension only. The name is "" if there is none.
func sibling(d *draft.Draft, extension string) (file, text string) {
	if d.Options.Open == nil {
		return "", ""
	}
	stem := strings.TrimSuffix(d.At.File, filepath.Ext(d.At.File))
	for _, file := range []string{stem + extension, stem + strings.ToUpper(extension)} {
		data, err := d.Options.Open(file)
		if err == nil {
			return file, draft.Decode(file, data, d.Options.MaxFileSize)
		}
		if !errors.Is(err, fs.ErrNotExist) {
			source.Raise(source.Position{File: file}, err.Error(), "")
		}
	}
	return "", ""
}

// IsNet reports whether the file is a .net file.
func IsNet(d *draft.Draft) bool { return strings.HasPrefix(strings.TrimSpace(d.Text), "|0|") }

// ReadNet reads a .net file, and the .def beside it if there is one.
func ReadNet(d *draft.Draft) {
	file, text := sibling(d, ".def")
	if file == "" {
		d.Note("no .def file was read with the .net file, so any measures in it are left out")
		readNet(d, d.Text, nil)
		return
	}
	readNet(d, d.Text, parseDefinitions(file, text))
}

// IsDef reports whether the file, which is no .net file, is a .def file.
func IsDef(d *draft.Draft) bool {
	return strings.HasPrefix(strings.TrimSpace(d.Text), "|") && strings.Contains(d.Text, "|256")
}

// ReadDef reads a .def file, and the .net beside it.
func ReadDef(d *draft.Draft) {
	file, text := sibling(d, ".net")
	if file == "" {
		d.Fail(0, "this is a GreatSPN .def file, and the .net file that holds its net could not be opened", "open the .net file")
	}
	defs := parseDefinitions(d.At.File, d.Text)
	d.At.File = file
	readNet(d, text, defs)
}
