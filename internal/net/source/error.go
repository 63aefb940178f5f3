package source

import (
	"fmt"

	"github.com/spnsim/spnsim/internal/support/option"
)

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

	// The error keeps these itself, unwrapped, since callers may assert its type. A pointer leaves it comparable.
	texts  *[2]option.Text
	reason error
}

// Unwrap returns the shortage of memory behind the fault, if there is one.
func (e *Error) Unwrap() error { return e.reason }

// Texts returns the parts of the message that may name options, so that whoever shows it can word them.
func (e *Error) Texts() []option.Text {
	if e.texts == nil {
		return nil
	}
	return e.texts[:]
}

// NewError returns a fault. A remedy that names options has a %v for each.
func NewError(at Position, cause, remedy string, options ...option.Name) *Error {
	if len(options) == 0 {
		return &Error{Position: at, Cause: cause, Remedy: remedy}
	}
	return ErrorOf(at, option.Plain(cause), option.Fill(remedy, options))
}

// ErrorOf returns a fault whose cause and remedy may name options. It is not wrapped, so that a type assertion finds it.
func ErrorOf(at Position, cause, remedy option.Text) *Error {
	return &Error{Position: at, Cause: cause.String(), Remedy: remedy.String(), texts: &[2]option.Text{cause, remedy}}
}

// MarkOption records that the position of a fault is no file, but an option with its value.
func MarkOption(e *Error, given option.Name) {
	cause, remedy := option.Plain(e.Cause), option.Plain(e.Remedy)
	if e.texts != nil {
		cause, remedy = e.texts[0], e.texts[1]
	}
	e.texts = &[2]option.Text{option.Textf("%v: %v", given, cause), remedy}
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

// Abandon leaves reading or binding with an error, which is an *Error.
func Abandon(err error) { panic(raised{err}) }

// Raise abandons reading or binding with the fault that NewError returns.
func Raise(at Position, cause, remedy string, options ...option.Name) {
	Abandon(NewError(at, cause, remedy, options...))
}

// Catch stores the fault that was raised, and must be deferred. Any other panic goes on.
func Catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case raised:
		*err = fault.error
	default:
		panic(fault)
	}
}
