package xmltree

import (
	"encoding/xml"
	"iter"
	"strings"
)

// Element is an XML element, with namespaces dropped. Its methods accept nil, which has nothing.
type Element struct {
	Tag      string
	Text     string // without the space around it, and empty if it has children
	Children []*Element
	Line     int
	attrs    []xml.Attr
}

// Attr returns the first of the named attributes that is there, without the space around it.
func (e *Element) Attr(names ...string) string {
	if e == nil {
		return ""
	}
	for _, name := range names {
		for _, a := range e.attrs {
			if a.Name.Local == name {
				return strings.TrimSpace(a.Value)
			}
		}
	}
	return ""
}

// All yields the children with the given tag, or all of them for "".
func (e *Element) All(tag string) iter.Seq[*Element] {
	return func(yield func(*Element) bool) {
		if e == nil {
			return
		}
		for _, child := range e.Children {
			if (tag == "" || child.Tag == tag) && !yield(child) {
				return
			}
		}
	}
}

// Child returns the first child with the given tag, or nil.
func (e *Element) Child(tag string) *Element {
	for child := range e.All(tag) {
		return child
	}
	return nil
}

// Label returns the value of a PNML label, wherever its writer put it.
func (e *Element) Label(tag string) string {
	label := e.Child(tag)
	if label == nil {
		return ""
	}
	for _, inner := range label.Children {
		if inner.Tag == "text" || inner.Tag == "value" {
			return inner.Text
		}
	}
	if label.Text != "" {
		return label.Text
	}
	return label.Attr("value")
}

// Tool returns the toolspecific block of the named tool, or nil.
func (e *Element) Tool(name string) *Element {
	for block := range e.All("toolspecific") {
		if block.Attr("tool") == name {
			return block
		}
	}
	return nil
}
