package source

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

// raised tells a fault in the input from any other panic.
type raised struct{ error }

// Abandon leaves reading or binding with an error, which is or wraps an *Error.
func Abandon(err error) { panic(raised{err}) }

// Raise abandons reading or binding with a fault in the input.
func Raise(at Position, cause, remedy string) { Abandon(&Error{at, cause, remedy}) }

// Catch, when deferred, stores the fault that was raised. Any other panic goes on.
func Catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case raised:
		*err = fault.error
	default:
		panic(fault)
	}
}
