package source

import (
	"path/filepath"
	"strings"
	"unicode"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// The keywords that a program writes, and that a place or param may be named like.
const (
	Immediate = "immediate"
	Infinite  = "infinite"
	Deadlock  = "deadlock"
)

// Decl declares the name of a place, transition, param or measure.
type Decl struct {
	Noun       string // which of those it is
	Name       string
	Subscripts string // with their brackets, such as [i in 1..n] or [3,0]; empty for a plain name
	At         Position
	Written    Expr // the name and subscripts together, if the file has them in spnsim's syntax
}

// Declare splits a declaration in spnsim's syntax, such as Q[i in 1..n] or `my place`.
func Declare(noun string, written Expr) Decl {
	text := written.Text
	name, end, ticked := expr.Unquote(text)
	if !ticked || text[0] != '`' || end < len(text) && text[end] != '[' {
		name, _, _ = strings.Cut(text, "[")
		end = len(name)
		name = strings.TrimSpace(name)
	}
	return Decl{Noun: noun, Name: expr.Normalise(name), Subscripts: text[end:], At: written.At, Written: written}
}

// FullName returns the name with its subscripts, and without quoting.
func (d *Decl) FullName() string { return d.Name + d.Subscripts }

// Ref returns the name as it is written in arcs and expressions.
func (d *Decl) Ref() string {
	if d.Subscripts == "" && (d.Name == Immediate || d.Name == Infinite || strings.EqualFold(d.Name, Deadlock)) {
		return "`" + d.Name + "`"
	}
	return expr.Quote(d.Name) + d.Subscripts
}

// Key returns the text that [Declare] reads as this name. Only a bracket, a backtick or outer space calls for quoting.
func (d *Decl) Key() string {
	if strings.ContainsAny(d.FullName(), "[`") || d.Name != strings.TrimSpace(d.Name) {
		return d.Ref()
	}
	return d.Name
}

// Quoted returns the name for a message.
func (d *Decl) Quoted() string { return phrase.Quote(d.FullName()) }

func (d *Decl) String() string { return d.Noun + " " + d.Quoted() }

// Fail raises a fault that names what is declared.
func (d *Decl) Fail(cause, remedy string, options ...option.Name) {
	d.FailAt(d.At, cause, remedy, options...)
}

// FailAt is Fail for a part that stands elsewhere, such as an arc.
func (d *Decl) FailAt(at Position, cause, remedy string, options ...option.Name) {
	Raise(at, d.String()+": "+cause, remedy, options...)
}

// Variables returns the places and params, which share one set of names.
func (n *Net) Variables() (decls []*Decl) {
	for _, p := range n.Places {
		decls = append(decls, &p.Decl)
	}
	for _, p := range n.Params {
		decls = append(decls, &p.Decl)
	}
	return decls
}

// Keyword spells a keyword so that no place or param hides it. Names are case-sensitive, and keywords are not.
func (n *Net) Keyword(word string) string {
	taken := map[string]bool{}
	for _, d := range n.Variables() {
		if strings.EqualFold(d.Name, word) {
			taken[d.Name] = true
		}
	}
	spelling := word
	for capitals := 1; taken[spelling] && capitals < 1<<len(word); capitals++ {
		spelling = capitalise(word, capitals)
	}
	return spelling
}

// capitalise makes a capital of each letter whose bit is set, so that counting visits every spelling.
func capitalise(word string, bits int) string {
	letters := []rune(word)
	for i := range letters {
		if bits&(1<<i) != 0 {
			letters[i] = unicode.ToUpper(letters[i])
		}
	}
	return string(letters)
}

// Unquoted returns a name without the backticks that may enclose it.
func Unquoted(text string) string {
	if name, length, ok := expr.Unquote(text); ok && text[0] == '`' && length == len(text) {
		return name
	}
	return text
}

// PlainName returns the name that text declares or mentions.
func PlainName(text string) string { return expr.Normalise(Unquoted(text)) }

// NameOfFile returns the name of a net that gives itself none.
func NameOfFile(file string) string {
	return strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
}

// CutAssignment splits name=value at the first = outside the name's backticks and brackets. Neither may be empty.
func CutAssignment(text string) (name, value string, ok bool) {
	depth := 0
	ticked := false
	for i, r := range text {
		switch {
		case r == '`':
			ticked = !ticked
		case ticked:
		case r == '[' || r == '(':
			depth++
		case r == ']' || r == ')':
			depth--
		case r == '=' && depth == 0:
			name = strings.TrimSpace(text[:i])
			value = strings.TrimSpace(text[i+1:])
			return name, value, name != "" && value != ""
		}
	}
	return "", "", false
}

// OneLine turns the line breaks and other control characters of a label into single spaces.
func OneLine(label string) string {
	parts := strings.FieldsFunc(label, func(r rune) bool {
		return unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp)
	})
	kept := parts[:0]
	for _, part := range parts {
		part = strings.TrimSpace(part)
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, " ")
}
