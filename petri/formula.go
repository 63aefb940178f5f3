package petri

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/yamltree"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// formula is an expression with the place where it was written.
type formula struct {
	*expr.Syntax
	text         string
	what         string  // its role, for messages: "a rate"
	file         *string // or the option that gave it
	line, column int32
	verbatim     bool // offsets in text count from column
	cutShort     bool // a comment such as #P follows it
	indexed      bool // it reads an index of its entry
	params       []int32
}

func (f *formula) position(offset int32) Position {
	at := Position{*f.file, int(f.line), int(f.column)}
	if f.verbatim {
		at.Column += utf8.RuneCountInString(f.text[:offset])
	}
	return at
}

func (f *formula) fail(offset int32, cause, remedy string) { raise(f.position(offset), cause, remedy) }

const hashRemedy = "leave the # out, or put the whole value in quotes"

func (f *formula) parse(parser func(string) (*expr.Syntax, error)) {
	var err error
	f.Syntax, err = parser(f.text)
	if fault := (*expr.SyntaxError)(nil); errors.As(err, &fault) {
		if f.cutShort && fault.Offset == len(f.text) {
			f.fail(int32(fault.Offset), "YAML reads the # that follows as the start of a comment, which cuts this value short", hashRemedy)
		}
		f.fail(int32(fault.Offset), fault.Cause, fault.Remedy)
	}
}

// option returns the unparsed formula that a command-line option holds.
func option(flag, whole, text, what string) formula {
	label := flag + " " + phrase.Quote(whole)
	return formula{text: text, what: what, file: &label}
}

// source returns the unparsed formula that a scalar holds.
func (r *reader) source(n *node, what string) formula {
	f := formula{text: n.Text, what: what, file: &r.model.file, line: n.Line, column: n.Column, verbatim: n.Verbatim,
		cutShort: n.Comment != ""}
	if n.Verbatim && n.Quoted {
		f.column++
	}
	return f
}

func (r *reader) formula(n *node, what string, context context, scope []string) *formula {
	switch {
	case n.Kind == yamltree.Mapping || n.Kind == yamltree.Sequence:
		r.fail(n, fmt.Sprintf("%s must be a number or an expression, not %s", what, describe(n)),
			"write it on one line, such as 2 * n or uniform(1, 2)")
	case n.Text == "" && n.Comment != "":
		r.refuseComment(n)
	case strings.TrimSpace(n.Text) == "", isEmpty(n) && !r.model.declares(n.Text):
		r.fail(n, what+" needs a value", "give one, or remove the key")
	}
	f := r.source(n, what)
	if strings.EqualFold(f.text, ".inf") {
		f.text, f.verbatim = "infinite", false
	}
	f.parse(expr.Parse)
	r.model.resolve(&f, context, scope)
	r.used = append(r.used, f.params...)
	return &f
}

// optional reads a formula that is known before the run, and returns nil for an empty value.
func (r *reader) optional(n *node, what string, scope []string) *formula {
	if n == nil {
		return nil
	}
	if !isEmpty(n) || r.model.declares(n.Text) {
		return r.formula(n, what, constant, scope)
	}
	// Here `P: #idle machines` is a fair comment, so only one that reads as an expression is refused.
	if _, err := expr.Parse(n.Comment); err == nil {
		r.refuseTokenCount(n)
	}
	return nil
}

func (m *Model) declares(name string) bool {
	_, isParam := m.paramIndex[name]
	_, isPlace := m.places.index[name]
	return isParam || isPlace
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
	if name == "" || r.model.declares(expr.Normalise(name)) {
		r.refuseComment(n)
	}
}

func (r *reader) refuseComment(n *node) {
	r.fail(n, fmt.Sprintf("YAML reads %s as a comment, which leaves this value empty", phrase.Quote(n.Comment)), hashRemedy)
}
