package yamltree

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// runSize is roughly how many bytes of a collection's entries go to the parser at once.
const runSize = 1024

// Bytes that stand for something else in scanner.clean. YAML forbids them in a file.
const (
	dropped     = 0 // the parser does not see this byte
	placeholder = 1 // a large collection, parsed apart
	masked      = 2 // a character that the parser would take for syntax
	emptyItem   = 3 // a dash with no value, to which the parser would give the next key
	emptyValue  = 4 // a Null that the file does not spell
	flowAlias   = 5 // the * of an alias in flow style, whose end the parser sees only at a space
)

// collection is a mapping or a sequence, with the offsets at which it may be cut into runs of whole entries.
type collection struct {
	start, end int
	opener     byte // { or [ in flow style; - or : in block style
	indent     int
	keyed      bool // in flow style, the entry at hand has had its colon
	cuts       []int
	large      []*collection // the outermost ones within it that have cuts
}

// scanner finds the outline of a document, and leaves in clean the text that the parser gets, byte for byte.
type scanner struct {
	text     string
	clean    []byte
	runSize  int
	at       int
	searched int // how far groupEnd has looked, so that it looks at nothing twice
	open     []collection
	large    []*collection
	started  bool // the document has content
	ended    bool // a marker has closed it
	awaited  bool // the last key or dash has no value yet
	last     int  // where that key or dash starts
	anchor   int  // where the name of that value's anchor starts, if it ends its line; else 0
}

func (s *scanner) fail(offset int, cause, remedy string) *Error {
	line, column := (&cursor{text: s.text}).seek(offset)
	return &Error{Line: int(line), Column: int(column), Cause: cause, Remedy: remedy}
}

// peek returns the byte at offset, with a line end past the last.
func (s *scanner) peek(offset int) byte {
	if offset >= len(s.text) {
		return '\n'
	}
	return s.text[offset]
}

func (s *scanner) blankAt(offset int) bool {
	b := s.peek(offset)
	return b == ' ' || b == '\n' || b == '\t'
}

func (s *scanner) lineEnd(offset int) int {
	if n := strings.IndexByte(s.text[offset:], '\n'); n >= 0 {
		return offset + n
	}
	return len(s.text)
}

func (s *scanner) afterSpaces(offset int) int {
	for s.peek(offset) == ' ' || s.peek(offset) == '\t' {
		offset++
	}
	return offset
}

// skipSpaces moves on to the next thing on this line, and reports whether there is one.
// Comments and trailing spaces are dropped, and tabs become spaces, as the parser miscounts columns around them.
func (s *scanner) skipSpaces() bool {
	from := s.at
	s.at = s.afterSpaces(from)
	if s.peek(s.at) == '#' {
		s.at = s.lineEnd(s.at)
	}
	if s.peek(s.at) == '\n' {
		clear(s.clean[from:s.at])
		return false
	}
	for i := from; i < s.at; i++ {
		s.clean[i] = ' '
	}
	return true
}

func (s *scanner) document() *Error {
	for i := range len(s.text) {
		if b := s.text[i]; b < ' ' && b != '\n' && b != '\t' {
			return s.fail(i, fmt.Sprintf("the control character U+%04X is not allowed in YAML", b), "delete it")
		}
	}
	s.awaited = true
	for ; s.at < len(s.text); s.at++ {
		if err := s.line(); err != nil {
			return err
		}
	}
	err := s.leaveEmpty()
	for len(s.open) > 0 {
		s.pop(len(s.text))
	}
	return err
}

// leaveEmpty is told that no value can follow the last key or dash any more.
func (s *scanner) leaveEmpty() *Error {
	if s.awaited && s.anchor > 0 {
		return s.idleAnchor(s.anchor - 1)
	}
	if s.awaited && len(s.open) > 0 && s.top().opener == '-' {
		s.clean[s.last] = emptyItem
	}
	s.awaited = false
	return nil
}

func (s *scanner) idleAnchor(offset int) *Error {
	return s.fail(offset, "this anchor marks no value", "remove it")
}

// line scans from the start of a line to the end of the last line that its content runs on to.
func (s *scanner) line() *Error {
	start := s.at
	rest := s.text[start:]
	switch {
	case (strings.HasPrefix(rest, "---") || strings.HasPrefix(rest, "...")) && s.blankAt(start+3):
		s.ended = s.started
		s.at += 3
		clear(s.clean[start:s.at])
	case rest[0] == '%' && !s.started:
		s.at = s.lineEnd(start)
		clear(s.clean[start:s.at])
	}
	if !s.skipSpaces() {
		if s.at < len(s.text) && (s.at == start || s.clean[start] == dropped) {
			s.clean[s.at] = dropped
		}
		return nil
	}
	if s.ended {
		return s.fail(s.at, "a second YAML document starts here", "keep one document in a file, and remove the --- or ... above")
	}
	if tab := strings.IndexByte(s.text[start:s.at], '\t'); tab >= 0 && s.peek(s.at) != '{' {
		return s.fail(start+tab, "this line is indented with a tab", "indent with spaces")
	}
	if strings.HasPrefix(s.text[s.at:], "\u00a0") {
		return s.fail(s.at, "this line is indented with a no-break space", "indent with ordinary spaces")
	}
	s.started = true
	return s.entries(start)
}

// entries scans the dashes, the key and the value of the line that begins at lineStart.
func (s *scanner) entries(lineStart int) *Error {
	keyed := false
	for s.skipSpaces() {
		start := s.at
		if s.text[start] == '-' && s.blankAt(start+1) && !keyed {
			if err := s.enter('-', lineStart, start); err != nil {
				return err
			}
			s.at++
			continue
		}
		if s.text[start] == '&' {
			if err := s.skipName(); err != nil {
				return err
			}
			if !s.skipSpaces() {
				if s.anchor > 0 || !s.awaited {
					return s.idleAnchor(start)
				}
				s.anchor = start + 1
				break
			}
		}
		valueStart := s.at
		plain, err := s.value()
		if err != nil {
			return err
		}
		colon := s.afterSpaces(s.at)
		if s.peek(colon) != ':' || !s.blankAt(colon+1) {
			return s.finishValue(lineStart, start, valueStart, plain)
		}
		if s.runsOn(valueStart) {
			return s.unclosedQuote(valueStart)
		}
		if keyed {
			return s.secondColon(valueStart, colon)
		}
		if err := s.checkKey(valueStart, colon); err != nil {
			return err
		}
		if err := s.enter(':', lineStart, start); err != nil {
			return err
		}
		clear(s.clean[s.at:colon])
		s.at = colon + 1
		keyed = true
	}
	return nil
}

func (s *scanner) secondColon(valueStart, colon int) *Error {
	remedy := "put text in quotes and a mapping in braces, as in {P: 2}, or give each key a line of its own"
	if value := s.text[valueStart:colon]; strings.Count(value, "(") > strings.Count(value, ")") {
		remedy = "name an argument with =, as in exponential(mean=2), or put text in quotes"
	}
	return s.fail(colon, "a second colon follows the key of this line", remedy)
}

func (s *scanner) checkKey(start, end int) *Error {
	switch {
	case start == end:
		return s.fail(start, "the key is missing before this colon", "write name: value")
	case s.text[start] == '{' || s.text[start] == '[':
		return s.fail(start, "a key must be text, not a list or a mapping", "put it in quotes")
	case s.text[start] == '*':
		return s.fail(start, "an alias cannot be a key here", "write the key out")
	case end-start > MaxKeyLength:
		return s.fail(start, fmt.Sprintf("this key is longer than the limit of %d bytes", MaxKeyLength), "shorten it")
	}
	return nil
}

func (s *scanner) finishValue(lineStart, start, valueStart int, plain bool) *Error {
	ownLine := s.afterSpaces(lineStart) == start
	first := s.text[valueStart:s.at]
	if !s.awaited || ownLine && start-lineStart <= s.indent() || plain && len(s.open) == 0 {
		return s.keyless(start, first)
	}
	s.awaited = false
	if plain {
		if err := s.continuation(); err != nil && ownLine {
			return s.keyless(start, first)
		} else if err != nil {
			return err
		}
	}
	if b := s.text[valueStart]; s.at-valueStart > MaxValueLength && b != '{' && b != '[' {
		return s.tooLong(start)
	}
	switch {
	case !s.skipSpaces():
		return nil
	case s.runsOn(valueStart):
		return s.unclosedQuote(valueStart)
	}
	return s.fail(s.at, "more text follows the end of this value", "put the whole value in quotes")
}

func (s *scanner) keyless(start int, line string) *Error {
	switch {
	case strings.HasPrefix(line, "```"):
		return s.fail(start, "this line is a Markdown code fence", "remove the fences around the file's text")
	case strings.Contains(line, ":\u00a0"):
		return s.fail(start, "a no-break space follows the colon of this line", "replace it with an ordinary space")
	}
	return s.fail(start, "this line has no key, and continues no value", "write name: value, with a space after the colon")
}

func (s *scanner) tooLong(start int) *Error {
	return s.fail(start, fmt.Sprintf("this value is longer than the limit of %d MiB", MaxValueLength>>20), "shorten it")
}

func (s *scanner) top() *collection { return &s.open[len(s.open)-1] }

// indent returns the indentation of the innermost block collection, or -1 outside all.
func (s *scanner) indent() int {
	if len(s.open) == 0 {
		return -1
	}
	return s.top().indent
}

// enter notes an entry of a block collection.
func (s *scanner) enter(opener byte, lineStart, start int) *Error {
	indent := utf8.RuneCountInString(s.text[lineStart:start])
	// A sequence may stand at the indentation of its own key.
	if indent < s.indent() || indent == s.indent() && (opener == ':' || s.top().opener == '-') {
		if err := s.leaveEmpty(); err != nil {
			return err
		}
	}
	awaited := s.awaited
	s.awaited = true
	s.last = start
	s.anchor = 0
	for indent < s.indent() || indent == s.indent() && opener == ':' && s.top().opener == '-' {
		s.pop(lineStart - 1)
	}
	switch {
	case indent == s.indent() && s.top().opener == opener:
		s.cut(start)
		return nil
	case !awaited:
		return s.fail(start, "this line does not line up with the entries above it", "indent the entries of one mapping or list alike")
	}
	return s.push(collection{start: start, opener: opener, indent: indent})
}

func (s *scanner) push(c collection) *Error {
	if len(s.open) == MaxDepth {
		return s.fail(c.start, fmt.Sprintf("lists and mappings nest deeper than the limit of %d", MaxDepth), "flatten them")
	}
	s.open = append(s.open, c)
	return nil
}

// cut is told where each entry of the innermost collection starts.
func (s *scanner) cut(offset int) {
	top := s.top()
	last := top.start
	if len(top.cuts) > 0 {
		last = top.cuts[len(top.cuts)-1]
	}
	if offset-last > s.runSize {
		top.cuts = append(top.cuts, offset)
	}
}

func (s *scanner) pop(end int) {
	top := s.top()
	s.open = s.open[:len(s.open)-1]
	large := top.large
	if len(top.cuts) > 0 {
		closed := *top
		closed.end = end
		large = []*collection{&closed}
	}
	if len(s.open) == 0 {
		s.large = append(s.large, large...)
	} else {
		parent := s.top()
		parent.large = append(parent.large, large...)
	}
}
