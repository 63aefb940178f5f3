package yaml

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/yamltree"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// fields holds the values of a mapping whose keys are fixed. A key that is not given has nil.
type fields map[string]*node

// fields is small enough to be inlined, which keeps its map off the heap in a file of many transitions.
func (r *reader) fields(n *node, what string, keys []string) fields {
	found := fields{}
	r.fill(found, n, what, keys)
	return found
}

func (r *reader) fill(found fields, n *node, what string, keys []string) {
	for key, value := range r.pairs(n, what) {
		name := strings.ToLower(key.Text)
		switch {
		case !slices.Contains(keys, name):
			r.fail(key, fmt.Sprintf("%s is not a key of %s", phrase.Quote(key.Text), what), keyRemedy(name, value, keys))
		case value.Bare:
			r.fail(key, fmt.Sprintf("the key %q has no colon and no value", name), splitRemedy)
		case found[name] != nil:
			r.fail(key, fmt.Sprintf("the key %q is given twice", name), "remove one; the case of a key does not matter")
		}
		found[name] = value
	}
}

func keyRemedy(unknown string, value *node, keys []string) string {
	if slices.Contains(keys, synonyms[unknown]) {
		return fmt.Sprintf("did you mean %q?", synonyms[unknown])
	}
	if value.Bare {
		return splitRemedy
	}
	if best, ok := phrase.Nearest(unknown, slices.Values(keys)); ok {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return "the keys are " + strings.Join(keys, ", ")
}

const splitRemedy = "YAML ends a value at a comma within { }, so write a list as [P, Q], and decimals with a point"

func isEmpty(n *node) bool { return n == nil || n.Kind == yamltree.Null }

// pairs yields the entries of a mapping that may be empty or missing.
func (r *reader) pairs(n *node, what string) iter.Seq2[*node, *node] {
	if n == nil {
		n = &node{}
	}
	if n.Kind == yamltree.Scalar || n.Kind == yamltree.Sequence && len(n.Items) > 0 {
		r.fail(n, fmt.Sprintf("%s must be a mapping, not %s", what, describe(n)), "write each entry as name: value, with no dash before it")
	}
	return n.Pairs()
}

func describe(n *node) string {
	switch n.Kind {
	case yamltree.Mapping:
		return "a mapping"
	case yamltree.Sequence:
		return "a list"
	}
	return phrase.Quote(n.Text)
}

func (r *reader) text(n *node, what string) string {
	if isEmpty(n) {
		return ""
	}
	if n.Kind != yamltree.Scalar {
		r.fail(n, fmt.Sprintf("%s must be text, not %s", what, describe(n)), "put it in quotes")
	}
	return strings.TrimSpace(n.Text)
}

// written returns the text of a scalar, with where it stands.
func (r *reader) written(n *node) source.Expr {
	e := source.Expr{Text: n.Text, At: r.at(n), CutShort: n.Comment != ""}
	if n.Verbatim && e.At.Column > 0 {
		e.TextColumn = n.Column
		if n.Quoted {
			e.TextColumn++
		}
	}
	return e
}

// expression reads a value that may be missing, but must not be empty.
func (r *reader) expression(n *node, what string) source.Expr {
	switch {
	case n == nil:
		return source.Expr{}
	case n.Kind == yamltree.Mapping || n.Kind == yamltree.Sequence:
		r.fail(n, fmt.Sprintf("%s must be a number or an expression, not %s", what, describe(n)),
			"write it on one line, such as 2 * n or uniform(1, 2)")
	case n.Text == "" && n.Comment != "":
		r.refuseComment(n)
	case isEmpty(n) && !r.isVariable(n.Text):
		return source.Expr{At: r.at(n)} // given but blank, which unfolding refuses
	}
	return r.written(n)
}

// optional reads a value that may be missing or empty.
func (r *reader) optional(n *node, what string) source.Expr {
	if n == nil || !isEmpty(n) || r.isVariable(n.Text) {
		return r.expression(n, what)
	}
	// Here `P: #idle machines` is a fair comment, so only one that reads as an expression is refused.
	if _, err := expr.Parse(n.Comment); err == nil {
		r.refuseTokenCount(n)
	}
	return source.Expr{}
}

// isVariable tells a place or param named null from YAML's word for nothing.
func (r *reader) isVariable(name string) bool {
	return r.declared[nounName{"place", name}] != nil || r.declared[nounName{"param", name}] != nil
}

// refuseTokenCount refuses an empty value whose comment starts with a declared name.
func (r *reader) refuseTokenCount(n *node) {
	if n.Text != "" || n.Comment == "" {
		return
	}
	name := n.Comment[1:]
	if end := strings.IndexFunc(name, func(r rune) bool { return r != '_' && !unicode.In(r, unicode.L, unicode.N, unicode.M) }); end >= 0 {
		name = name[:end]
	}
	if name == "" || r.isVariable(expr.Normalise(name)) {
		r.refuseComment(n)
	}
}

func (r *reader) refuseComment(n *node) {
	r.fail(n, fmt.Sprintf("YAML reads %s as a comment, which leaves this value empty", phrase.Quote(n.Comment)), source.HashRemedy)
}

// refuseSplitNumber catches {P: 1,000} and {p: 0,5}, which YAML reads as two entries.
func (r *reader) refuseSplitNumber(key, value *node) {
	if value.Bare && !key.Quoted && strings.Trim(key.Text, "0123456789.") == "" {
		r.fail(key, fmt.Sprintf("YAML reads %s as an entry of its own, since a comma ends a value within { }", key.Text),
			"write decimals with a point, and thousands with no separator")
	}
}
