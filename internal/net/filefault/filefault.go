package filefault

import (
	"errors"
	"io/fs"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/textfile"
	"github.com/spnsim/spnsim/petri"
)

// In returns any error but nil as a *petri.Error. One that has no file of its own points into this one.
func In(file string, err error) error {
	if _, located := errors.AsType[*petri.Error](err); located || err == nil {
		return err
	}
	at := petri.Position{File: file}
	if text, ok := errors.AsType[*textfile.Error](err); ok {
		at.Line, at.Column = text.Line, text.Column
		return source.NewError(at, text.Cause, text.Remedy, text.Options...)
	}
	return &petri.Error{Position: at, Cause: "cannot read it: " + Reason(err).Error()}
}

// Reason drops the system call and the path that package os puts before an error.
func Reason(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return path.Err
	}
	return err
}
