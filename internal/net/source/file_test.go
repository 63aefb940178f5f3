package source

import (
	"errors"
	"io/fs"
	"testing"

	"github.com/spnsim/spnsim/internal/support/textfile"
)

func TestInFile(t *testing.T) {
	for want, err := range map[string]error{
		"a.yaml:2:3: cause; remedy":                 &textfile.Error{Line: 2, Column: 3, Cause: "cause", Remedy: "remedy"},
		"a.yaml: cannot read it: permission denied": &fs.PathError{Op: "open", Path: "a.yaml", Err: fs.ErrPermission},
		"b.def: cause":                              &Error{Position: Position{File: "b.def"}, Cause: "cause"},
	} {
		if got, ok := errors.AsType[*Error](InFile("a.yaml", err)); !ok || got.Error() != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
	if err := InFile("a.yaml", nil); err != nil {
		t.Errorf("no error became %v", err)
	}
}
