package yamltree

import (
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/spnsim/spnsim/internal/support/textfile"
)

// The limits, far above what any file that a person or a program writes needs.
const (
	// MaxDepth is how deep collections may nest.
	MaxDepth = 32
	// MaxKeyLength is the length in bytes of the longest key.
	MaxKeyLength = 4096
	// MaxValueLength is the length in bytes of the longest scalar.
	MaxValueLength = 4 << 20
	// MaxAliased is how much aliases may repeat in all: a value counts 1, and 1 more for each 4 bytes of its text.
	MaxAliased = 2_000_000
)

// Error is a fault at a line and column of the document.
type Error = textfile.Error

// Kind says what a Node is.
type Kind uint8

// The kinds of node.
const (
	Null Kind = iota // nothing, or null or ~, which Text then holds
	Scalar
	Mapping
	Sequence
)

// Node is a value with its aliases and merge keys resolved. Nodes may share their Items, so they are read-only.
type Node struct {
	Kind   Kind
	Quoted bool
	// Verbatim says that Text stands in the file as it is, on one line, so that an offset in it gives a column.
	Verbatim bool
	// Bare marks the Null of a flow mapping's key that has no colon, as B in {in: A, B}.
	Bare         bool
	Line, Column int32  // from 1; a Null that is not written has its key's
	Text         string // that of a | or > block has no white space at its end
	// Comment is what follows a Null or Scalar on its line, if that is a # with no space after it, as in `guard: #P > 0`.
	Comment string
	Items   []Node // a Sequence's values, or a Mapping's keys and values in turn
}

// Pairs yields a mapping's keys, which are distinct scalars, and values in the file's order. Other nodes have none.
func (n *Node) Pairs() iter.Seq2[*Node, *Node] {
	return func(yield func(key, value *Node) bool) {
		for i := 0; n.Kind == Mapping && i < len(n.Items); i += 2 {
			if !yield(&n.Items[i], &n.Items[i+1]) {
				return
			}
		}
	}
}

// Parse reads the one document in text, as textfile.Decode returns it. An empty document is a Null. The error is an *Error.
func Parse(text string) (*Node, error) { return parse(text, runSize) }

func parse(text string, runSize int) (*Node, error) {
	scan := scanner{text: text, clean: []byte(text), runSize: runSize}
	if err := scan.document(); err != nil {
		return nil, err
	}
	build := builder{outline: &scan, cursor: cursor{text: text}, anchors: map[string]anchor{}}
	root, err := build.document()
	if err != nil {
		return nil, err
	}
	return &root, nil
}

func errorAt(n *Node, cause, remedy string) *Error {
	return &Error{Line: int(n.Line), Column: int(n.Column), Cause: cause, Remedy: remedy}
}

// cursor turns offsets into lines and columns, in time proportional to the distance moved forwards.
type cursor struct {
	text         string
	offset       int
	line, column int32 // from 0
}

func (c *cursor) seek(offset int) (line, column int32) {
	if offset < c.offset {
		lineStart := strings.LastIndexByte(c.text[:offset], '\n') + 1
		c.line -= int32(strings.Count(c.text[lineStart:c.offset], "\n"))
		c.offset = lineStart
		c.column = 0
	}
	for ; c.offset < offset; c.offset++ {
		if b := c.text[c.offset]; b == '\n' {
			c.line++
			c.column = 0
		} else if utf8.RuneStart(b) {
			c.column++
		}
	}
	return c.line + 1, c.column + 1
}
