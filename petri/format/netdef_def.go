package format

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/petri"
)

// endOfFunctions is the number of the entry that follows the last function of a .def file.
const endOfFunctions = 256

// definitions is what a .def file adds to an uncoloured .net file.
type definitions struct {
	functions map[int]measure // by the number of the transition, from 1
	measures  []measure
}

// parseDefinitions splits a .def file into its entries, each of which starts a line with |.
func parseDefinitions(file, text string) *definitions {
	defs := &definitions{functions: map[int]measure{}}
	line, ended := 0, false
	for entry := range strings.SplitSeq("\n"+text, "\n|") {
		at := petri.Position{File: file, Line: line}
		line += 1 + strings.Count(entry, "\n")
		head := entry[:span(entry, func(r rune) bool { return r > ' ' })]
		body := strings.TrimSpace(entry[len(head):])
		number, err := strconv.Atoi(head)
		switch {
		case head == "":
		case number == endOfFunctions && (body == "" || body[0] == '%'):
			ended = true
		case !ended && err == nil:
			defs.functions[number] = measure{item{at: at}, body}
		case ended:
			if _, value, found := strings.Cut(body, ":"); found {
				defs.measures = append(defs.measures, measure{item{name: head, at: at}, strings.TrimSpace(value)})
			}
		}
	}
	return defs
}

// sibling returns the name and text of the file that differs from d's in its extension only. The name is "" if there is none.
func (d *document) sibling(extension string, options Options) (file, text string, err error) {
	if options.Open == nil {
		return "", "", nil
	}
	stem := strings.TrimSuffix(d.file, filepath.Ext(d.file))
	for _, file := range []string{stem + extension, stem + strings.ToUpper(extension)} {
		data, err := options.Open(file)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return "", "", &petri.Error{Position: petri.Position{File: file}, Cause: err.Error()}
		}
		text, err := decode(file, data, options.Limits)
		return file, text, err
	}
	return "", "", nil
}

func (d *document) readNetAndDef(net string, options Options) error {
	file, text, err := d.sibling(".def", options)
	if err != nil {
		return err
	}
	if file == "" {
		d.note("no .def file was read with the .net file, so any measures in it are left out")
		return d.readNet(net, nil, options)
	}
	return d.readNet(net, parseDefinitions(file, text), options)
}

func (d *document) readDefAndNet(def string, options Options) error {
	file, text, err := d.sibling(".net", options)
	if err != nil {
		return err
	}
	if file == "" {
		return d.fault(0, "this is a GreatSPN .def file, and the .net file that holds its net could not be opened", "open the .net file")
	}
	defs := parseDefinitions(d.file, def)
	d.file = file
	return d.readNet(text, defs, options)
}
