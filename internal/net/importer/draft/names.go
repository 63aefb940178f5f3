package draft

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

const maxNameLength = 2000

// Suffixed returns a name with a suffix. One that SettleNames will refuse stays as it is, so that it is not copied for each suffix.
func Suffixed(name, suffix string) string {
	if len(name) > maxNameLength {
		return name
	}
	return name + suffix
}

// SettleNames makes the names of places and params distinct, and those of transitions. It comes before any expression mentions them.
func (d *Draft) SettleNames() {
	var transitions []*source.Decl
	for _, t := range d.Transitions {
		transitions = append(transitions, &t.Decl)
	}
	variables := d.Variables()
	renamed := slices.Concat(MakeDistinct(variables), MakeDistinct(transitions))
	d.NoteAbout(renamed, "names must differ, so these were renamed: %s")
	for _, decl := range append(transitions, variables...) {
		if len(decl.FullName()) > maxNameLength {
			decl.Fail("its name is longer than the limit of "+strconv.Itoa(maxNameLength)+" bytes", "shorten it")
		}
	}
}

// MakeDistinct lets the first holder of a name keep it, numbers the others, and says whom it renamed.
func MakeDistinct(decls []*source.Decl) (renamed []string) {
	holder := make(map[string]*source.Decl, len(decls))
	for _, decl := range decls {
		name := expr.Normalise(cmp.Or(source.OneLine(decl.FullName()), decl.Noun))
		decl.Name = strings.TrimSuffix(name, decl.Subscripts)
		if holder[name] == nil {
			holder[name] = decl
		}
	}
	last := map[string]int{}
	for _, decl := range decls {
		old := decl.FullName()
		for holder[decl.FullName()] != decl {
			last[old] = max(last[old], 1) + 1
			decl.Name = old + "_" + strconv.Itoa(last[old])
			decl.Subscripts = ""
			if holder[decl.Name] == nil {
				holder[decl.Name] = decl
				renamed = append(renamed, decl.Noun+" "+phrase.Quote(old)+" to "+decl.Quoted())
			}
		}
	}
	return renamed
}
