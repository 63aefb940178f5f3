package petri

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// entry reads a key that declares a name.
func (r *reader) entry(key *node, noun string) *entry { return newEntry(r.source(key, "a name"), noun) }

func newEntry(key formula, noun string) *entry {
	e := &entry{key: key}
	text, bracket := key.text, strings.IndexByte(key.text, '[')
	switch name, length, ticked := expr.Unquote(text); {
	case ticked && text[0] == '`' && (length == len(text) || text[length] == '['):
		e.name, bracket = name, length
	case bracket >= 0:
		e.name = strings.TrimSpace(text[:bracket])
	default:
		e.name, bracket = strings.TrimSpace(text), len(text)
	}
	if e.name = expr.Normalise(e.name); e.name == "" {
		key.fail(0, "this "+noun+" has no name", "give it one")
	}
	if strings.ContainsFunc(e.name, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }) {
		key.fail(0, fmt.Sprintf("the name %s holds a control character", phrase.Quote(e.name)), "remove it")
	}
	if bracket < len(text) {
		e.key.parse(func(text string) (*expr.Syntax, error) { return expr.ParseSubscripts(text, bracket) })
	}
	return e
}

// declare fills a catalogue, and returns its entries in the file's order.
func (r *reader) declare(c *catalogue, noun string, n *node) []*entry {
	var entries []*entry
	for key, value := range r.pairs(n, noun+"s") {
		r.refuseSplitNumber(key, value)
		entries = append(entries, r.entry(key, noun))
	}
	sorted := slices.Clone(entries)
	slices.SortFunc(sorted, func(a, b *entry) int {
		if a.name != b.name {
			return compareNatural(a.name, b.name)
		}
		return cmp.Or(cmp.Compare(a.key.line, b.key.line), cmp.Compare(a.key.column, b.key.column))
	})
	c.noun, c.index = noun, make(map[string]int32, len(sorted))
	for len(sorted) > 0 {
		first, size := sorted[0], 1
		arity := len(first.subscripts())
		for ; size < len(sorted) && sorted[size].name == first.name; size++ {
			e := sorted[size]
			if len(e.subscripts()) != arity {
				e.key.fail(0, fmt.Sprintf("%s has %s here and %s on line %d", phrase.Quote(e.name), indices(len(e.subscripts())),
					indices(arity), first.key.line), "rename one of them")
			}
			if arity == 0 {
				e.key.fail(0, fmt.Sprintf("the %s %s is declared twice, first on line %d", noun, phrase.Quote(e.name), first.key.line),
					"remove or rename one")
			}
		}
		c.index[first.name] = int32(len(c.families))
		c.families = append(c.families, family{first.name, arity, sorted[:size:size]})
		sorted = sorted[size:]
	}
	return entries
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

func (r *reader) resolveKey(e *entry) { r.used = append(r.used, r.model.resolveKey(e)...) }

func (r *reader) params(n *node) {
	m := r.model
	m.paramIndex = map[string]int32{}
	for key, value := range r.pairs(n, "params") {
		r.refuseSplitNumber(key, value)
		e := r.entry(key, "param")
		if e.key.Syntax != nil {
			r.fail(key, "a param cannot have indices", "give each its own name, or write if(i == 1, a, b) where it is used")
		}
		if _, ok := m.places.index[e.name]; ok {
			r.fail(key, fmt.Sprintf("the param %s is named like a place", phrase.Quote(e.name)), "rename one of them")
		}
		if _, ok := m.paramIndex[e.name]; ok {
			r.fail(key, fmt.Sprintf("the param %s is declared twice", phrase.Quote(e.name)), "remove or rename one")
		}
		m.paramIndex[e.name] = int32(len(m.params))
		m.params = append(m.params, param{Param: Param{e.name, strings.TrimSpace(value.Text), r.at(key)}})
	}
	for i := range m.params {
		m.params[i].value = r.paramValue(&n.Items[2*i+1])
	}
}

func (r *reader) paramValue(n *node) *formula {
	used := r.used
	f := r.formula(n, "a param", constant, nil)
	r.used = used
	return f
}

// findParam returns the number of the param that a scenario or an option names.
func (m *Model) findParam(name string, at Position) int32 {
	if unquoted, length, ok := expr.Unquote(name); ok && name[0] == '`' && length == len(name) {
		name = unquoted
	}
	p, ok := m.paramIndex[expr.Normalise(name)]
	if !ok {
		raise(at, "there is no param "+phrase.Quote(name), phrase.Remedy(name, "params", maps.Keys(m.paramIndex)))
	}
	return p
}

func (r *reader) scenarios(n *node) {
	for key, values := range r.pairs(n, "scenarios") {
		if key.Text == "" {
			r.fail(key, "this scenario has no name", "give it one")
		}
		s := scenario{name: key.Text, values: map[int32]*formula{}}
		for name, value := range r.pairs(values, "a scenario") {
			r.refuseSplitNumber(name, value)
			p := r.model.findParam(name.Text, r.at(name))
			if s.values[p] != nil {
				r.fail(name, fmt.Sprintf("the param %s is given twice", phrase.Quote(name.Text)), "remove one")
			}
			s.values[p] = r.paramValue(value)
		}
		r.model.scenarios = append(r.model.scenarios, s)
	}
}

func (r *reader) markUsedParams() {
	m := r.model
	mentions := make([][]int32, len(m.params))
	for p := range m.params {
		mentions[p] = slices.Clone(m.params[p].value.params)
	}
	for _, s := range m.scenarios {
		for p, value := range s.values {
			mentions[p] = append(mentions[p], value.params...)
		}
	}
	for i := 0; i < len(r.used); i++ {
		if p := r.used[i]; !m.params[p].used {
			m.params[p].used = true
			r.used = append(r.used, mentions[p]...)
		}
	}
}

// refuseSplitNumber catches {P: 1,000} and {p: 0,5}, which YAML reads as two entries.
func (r *reader) refuseSplitNumber(key, value *node) {
	if value.Bare && !key.Quoted && strings.Trim(key.Text, "0123456789.") == "" {
		r.fail(key, fmt.Sprintf("YAML reads %s as an entry of its own, since a comma ends a value within { }", key.Text),
			"write decimals with a point, and thousands with no separator")
	}
}
