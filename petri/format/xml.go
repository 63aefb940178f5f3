package format

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/spnsim/spnsim/petri"
)

const (
	maxXMLDepth   = 200
	maxXMLTagSize = 512 << 10
	// A file may hold one element or attribute for this many bytes of the size limit, which bounds memory.
	bytesPerXMLPart = 16
)

// element is an XML element, with namespaces dropped. Its methods accept nil, which has nothing.
type element struct {
	tag      string
	text     string
	attrs    []xml.Attr
	children []*element
	line     int
}

// isLayout reports whether an element only says how the net is drawn.
func isLayout(tag string) bool {
	return tag == "graphics" || tag == "arcpath" || tag == "point" || tag == "resource-list"
}

// parseXML returns the root element of decoded text. Entities that a DOCTYPE declares are never expanded.
func parseXML(file, text string, maxSize int64) (*element, error) {
	fault := func(line int, cause, remedy string) error {
		return &petri.Error{Position: petri.Position{File: file, Line: line}, Cause: cause, Remedy: remedy}
	}
	parts, offset, err := measureXML(text)
	if err != nil {
		return nil, fault(1+strings.Count(text[:offset], "\n"), err.Error(), saveAgain)
	}
	if most := max(maxSize/bytesPerXMLPart, 1<<16); parts > most {
		return nil, fault(0, fmt.Sprintf("the file has more elements and attributes than the limit of %d", most),
			"raise it with --max-file-size")
	}
	// The declaration has been acted on, and the decoder would refuse other encodings and versions.
	if start := strings.Index(text, "<"); strings.HasPrefix(text[start:], "<?xml") {
		text = text[:start] + "<?was" + text[start+len("<?xml"):]
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	root, err := readElements(decoder)
	if err != nil {
		line, _ := decoder.InputPos()
		cause := err.Error()
		if syntax := (*xml.SyntaxError)(nil); errors.As(err, &syntax) {
			cause = syntax.Msg
		}
		return nil, fault(line, "the XML is damaged: "+cause, saveAgain)
	}
	return root, nil
}

// measureXML counts elements and attributes, or gives the offset of a tag that is too deep or too long.
// It is many times faster than decoding, so that a refusal is quick.
func measureXML(text string) (parts int64, offset int, err error) {
	depth := 0
	for rest := text; ; {
		if _, rest, _ = strings.Cut(rest, "<"); rest == "" {
			return parts, 0, nil
		}
		switch {
		case strings.HasPrefix(rest, "!--"):
			_, rest, _ = strings.Cut(rest, "-->")
		case strings.HasPrefix(rest, "![CDATA["):
			_, rest, _ = strings.Cut(rest, "]]>")
		case rest[0] == '?':
			_, rest, _ = strings.Cut(rest, "?>")
		case rest[0] == '!':
		case rest[0] == '/':
			depth = max(depth-1, 0)
		default:
			end, attributes := endOfTag(rest[:min(len(rest), maxXMLTagSize)])
			if end == maxXMLTagSize {
				return 0, len(text) - len(rest), fmt.Errorf("this tag is longer than the limit of %d KiB", maxXMLTagSize>>10)
			}
			parts += 1 + attributes
			if !strings.HasSuffix(rest[:end], "/") {
				if depth++; depth > maxXMLDepth {
					return 0, len(text) - len(rest), fmt.Errorf("elements are nested deeper than the limit of %d", maxXMLDepth)
				}
			}
			rest = rest[end:]
		}
	}
}

func endOfTag(tag string) (end int, attributes int64) {
	var quote byte
	for i := range len(tag) {
		switch c := tag[i]; {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
			attributes++
		case c == '>':
			return i, attributes
		}
	}
	return len(tag), attributes
}

func readElements(decoder *xml.Decoder) (*element, error) {
	top := &element{}
	open := []*element{top}
	var text []byte
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			text = text[:0]
			if parent == top && len(top.children) > 0 {
				return nil, errors.New("a second document follows the first")
			}
			if len(open) > 2*maxXMLDepth { // only where a DOCTYPE misled measureXML
				return nil, errors.New("elements are nested too deep")
			}
			child := &element{tag: token.Name.Local, attrs: token.Attr, line: line}
			if !isLayout(child.tag) {
				parent.children = append(parent.children, child)
			}
			open = append(open, child)
		case xml.CharData:
			text = append(text, token...)
		case xml.EndElement:
			if len(parent.children) == 0 {
				parent.text = strings.TrimSpace(string(text))
			}
			open, text = open[:len(open)-1], text[:0]
		}
	}
	if len(top.children) == 0 {
		return nil, errors.New("it has no elements")
	}
	return top.children[0], nil
}

// attr returns the first of the named attributes that is there, without the space around it.
func (e *element) attr(names ...string) string {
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

// all yields the children with the given tag, or all of them for "".
func (e *element) all(tag string) iter.Seq[*element] {
	return func(yield func(*element) bool) {
		if e == nil {
			return
		}
		for _, child := range e.children {
			if (tag == "" || child.tag == tag) && !yield(child) {
				return
			}
		}
	}
}

func (e *element) child(tag string) *element {
	for child := range e.all(tag) {
		return child
	}
	return nil
}

// label returns the value of a PNML label, wherever its writer put it.
func (e *element) label(tag string) string {
	label := e.child(tag)
	if label == nil {
		return ""
	}
	for _, inner := range label.children {
		if inner.tag == "text" || inner.tag == "value" {
			return inner.text
		}
	}
	if label.text != "" {
		return label.text
	}
	return label.attr("value")
}

// tool returns the toolspecific block of the named tool, or nil.
func (e *element) tool(name string) *element {
	for block := range e.all("toolspecific") {
		if block.attr("tool") == name {
			return block
		}
	}
	return nil
}
