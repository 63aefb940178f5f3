package format

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

const maxNameLength = 2000

// ref returns the item's name as it is written in arcs and expressions.
func (i *item) ref() string {
	if bracket := strings.LastIndexByte(i.name, '['); i.member && bracket > 0 {
		return expr.Quote(i.name[:bracket]) + i.name[bracket:]
	}
	if i.name == immediate || i.name == infinite || strings.EqualFold(i.name, deadlock) {
		return "`" + i.name + "`"
	}
	return expr.Quote(i.name)
}

// keyword spells a keyword so that no place or param hides it. Names are case-sensitive, and keywords are not.
func (d *document) keyword(word string) string {
	taken := map[string]bool{}
	for _, it := range d.variables() {
		if strings.EqualFold(it.name, word) {
			taken[it.name] = true
		}
	}
	spelling := []byte(word)
	for cases := 1; taken[string(spelling)] && cases < 1<<len(word); cases++ {
		for i := range spelling {
			spelling[i] = word[i] - byte(cases>>i&1)*('a'-'A')
		}
	}
	return string(spelling)
}

// variables returns the places and params, which share one set of names.
func (d *document) variables() (items []*item) {
	for _, p := range d.places {
		items = append(items, &p.item)
	}
	for _, p := range d.params {
		items = append(items, &p.item)
	}
	return items
}

// key returns the name as it is declared, where only a bracket or a backtick calls for quoting.
func (i *item) key() string {
	if strings.ContainsAny(i.name, "[`") || i.name != strings.TrimSpace(i.name) {
		return i.ref()
	}
	return i.name
}

// plainName undoes the quoting of a name.
func plainName(text string) string {
	if name, length, ok := expr.Unquote(text); ok && text[0] == '`' && length == len(text) {
		text = name
	}
	return expr.Normalise(text)
}

// hasSubscripts reports whether name ends as Q[3,0] does.
func hasSubscripts(name string) bool {
	return strings.HasSuffix(name, "]") && strings.HasSuffix(strings.TrimRight(name[:len(name)-1], "0123456789,-"), "[")
}

// settleNames makes the names of places and params distinct, and those of transitions. It comes before any expression mentions them.
func (d *document) settleNames() error {
	var transitions []*item
	for _, t := range d.transitions {
		transitions = append(transitions, &t.item)
	}
	d.noteAbout(append(makeDistinct(d.variables()), makeDistinct(transitions)...), "names must differ, so these were renamed: %s")
	for _, it := range append(transitions, d.variables()...) {
		if len(it.name) > maxNameLength {
			return it.fault("its name is longer than the limit of "+strconv.Itoa(maxNameLength)+" bytes", "shorten it")
		}
	}
	return nil
}

// makeDistinct lets the first holder of a name keep it, numbers the others, and says whom it renamed.
func makeDistinct(items []*item) (renamed []string) {
	holder := make(map[string]*item, len(items))
	for _, it := range items {
		it.name = expr.Normalise(cmp.Or(oneLine(it.name), oneLine(it.id), it.kind))
		if holder[it.name] == nil {
			holder[it.name] = it
		}
	}
	last := map[string]int{}
	for _, it := range items {
		old := it.name
		for holder[it.name] != it {
			last[old] = max(last[old], 1) + 1
			it.name, it.member = old+"_"+strconv.Itoa(last[old]), false
			if holder[it.name] == nil {
				holder[it.name] = it
				renamed = append(renamed, it.kind+" "+phrase.Quote(old)+" to "+phrase.Quote(it.name))
			}
		}
	}
	return renamed
}

// oneLine turns the line breaks and other control characters of a label into single spaces.
func oneLine(label string) string {
	parts := strings.FieldsFunc(label, func(r rune) bool {
		return unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp)
	})
	kept := parts[:0]
	for _, part := range parts {
		if part = strings.TrimSpace(part); part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, " ")
}
