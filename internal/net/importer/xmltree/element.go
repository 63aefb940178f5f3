package xmltree

import (
	"iter"
	"slices"
)

// Element is an XML element, with namespaces dropped. Its methods accept nil, which has nothing.
// What a method returns counts as read. Going through Children does not.
type Element struct {
	Tag      string
	Children []*Element
	Line     int

	text  string
	attrs []attribute

	read, textRead, skipped bool
}

type attribute struct {
	name, value string
	read        bool
}

// Attr returns the first of the named attributes that is there, without the space around it.
func (e *Element) Attr(names ...string) string {
	for _, name := range names {
		if a := e.find(name); a != nil {
			a.read = true
			return a.value
		}
	}
	return ""
}

// Has reports whether the element has an attribute, which does not count as reading it.
func (e *Element) Has(name string) bool { return e.find(name) != nil }

func (e *Element) find(name string) *attribute {
	if e == nil {
		return nil
	}
	for i := range e.attrs {
		if e.attrs[i].name == name {
			return &e.attrs[i]
		}
	}
	return nil
}

// Text returns the element's own text, without the space around it.
func (e *Element) Text() string {
	if e == nil {
		return ""
	}
	e.textRead = true
	return e.text
}

// All yields the children that have any of the given tags.
func (e *Element) All(tags ...string) iter.Seq[*Element] {
	return func(yield func(*Element) bool) {
		if e == nil {
			return
		}
		for _, child := range e.Children {
			if !slices.Contains(tags, child.Tag) {
				continue
			}
			child.read = true
			if !yield(child) {
				return
			}
		}
	}
}

// Child returns the first child that has any of the given tags, or nil.
func (e *Element) Child(tags ...string) *Element {
	for child := range e.All(tags...) {
		return child
	}
	return nil
}

// ChildWith returns the first child with the given tag and value of an attribute, or nil.
func (e *Element) ChildWith(tag, name, value string) *Element {
	if e == nil {
		return nil
	}
	for _, child := range e.Children {
		if a := child.find(name); child.Tag == tag && a != nil && a.value == value {
			child.read = true
			a.read = true
			return child
		}
	}
	return nil
}

// Label returns the value of a PNML label, wherever its writer put it.
func (e *Element) Label(tag string) string {
	label := e.Child(tag)
	if inner := label.Child("text", "value"); inner != nil {
		return inner.Text()
	}
	if text := label.Text(); text != "" {
		return text
	}
	return label.Attr("value")
}

// Tool returns the toolspecific block of the named tool, or nil.
func (e *Element) Tool(name string) *Element { return e.ChildWith("toolspecific", "tool", name) }

// Skip says that the reader knows the element, and has no use for anything in it.
func (e *Element) Skip() {
	if e != nil {
		e.skipped = true
	}
}
