package unfold

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// newEntry checks a declaration, and parses its subscripts.
func newEntry(d *source.Decl, imported bool) *entry {
	e := &entry{name: d.Name, key: formula{written: d.Written, what: "a name"}}
	if !d.Written.Given() {
		e.key.written = source.Expr{Text: d.Subscripts, At: d.At}
	}
	if imported {
		e.key.owner = d
	}
	if e.name == "" {
		e.key.fail(0, "this "+d.Noun+" has no name", "give it one")
	}
	if strings.ContainsFunc(e.name, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }) {
		e.key.fail(0, fmt.Sprintf("the name %s holds a control character", phrase.Quote(e.name)), "remove it")
	}
	if d.Subscripts != "" {
		e.key.parse(func(text string) (*expr.Syntax, error) {
			return expr.ParseSubscripts(text, len(text)-len(d.Subscripts))
		})
	}
	return e
}

// newCatalogue gathers the entries of one name into a family.
func newCatalogue(noun string, entries []*entry) catalogue {
	sorted := slices.Clone(entries)
	slices.SortFunc(sorted, func(a, b *entry) int {
		if a.name != b.name {
			return compareNatural(a.name, b.name)
		}
		return cmp.Or(cmp.Compare(a.line(), b.line()), cmp.Compare(a.key.position(0).Column, b.key.position(0).Column))
	})
	c := catalogue{noun: noun, index: make(map[string]int32, len(sorted))}
	for len(sorted) > 0 {
		first := sorted[0]
		arity := len(first.subscripts())
		size := 1
		for ; size < len(sorted) && sorted[size].name == first.name; size++ {
			e := sorted[size]
			if len(e.subscripts()) != arity {
				e.key.fail(0, fmt.Sprintf("%s has %s here and %s on line %d", phrase.Quote(e.name), indices(len(e.subscripts())),
					indices(arity), first.line()), "rename one of them")
			}
			if arity == 0 {
				e.key.fail(0, fmt.Sprintf("the %s %s is declared twice, first on line %d", noun, phrase.Quote(e.name), first.line()),
					"remove or rename one")
			}
		}
		c.index[first.name] = int32(len(c.families))
		c.families = append(c.families, family{first.name, arity, sorted[:size:size]})
		sorted = sorted[size:]
	}
	return c
}

func (c *catalogue) isPlain(name string) bool {
	i, ok := c.index[name]
	return ok && c.families[i].arity == 0
}

// findParam returns the number of the param that a scenario or an option names.
func (m *Model) findParam(name string, at source.Position) int32 {
	p, ok := m.paramIndex[source.PlainName(name)]
	if !ok {
		name = source.Unquoted(name)
		source.Raise(at, "there is no param "+phrase.Quote(name), phrase.Remedy(name, "params", maps.Keys(m.paramIndex)))
	}
	return p
}

func indices(n int) string {
	switch n {
	case 0:
		return "no index"
	case 1:
		return "1 index"
	}
	return fmt.Sprintf("%d indices", n)
}

// compareNatural orders runs of digits by their value, so that P2 comes before P10.
func compareNatural(a, b string) int {
	digits := func(s string) int {
		n := 0
		for n < len(s) && '0' <= s[n] && s[n] <= '9' {
			n++
		}
		return n
	}
	x, y := a, b
	for x != "" && y != "" {
		i, j := digits(x), digits(y)
		order := cmp.Compare(x[0], y[0])
		if i > 0 && j > 0 {
			p, q := strings.TrimLeft(x[:i], "0"), strings.TrimLeft(y[:j], "0")
			order = cmp.Or(cmp.Compare(len(p), len(q)), cmp.Compare(p, q))
		}
		if order != 0 {
			return order
		}
		x, y = x[max(i, 1):], y[max(j, 1):]
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(a, b))
}
