package filefault

import (
	"errors"
	"io/fs"
	"testing"

	"github.com/spnsim/spnsim/internal/support/textfile"
	"github.com/spnsim/spnsim/petri"
)

func TestIn(t *testing.T) {
	for want, err := range map[string]error{
		"a.yaml:2:3: cause; remedy":                 &textfile.Error{Line: 2, Column: 3, Cause: "cause", Remedy: "remedy"},
		"a.yaml: cannot read it: permission denied": &fs.PathError{Op: "open", Path: "a.yaml", Err: fs.ErrPermission},
		"b.def: cause":                              &petri.Error{Position: petri.Position{File: "b.def"}, Cause: "cause"},
	} {
		if got, ok := errors.AsType[*petri.Error](In("a.yaml", err)); !ok || got.Error() != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
	if err := In("a.yaml", nil); err != nil {
		t.Errorf("no error became %v", err)
	}
}
