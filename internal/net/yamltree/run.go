package yamltree

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// batchSize is how many runs are parsed side by side, which bounds the syntax trees held at once.
const batchSize = 64

// run is a piece of the file that the parser sees as a document.
type run struct {
	start, end     int
	prefix, suffix string
	large          []*collection // each is replaced by a placeholder

	text    []byte
	origins []int32 // for each character of text, its offset in the file
	lines   []int   // for each line of text, its first character

	body ast.Node
	err  error
}

func (r *run) add(b byte, origin int) {
	r.text = append(r.text, b)
	if utf8.RuneStart(b) {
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

// parse sets body or err.
func (r *run) parse(clean []byte) {
	room := min(r.end-r.start, 2*runSize) + len(r.prefix) + 2
	r.text = make([]byte, 0, room)
	r.origins = make([]int32, 0, room)
	r.lines = []int{0}
	r.addText(r.prefix, r.start)
	large := r.large
	for i := r.start; i < r.end; i++ {
		switch {
		case len(large) > 0 && i == large[0].start:
			r.addText(" "+string(rune(placeholder)), i)
			i = large[0].end - 1
			large = large[1:]
		case clean[i] == emptyItem:
			r.addText("- "+string(rune(emptyValue)), i)
		case clean[i] == flowAlias:
			r.add('*', i)
			for ; clean[i+1] > ' ' && strings.IndexByte(",]}", clean[i+1]) < 0; i++ {
				r.add(clean[i+1], i+1)
			}
			r.add(' ', i)
		case clean[i] != dropped:
			r.add(clean[i], i)
		}
	}
	// The parser mishandles a block of text that is the very last thing, so a comment follows.
	r.addText(r.suffix+"\n#\n", r.end)

	defer func() {
		if recover() != nil {
			r.err = errors.New("the parser cannot make sense of it")
		}
	}()
	file, err := parser.Parse(lexer.Tokenize(string(r.text)), 0, parser.AllowDuplicateMapKey())
	switch {
	case err != nil:
		r.err = err
	case len(file.Docs) > 1:
		r.err = errors.New("it holds a second document")
	case len(file.Docs) == 1:
		r.body = file.Docs[0].Body
	}
}

func (b *builder) invalid(r *run) *Error {
	offset := r.start
	message := r.err.Error()
	if syntax, ok := errors.AsType[yaml.Error](r.err); ok && syntax.GetToken() != nil {
		offset = int(r.origins[r.character(syntax.GetToken())])
		message = syntax.GetMessage()
	}
	return b.outline.fail(offset, "this is not valid YAML: "+message, "check the indentation, brackets, commas and quotes here")
}

func (b *builder) document() (Node, *Error) {
	r := run{end: len(b.outline.text), large: b.outline.large}
	r.parse(b.outline.clean)
	switch {
	case r.err != nil:
		return Node{}, b.invalid(&r)
	case r.body == nil:
		return Node{Line: 1, Column: 1}, nil
	}
	return b.convert(&r, r.body)
}

// runs cuts a large collection into collections of its own style.
func (c *collection) runs() []run {
	start := c.start
	end := c.end
	prefix := strings.Repeat(" ", c.indent)
	suffix := ""
	if c.opener == '{' || c.opener == '[' {
		start++
		end--
		prefix = string(c.opener)
		suffix = string(c.closer())
	}
	runs := make([]run, 0, len(c.cuts)+1)
	large := c.large
	for _, cut := range append(c.cuts, end) {
		within := 0
		for within < len(large) && large[within].start < cut {
			within++
		}
		runs = append(runs, run{start: start, end: cut, prefix: prefix, suffix: suffix, large: large[:within]})
		start = cut
		large = large[within:]
	}
	return runs
}

func parseAll(runs []run, clean []byte) {
	var group sync.WaitGroup
	var next atomic.Int32
	for range min(runtime.GOMAXPROCS(0), len(runs)) {
		group.Go(func() {
			for i := int(next.Add(1)); i <= len(runs); i = int(next.Add(1)) {
				runs[i-1].parse(clean)
			}
		})
	}
	group.Wait()
}

// collect builds a large collection. Its runs are converted in order, as an alias needs the anchors before it.
func (b *builder) collect(c *collection) (Node, *Error) {
	whole := Node{Kind: Mapping}
	if c.opener == '-' || c.opener == '[' {
		whole.Kind = Sequence
	}
	whole.Line, whole.Column = b.cursor.seek(c.start)
	var parts [][]Node
	for batch := range slices.Chunk(c.runs(), batchSize) {
		parseAll(batch, b.outline.clean)
		for i := range batch {
			r := &batch[i]
			if r.err != nil {
				return whole, b.invalid(r)
			}
			part, err := b.entries(r, r.body)
			if err != nil {
				return whole, err
			}
			if part.Kind != whole.Kind {
				return whole, b.outline.fail(r.start, "this is not valid YAML", "check the indentation here")
			}
			parts = append(parts, part.Items)
		}
		clear(batch)
	}
	whole.Items = slices.Concat(parts...)
	return settle(whole)
}
