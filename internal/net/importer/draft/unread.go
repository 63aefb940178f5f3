package draft

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// Inert lists the elements and attributes that cannot change what a net does, as words in any case. A word such as time=0 holds for
// that value only. The key is the tool whose toolspecific blocks the words are for, or "" for anywhere.
type Inert map[string]string

// drawingAndProse is inert in every format.
const drawingAndProse = `id uuid name version schemaLocation noNamespaceSchemaLocation lang space
	description comment comments documentation note notes label labels author date creator
	x y position positionX positionY offset dimension width height angle rotation orientation font fill line zoom layout`

type inertWord struct{ tool, name, value string }

func (in Inert) words() map[inertWord]bool {
	words := map[inertWord]bool{}
	add := func(tool, list string) {
		for word := range strings.FieldsSeq(strings.ToLower(list)) {
			name, value, _ := strings.Cut(word, "=")
			words[inertWord{tool, name, value}] = true
		}
	}
	add("", drawingAndProse)
	for tool, list := range in {
		add(tool, list)
	}
	return words
}

func isInert(p xmltree.Part, words map[inertWord]bool) bool {
	name := strings.ToLower(p.Name)
	value := strings.ToLower(p.Value)
	return words[inertWord{"", name, ""}] || words[inertWord{"", name, value}] ||
		words[inertWord{p.Tool, name, ""}] || words[inertWord{p.Tool, name, value}]
}

// topic is what one warning is about: all of a tool's blocks, or the parts of one kind and name under one tag.
type topic struct {
	tool, parent, name string
	kind               xmltree.PartKind
}

// omission gathers the parts of one topic.
type omission struct {
	first xmltree.Part
	last  *xmltree.Element
	count int      // of the elements that have such parts
	names []string // of the parts in a tool's blocks
}

// CheckUnread ends the reading of an XML file. It warns of each part that the reader has not asked for, unless that is inert,
// and raises a fault if one holds places, transitions or arcs.
func (d *Draft) CheckUnread(inert Inert) {
	words := inert.words()
	byTopic := map[topic]*omission{}
	var omissions []*omission
	for p := range d.Root.Unread() {
		if p.Kind == xmltree.ElementPart && p.Tool == "" {
			d.RefuseLostNodes(p.Element, p.Parent)
		}
		if isInert(p, words) {
			continue
		}
		about := topic{parent: p.Parent.Tag, name: p.Name, kind: p.Kind}
		if p.Tool != "" {
			about = topic{tool: p.Tool}
		}
		if byTopic[about] == nil {
			byTopic[about] = &omission{first: p}
			omissions = append(omissions, byTopic[about])
		}
		byTopic[about].add(p)
	}
	for _, o := range omissions {
		d.Warn(d.Line(o.first.Element.Line), o.String())
	}
}

func (o *omission) add(p xmltree.Part) {
	const mostNames = 6
	if p.Parent != o.last {
		o.count++
		o.last = p.Parent
	}
	if p.Tool != "" && len(o.names) < mostNames && !slices.Contains(o.names, nameOf(p)) {
		o.names = append(o.names, nameOf(p))
	}
}

func (o *omission) String() string {
	p := o.first
	what := nameOf(p)
	if p.Value != "" {
		what += " (" + phrase.Quote(p.Value) + ")"
	}
	what += " of " + tagOf(p.Parent.Tag)
	if p.Tool != "" {
		what = "the toolspecific block of " + phrase.Quote(p.Tool) + ", with " + strings.Join(o.names, ", ") + ","
	}
	what += " was skipped"
	if o.count > 1 {
		what += fmt.Sprintf(", here and in %d more", o.count-1)
	}
	return what + "; the results ignore any timing, guard or structure in it"
}

func nameOf(p xmltree.Part) string {
	switch {
	case p.Kind == xmltree.AttributePart:
		return "the attribute " + phrase.Quote(p.Name)
	case p.Kind == xmltree.TextPart:
		return "the text"
	case p.Name != p.Element.Tag:
		return "the " + p.Element.Tag + " " + phrase.Quote(p.Name)
	}
	return tagOf(p.Name)
}

func tagOf(name string) string { return fmt.Sprintf("<%.60s>", name) }

// RefuseLostNodes raises a fault if an element that will not be read is, or holds, a place, a transition or an arc.
func (d *Draft) RefuseLostNodes(e, parent *xmltree.Element) {
	node := firstNode(e)
	if node == nil {
		return
	}
	cause := tagOf(e.Tag) + " is not known inside " + tagOf(parent.Tag)
	if node == e {
		cause += ", and looks like a part of the net"
	} else {
		cause += fmt.Sprintf(", and holds parts of a net, such as the %s at line %d", tagOf(node.Tag), node.Line)
	}
	d.Fail(e.Line, cause, "correct the tag or where it stands, or export the net from its tool as one flat net")
}

// firstNode finds an element that declares a place or transition, or joins two things. A mere reference has neither id nor name.
func firstNode(e *xmltree.Element) *xmltree.Element {
	isNode := strings.EqualFold(e.Tag, "place") || strings.EqualFold(e.Tag, "transition")
	switch {
	case e.Tag == "toolspecific": // a tool's own copy of the net is not the net
		return nil
	case isNode && (e.Has("id") || e.Has("name")), e.Has("source") && e.Has("target"), e.Has("tail") && e.Has("head"):
		return e
	}
	for _, child := range e.Children {
		if node := firstNode(child); node != nil {
			return node
		}
	}
	return nil
}
