package xmltree

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
)

const (
	maxDepth   = 200
	maxTagSize = 512 << 10
	// BytesPerPart bounds memory: a file may hold one element or attribute for this many bytes of the size limit.
	BytesPerPart = 16
)

// isLayout reports whether an element only says how the net is drawn.
func isLayout(tag string) bool {
	return tag == "graphics" || tag == "arcpath" || tag == "point" || tag == "resource-list"
}

// SaveAgain is the remedy for a damaged file.
const SaveAgain = "correct it, or save the net again from the tool that wrote it"

// IsXML reports whether text starts with a tag. YAML may start with its merge key, <<.
func IsXML(text string) bool {
	start := strings.TrimSpace(text)
	return strings.HasPrefix(start, "<") && !strings.HasPrefix(start, "<<")
}

// Parse returns the root element of decoded XML, or raises a fault. Entities that a DOCTYPE declares are never expanded.
func Parse(file, text string, maxSize int64) *Element {
	parts, offset, err := measure(text)
	if err != nil {
		source.Raise(source.Position{File: file, Line: 1 + strings.Count(text[:offset], "\n")}, err.Error(), SaveAgain)
	}
	if most := max(maxSize/BytesPerPart, 1<<16); parts > most {
		source.Raise(source.Position{File: file}, fmt.Sprintf("the file has more elements and attributes than the limit of %d", most),
			"raise it with %v", option.MaxFileSize)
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
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			cause = syntax.Msg
		}
		source.Raise(source.Position{File: file, Line: line}, "the XML is damaged: "+cause, SaveAgain)
	}
	return root
}

// measure counts elements and attributes, or gives the offset of a tag that is too deep or too long.
// It is many times faster than decoding, so that a refusal is quick.
func measure(text string) (parts int64, offset int, err error) {
	depth := 0
	for rest := text; ; {
		_, rest, _ = strings.Cut(rest, "<")
		if rest == "" {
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
			end, attributes := endOfTag(rest[:min(len(rest), maxTagSize)])
			if end == maxTagSize {
				return 0, len(text) - len(rest), fmt.Errorf("this tag is longer than the limit of %d KiB", maxTagSize>>10)
			}
			parts += 1 + attributes
			if !strings.HasSuffix(rest[:end], "/") {
				depth++
			}
			if depth > maxDepth {
				return 0, len(text) - len(rest), fmt.Errorf("elements are nested deeper than the limit of %d", maxDepth)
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

func readElements(decoder *xml.Decoder) (*Element, error) {
	top := &Element{}
	open := []*Element{top}
	texts := make([][]byte, 2*maxDepth+2) // of the open elements, each of which may have its text in pieces
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		depth := len(open) - 1
		parent := open[depth]
		switch token := token.(type) {
		case xml.StartElement:
			if parent == top && len(top.Children) > 0 {
				return nil, errors.New("a second document follows the first")
			}
			if len(open) > 2*maxDepth { // only where a DOCTYPE misled measure
				return nil, errors.New("elements are nested too deep")
			}
			child := &Element{Tag: token.Name.Local, attrs: attributesOf(token), Line: line}
			if !isLayout(child.Tag) {
				parent.Children = append(parent.Children, child)
			}
			open = append(open, child)
			texts[depth+1] = texts[depth+1][:0]
		case xml.CharData:
			texts[depth] = append(texts[depth], token...)
		case xml.EndElement:
			parent.text = string(bytes.TrimSpace(texts[depth]))
			open = open[:depth]
		}
	}
	if len(top.Children) == 0 {
		return nil, errors.New("it has no elements")
	}
	return top.Children[0], nil
}

// attributesOf leaves out the declarations of namespaces.
func attributesOf(tag xml.StartElement) []attribute {
	attrs := make([]attribute, 0, len(tag.Attr))
	for _, a := range tag.Attr {
		if a.Name.Space != "xmlns" && a.Name.Local != "xmlns" {
			attrs = append(attrs, attribute{name: a.Name.Local, value: strings.TrimSpace(a.Value)})
		}
	}
	return attrs
}
