package yamltree

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// builder parses runs of the document in order, and converts their syntax trees.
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

// run is a piece of text that the parser sees as a document.
type run struct {
	text    []byte
	origins []int32 // for each character, its offset in the file
	lines   []int   // for each line, its first character
	large   []*collection
}

func (r *run) add(b byte, origin int) {
	r.text = append(r.text, b)
	if b&0xc0 != 0x80 {
		r.origins = append(r.origins, int32(origin))
	}
	if b == '\n' {
		r.lines = append(r.lines, len(r.origins))
	}
}

func (r *run) addText(text string, origin int) {
	for i := range len(text) {
		r.add(text[i], origin)
	}
}

// character returns the number of the character at which a token starts.
func (r *run) character(tk *token.Token) int {
	line := min(max(tk.Position.Line, 1), len(r.lines))
	return min(r.lines[line-1]+max(tk.Position.Column, 1)-1, len(r.origins)-1)
}

// run parses the bytes from start to end, between prefix and suffix, with a placeholder for each large collection.
func (b *builder) run(start, end int, prefix, suffix string, large []*collection) (Node, *Error) {
	room := min(end-start, 2*runSize) + len(prefix) + 2
	r := run{text: make([]byte, 0, room), origins: make([]int32, 0, room), lines: []int{0}, large: large}
	r.addText(prefix, start)
	for i := start; i < end; i++ {
		if len(large) > 0 && i == large[0].start {
			r.addText(" "+string(rune(placeholder)), i)
			i, large = large[0].end-1, large[1:]
		} else if c := b.outline.clean[i]; c == emptyItem {
			r.addText("- "+string(rune(emptyItem)), i)
		} else if c != dropped {
			r.add(c, i)
		}
	}
	r.addText(suffix+"\n", end)
	body, err := parseRun(string(r.text))
	if err != nil {
		offset, message := start, err.Error()
		if syntax := yaml.Error(nil); errors.As(err, &syntax) && syntax.GetToken() != nil {
			offset, message = int(r.origins[r.character(syntax.GetToken())]), syntax.GetMessage()
		}
		return Node{}, b.outline.fail(offset, "this is not valid YAML: "+message, "check the indentation, brackets, commas and quotes here")
	}
	if body == nil {
		return Node{Line: 1, Column: 1}, nil
	}
	if prefix != "" {
		return b.entries(&r, body)
	}
	return b.convert(&r, body)
}

func parseRun(text string) (body ast.Node, err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("the parser cannot make sense of it")
		}
	}()
	file, err := parser.Parse(lexer.Tokenize(text), 0, parser.AllowDuplicateMapKey())
	if err != nil || len(file.Docs) == 0 {
		return nil, err
	}
	if len(file.Docs) > 1 {
		return nil, errors.New("it holds a second document")
	}
	return file.Docs[0].Body, nil
}

// collect parses a large collection run by run.
func (b *builder) collect(c *collection) (Node, *Error) {
	whole := Node{Kind: Mapping}
	if c.opener == '-' || c.opener == '[' {
		whole.Kind = Sequence
	}
	whole.Line, whole.Column = b.cursor.seek(c.start)
	start, end, prefix, suffix := c.start, c.end, "\n"+strings.Repeat(" ", c.indent), ""
	if c.opener == '{' || c.opener == '[' {
		start, end, prefix, suffix = start+1, end-1, string(c.opener), string(c.opener+2)
	}
	large, runs, count := c.large, make([][]Node, 0, len(c.cuts)+1), 0
	for _, cut := range append(c.cuts, end) {
		within := 0
		for within < len(large) && large[within].start < cut {
			within++
		}
		part, err := b.run(start, cut, prefix, suffix, large[:within])
		if err != nil {
			return Node{}, err
		}
		if part.Kind != whole.Kind {
			return Node{}, b.outline.fail(start, "this is not valid YAML", "check the indentation here")
		}
		runs, count = append(runs, part.Items), count+len(part.Items)
		start, large = cut, large[within:]
	}
	whole.Items = make([]Node, 0, count)
	for _, items := range runs {
		whole.Items = append(whole.Items, items...)
	}
	return settle(whole)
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
		n.Kind, n.Quoted, n.Text = Scalar, true, from.Value.Value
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
		return at, errorAt(&at, fmt.Sprintf("the alias *%s has no anchor above it", name), fmt.Sprintf("mark a value with &%s, or put this one in quotes", name))
	}
	b.size += target.size
	if b.aliased += target.size; b.aliased > MaxAliased {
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
	source, first := b.outline.text, r.character(tk)
	start := int(r.origins[first])
	n.Line, n.Column = b.cursor.seek(start)
	if !n.Quoted && n.Text == string(rune(emptyItem)) {
		n.Kind, n.Text, n.Comment = Null, "", b.commentAt(start+1)
		return n, nil
	}
	if n.Quoted {
		start = min(start+1, len(source))
	} else if text, ok := r.unmask(n.Text, first, source); ok {
		n.Text = text
	} else {
		return n, errorAt(&n, "this is not valid YAML", "put the value in quotes")
	}
	if n.Verbatim = strings.HasPrefix(source[start:], n.Text); n.Verbatim {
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
	if offset = s.afterSpaces(offset); s.peek(offset) == '#' {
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
		n.Kind, n.Items = Sequence, make([]Node, 0, len(from.Values))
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
		n.Kind, n.Items = Mapping, make([]Node, 0, 2*len(from.Values))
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
	if key, err = b.convert(r, pair.Key); err != nil {
		return key, value, err
	}
	if key.Kind == Mapping || key.Kind == Sequence || key.Line == 0 {
		at := b.locate(r, pair.Start)
		return key, value, errorAt(&at, "a key must be text", "put it in quotes")
	}
	key.Kind = Scalar
	if value, err = b.convert(r, pair.Value); err == nil && value.Line == 0 {
		value.Line, value.Column = key.Line, key.Column
		value.Bare = pair.Start.Type != token.MappingValueType
		value.Comment = b.commentAt(int(r.origins[r.character(pair.Start)]) + 1)
	}
	return key, value, err
}
