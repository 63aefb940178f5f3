package nets

import (
	"embed"
	"slices"
	"strings"
)

const extension = ".yaml"

//go:embed *.yaml
var files embed.FS

// Names returns the names of the nets in alphabetical order.
func Names() []string {
	entries, _ := files.ReadDir(".") // the root of an embedded tree always opens
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), extension)
	}
	slices.Sort(names)
	return names
}

// Source returns the file of the net with this name, or false if there is none.
func Source(name string) ([]byte, bool) {
	data, err := files.ReadFile(name + extension)
	return data, err == nil
}
