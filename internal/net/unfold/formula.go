package unfold

import (
	"cmp"
	"errors"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
)

// formula is a parsed expression, with where it was written.
type formula struct {
	*expr.Syntax
	written source.Expr
	what    string       // its role, for messages: "a rate"
	owner   *source.Decl // what its faults must name, if the net was imported
	indexed bool         // it reads an index of its entry
	params  []int32      // those that it mentions
}

func (f *formula) position(offset int32) source.Position { return f.written.Position(offset) }

func (f *formula) fail(offset int32, cause, remedy string) {
	f.failAt(f.position(offset), cause, remedy)
}

// failWhole points at the value as a whole, which is at its opening quote if it has one.
func (f *formula) failWhole(cause, remedy string) { f.failAt(f.written.At, cause, remedy) }

func (f *formula) failAt(at source.Position, cause, remedy string, options ...option.Name) {
	if f.owner != nil {
		f.owner.FailAt(at, cause, remedy, options...)
	}
	source.Raise(at, cause, remedy, options...)
}

func (f *formula) parse(parser func(string) (*expr.Syntax, error)) {
	syntax, err := parser(f.written.Text)
	if fault, ok := errors.AsType[*expr.SyntaxError](err); ok {
		offset := int32(fault.Offset)
		if f.written.CutShort && fault.Offset == len(f.written.Text) {
			f.fail(offset, "YAML reads the # that follows as the start of a comment, which cuts this value short", source.HashRemedy)
		}
		f.fail(offset, fault.Cause, fault.Remedy)
	}
	f.Syntax = syntax
}

// unparsed returns a formula that is part of an entry.
func (e *entry) unparsed(written source.Expr, what string) *formula {
	written.At = cmp.Or(written.At, e.key.written.At)
	return &formula{written: written, what: what, owner: e.key.owner}
}

// formula parses and resolves a value of an entry. It returns nil for one that is not given.
func (c *checker) formula(e *entry, written source.Expr, what string, context context) *formula {
	if !written.Given() {
		return nil
	}
	f := c.required(e, written, what, context)
	c.used = append(c.used, f.params...)
	return f
}

// required is like formula, but needs a value, and does not count the params that it mentions as used.
func (c *checker) required(e *entry, written source.Expr, what string, context context) *formula {
	f := e.unparsed(written, what)
	if strings.TrimSpace(written.Text) == "" {
		f.failWhole(what+" needs a value", "give one, or remove the key")
	}
	if strings.EqualFold(written.Text, ".inf") { // as YAML spells it
		f.written.Text = source.Infinite
		f.written.TextColumn = 0
	}
	f.parse(expr.Parse)
	c.resolve(f, context, e.scope)
	return f
}

// nameList parses and resolves a list of names. Text that is a declared name is that name, whatever it holds.
func (c *checker) nameList(e *entry, written source.Expr, what string, context context) *formula {
	f := e.unparsed(written, what)
	name := expr.Normalise(written.Text)
	if c.places.isPlain(name) || context == anyElement && c.transitions.isPlain(name) {
		f.Syntax = &expr.Syntax{Form: expr.Call, Args: []*expr.Syntax{{Form: expr.Named, Name: name, Size: 1}}}
	} else {
		f.parse(expr.ParseList)
	}
	c.resolveList(f, context, e.scope)
	c.used = append(c.used, f.params...)
	return f
}
