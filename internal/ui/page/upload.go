package page

import (
	"io/fs"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/textfile"
	"github.com/spnsim/spnsim/petri/format"
)

// upload is a file that the user dropped on the page.
type upload struct {
	Name string `json:"name"`
	Data []byte `json:"data"`
}

// editable returns the name and text for the editor: one file as it is, or a GreatSPN .net and .def as YAML.
func editable(files []upload) (name, text string, err error) {
	if len(files) == 0 || len(files) > 2 {
		return "", "", errOneNet
	}
	name = files[0].Name
	if len(files) == 1 {
		err = textfile.CheckSize(int64(len(files[0].Data)), MaxFileSize)
		if err == nil {
			text, err = textfile.Decode(files[0].Data)
		}
		return name, text, source.InFile(name, err)
	}
	paired := false
	read, err := format.Read(name, files[0].Data, format.Options{Limits: limits, Open: func(path string) ([]byte, error) {
		i := slices.IndexFunc(files, func(f upload) bool { return strings.EqualFold(f.Name, path) })
		if i < 0 {
			return nil, fs.ErrNotExist
		}
		paired = true
		return files[i].Data, nil
	}})
	switch {
	case err != nil:
		return "", "", err
	case !paired:
		return "", "", errOneNet
	}
	var comments strings.Builder // the YAML has nothing else to show of how the pair was read
	for _, remark := range slices.Concat(read.Warnings, read.Notes) {
		comments.WriteString("# " + source.OneLine(remark) + "\n")
	}
	return read.Model.Name() + ".yaml", comments.String() + read.Model.Source(), nil
}

var errOneNet = engine.Refuse("open one file, or a GreatSPN .net with its .def", "the page holds one net at a time")
