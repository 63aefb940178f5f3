package xmltree

import (
	"cmp"
	"iter"
)

// Part is an element, an attribute or a text that no reader has asked for.
type Part struct {
	Kind    PartKind
	Name    string   // a tag, an attribute's name or a property's key; empty for a text
	Value   string   // that of an element is its text, even if written as a PNML label
	Element *Element // the part itself, or else the same as Parent
	Parent  *Element
	Tool    string // the one whose toolspecific block the part is in, if any
}

// PartKind says what a Part is.
type PartKind int

// The kinds of part.
const (
	ElementPart PartKind = iota
	AttributePart
	TextPart
)

// Unread yields what is left under an element that has been read, in the file's order. An element comes whole, without its
// own parts. But a toolspecific block is only a wrapping, so it is always opened.
func (e *Element) Unread() iter.Seq[Part] {
	return func(yield func(Part) bool) { e.unread("", yield) }
}

func (e *Element) unread(tool string, yield func(Part) bool) bool {
	if e.skipped {
		return true
	}
	if e.Tag == "toolspecific" {
		tool = cmp.Or(e.Attr("tool"), "?")
	}
	for _, a := range e.attrs {
		if !a.read && a.value != "" && !yield(Part{AttributePart, a.name, a.value, e, e, tool}) {
			return false
		}
	}
	if !e.textRead && e.text != "" && !yield(Part{TextPart, "", e.text, e, e, tool}) {
		return false
	}
	for _, child := range e.Children {
		if child.read || child.skipped || child.Tag == "toolspecific" {
			if !child.unread(tool, yield) {
				return false
			}
		} else if !yield(child.asPart(e, tool)) {
			return false
		}
	}
	return true
}

func (e *Element) asPart(parent *Element, tool string) Part {
	name := e.Tag
	if name == "property" {
		name = cmp.Or(e.Attr("key"), name)
	}
	return Part{ElementPart, name, cmp.Or(e.Child("text", "value").Text(), e.text, e.Attr("value")), e, parent, tool}
}
