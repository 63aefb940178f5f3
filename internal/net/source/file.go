package source

import (
	"errors"
	"io/fs"

	"github.com/spnsim/spnsim/internal/support/textfile"
)

// InFile returns any error but nil as a *Error. One that has no file of its own points into this one.
func InFile(file string, err error) error {
	if _, located := errors.AsType[*Error](err); located || err == nil {
		return err
	}
	at := Position{File: file}
	if text, ok := errors.AsType[*textfile.Error](err); ok {
		at.Line, at.Column = text.Line, text.Column
		return NewError(at, text.Cause, text.Remedy, text.Options...)
	}
	return &Error{Position: at, Cause: "cannot read it: " + Reason(err).Error()}
}

// Reason drops the system call and the path that package os puts before an error.
func Reason(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return path.Err
	}
	return err
}
