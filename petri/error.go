package petri

import "fmt"

// Position is a spot in a file. Lines and columns count from 1, and are 0 where unknown.
type Position struct {
	File         string
	Line, Column int
}

// String returns file:line:column, as far as they are known.
func (p Position) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Error is a fault in the user's input: a file, a param or an option.
type Error struct {
	Position
	Cause, Remedy string
}

func (e *Error) Error() string {
	text := e.Cause
	if at := e.String(); at != "" {
		text = at + ": " + text
	}
	if e.Remedy != "" {
		text += "; " + e.Remedy
	}
	return text
}

// raise abandons reading or binding, whose entry points turn the panic back into an error with catch.
func raise(at Position, cause, remedy string) {
	panic(&Error{Position: at, Cause: cause, Remedy: remedy})
}

func catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case *Error:
		*err = fault
	default:
		panic(fault)
	}
}
