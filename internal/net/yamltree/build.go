package yamltree

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"
)

// builder converts the syntax trees of the runs to nodes, in the order of the document.
type builder struct {
	outline *scanner
	cursor  cursor
	anchors map[string]anchor
	size    int // of all that is built so far, as MaxAliased counts
	aliased int
}

type anchor struct {
	node Node
	size int
}

func (b *builder) locate(r *run, tk *token.Token) Node {
	var n Node
	n.Line, n.Column = b.cursor.seek(int(r.origins[r.character(tk)]))
	return n
}

func (b *builder) convert(r *run, from ast.Node) (Node, *Error) {
	b.size++
	switch from := from.(type) {
	case *ast.MappingNode, *ast.SequenceNode:
		n, err := b.entries(r, from)
		if err != nil {
			return n, err
		}
		return settle(n)
	case *ast.AnchorNode:
		before := b.size
		n, err := b.convert(r, from.Value)
		b.anchors[from.Name.GetToken().Value] = anchor{n, b.size - before}
		return n, err
	case *ast.AliasNode:
		return b.alias(b.locate(r, from.Start), from.Value.GetToken().Value)
	case *ast.LiteralNode:
		n := b.locate(r, from.Start)
		n.Kind = Scalar
		n.Quoted = true
		n.Text = strings.TrimRight(from.Value.Value, " \t\n")
		b.size += len(n.Text) / 4
		return n, nil
	case *ast.TagNode:
	case ast.ScalarNode:
		return b.scalar(r, from.GetToken())
	}
	n := b.locate(r, from.GetToken())
	return n, errorAt(&n, "this YAML feature is not supported", "put the value in quotes")
}

func (b *builder) alias(at Node, name string) (Node, *Error) {
	target, ok := b.anchors[name]
	if !ok {
		return at, errorAt(&at, fmt.Sprintf("the alias *%s has no anchor above it", name),
			fmt.Sprintf("mark a value with &%s, or put this one in quotes", name))
	}
	b.size += target.size
	b.aliased += target.size
	if b.aliased > MaxAliased {
		return at, errorAt(&at, fmt.Sprintf("aliases repeat more than the limit of %d values", MaxAliased), "use fewer aliases of aliases")
	}
	return target.node, nil
}

func (b *builder) scalar(r *run, tk *token.Token) (Node, *Error) {
	if tk.Type == token.ImplicitNullType {
		return Node{}, nil
	}
	n := Node{Kind: Scalar, Text: tk.Value, Quoted: tk.Indicator == token.QuotedScalarIndicator}
	if !n.Quoted && n.Text == string(rune(placeholder)) && len(r.large) > 0 {
		c := r.large[0]
		r.large = r.large[1:]
		return b.collect(c)
	}
	source := b.outline.text
	first := r.character(tk)
	start := int(r.origins[first])
	n.Line, n.Column = b.cursor.seek(start)
	if !n.Quoted && n.Text == string(rune(emptyValue)) {
		n.Kind = Null
		n.Text = ""
		n.Comment = b.commentAt(start + 1)
		return n, nil
	}
	if n.Quoted {
		var err *Error
		n.Text, err = b.outline.unquote(start)
		if err != nil {
			return n, err
		}
		start++
	} else if text, ok := r.unmask(n.Text, first, source); ok {
		n.Text = text
	} else {
		return n, errorAt(&n, "this is not valid YAML", "put the value in quotes")
	}
	n.Verbatim = strings.HasPrefix(source[start:], n.Text)
	if n.Verbatim {
		n.Text = source[start : start+len(n.Text)]
	}
	if last := first + utf8.RuneCountInString(n.Text) - 1; !n.Quoted && last >= first && last < len(r.origins) {
		_, size := utf8.DecodeRuneInString(source[r.origins[last]:])
		n.Comment = b.commentAt(int(r.origins[last]) + size)
	}
	if !n.Quoted && (n.Text == "~" || tk.Type == token.NullType) {
		n.Kind = Null
	}
	b.size += len(n.Text) / 4
	return n, nil
}

// unmask restores a plain scalar that starts at the character first.
func (r *run) unmask(text string, first int, source string) (string, bool) {
	if strings.IndexByte(text, masked) < 0 {
		return text, strings.IndexByte(text, placeholder) < 0
	}
	restored := []byte(text)
	for i, c := range text {
		if c == masked {
			if first >= len(r.origins) || int(r.origins[first]) >= len(source) {
				return "", false
			}
			restored[i] = source[r.origins[first]]
			if !syntax[restored[i]] && restored[i] != '\n' {
				return "", false
			}
		}
		first++
	}
	return string(restored), true
}

// commentAt returns the comment that follows offset, if it could be meant as a token count.
func (b *builder) commentAt(offset int) string {
	s := b.outline
	offset = s.afterSpaces(offset)
	if s.peek(offset) == '#' {
		if comment := s.text[offset:s.lineEnd(offset)]; isTight(comment) {
			return comment
		}
	}
	return ""
}

// entries converts the entries of a mapping or a sequence.
func (b *builder) entries(r *run, from ast.Node) (Node, *Error) {
	switch from := from.(type) {
	case *ast.SequenceNode:
		n := b.locate(r, from.Start)
		n.Kind = Sequence
		n.Items = make([]Node, 0, len(from.Values))
		for _, value := range from.Values {
			item, err := b.convert(r, value)
			if err != nil {
				return n, err
			}
			if item.Line == 0 {
				item.Line, item.Column = b.cursor.seek(b.cursor.offset)
			}
			n.Items = append(n.Items, item)
		}
		return n, nil
	case *ast.MappingNode:
		start := from.Start
		if !from.IsFlowStyle && len(from.Values) > 0 {
			start = from.Values[0].Key.GetToken()
		}
		n := b.locate(r, start)
		n.Kind = Mapping
		n.Items = make([]Node, 0, 2*len(from.Values))
		for _, pair := range from.Values {
			key, value, err := b.pair(r, pair)
			if err != nil {
				return n, err
			}
			n.Items = append(n.Items, key, value)
		}
		return n, nil
	}
	return Node{}, nil
}

func (b *builder) pair(r *run, pair *ast.MappingValueNode) (key, value Node, err *Error) {
	key, err = b.convert(r, pair.Key)
	if err != nil {
		return key, value, err
	}
	if key.Kind == Mapping || key.Kind == Sequence || key.Line == 0 {
		at := b.locate(r, pair.Start)
		return key, value, errorAt(&at, "a key must be text", "put it in quotes")
	}
	key.Kind = Scalar
	value, err = b.convert(r, pair.Value)
	if err == nil && value.Line == 0 {
		value.Line = key.Line
		value.Column = key.Column
		value.Bare = pair.Start.Type != token.MappingValueType
		value.Comment = b.commentAt(int(r.origins[r.character(pair.Start)]) + 1)
	}
	return key, value, err
}
