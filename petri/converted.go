package petri

import (
	"errors"
	"slices"

	"github.com/spnsim/spnsim/internal/net/converted"
)

func init() { converted.Parse = parseConverted }

// parseConverted is [Parse] for YAML that a program made from the user's own file. name is the net's if the YAML gives none.
// relocate is given each error and each position in the YAML, the latter as an Error with no cause,
// and changes it to point into that file. It must be safe for concurrent use.
func parseConverted(name string, yaml []byte, limits Limits, relocate func(*Error)) (*Model, error) {
	const generated = "(converted)"
	move := func(e *Error) {
		if e.File == generated { // not an option, and not moved already
			relocate(e)
		}
	}
	m, err := Parse(generated, yaml, limits)
	if err != nil {
		if fault := (*Error)(nil); errors.As(err, &fault) {
			move(fault)
		}
		return nil, err
	}
	if m.relocate = move; m.name == generated {
		m.name = name
	}
	moved := func(at Position) Position {
		e := Error{Position: at}
		move(&e)
		return e.Position
	}
	for i := range m.params {
		m.params[i].At = moved(m.params[i].At)
	}
	for i := range m.partition {
		m.partition[i].at = moved(m.partition[i].at)
	}
	for _, f := range slices.Concat(m.places.families, m.transitions.families) {
		for _, e := range f.entries {
			at := moved(e.key.position(0))
			e.key.file, e.key.line, e.key.column, e.key.verbatim = &at.File, int32(at.Line), int32(at.Column), false
		}
	}
	return m, nil
}
