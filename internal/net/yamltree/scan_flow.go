package yamltree

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// flow scans a collection in brackets, with all that it holds, and puts it on one line.
func (s *scanner) flow() *Error {
	outside := len(s.open)
	for {
		start := s.at
		err := s.flowToken()
		if err != nil || len(s.open) == outside {
			return err
		}
		end := s.at
		if err := s.flowGap(); err != nil {
			return err
		}
		switch this, next := s.text[start], s.text[s.at]; {
		case end-start > MaxValueLength:
			return s.tooLong(start)
		case next == ':' && (this == ']' || this == '}'):
			return s.fail(s.at, "a key must be text, not a list or a mapping", "put it in quotes")
		case next == ':' && end-start > MaxKeyLength:
			return s.checkKey(start, end)
		case (this == ',' || this == '{' || this == '[') && (next == ',' || next == ':'):
			return s.fail(s.at, "an entry is missing before this "+string(next), "add it, or remove the "+string(next))
		case this == '&' && strings.IndexByte("&,:]}", next) >= 0:
			return s.idleAnchor(start)
		case strings.IndexByte("{[,:&", this) < 0 && strings.IndexByte(",:]}", next) < 0:
			if s.at == end && s.runsOn(start) {
				return s.unclosedQuote(start)
			}
			return s.missingComma(s.at)
		}
	}
}

func (s *scanner) flowToken() *Error {
	switch b := s.text[s.at]; b {
	case '{', '[':
		s.at++
		return s.push(collection{start: s.at - 1, opener: b})
	case '}', ']':
		if s.top().closer() != b {
			return s.unclosed()
		}
		s.at++
		s.pop(s.at)
	case ',':
		s.at++
		s.top().keyed = false
		s.cut(s.at)
	case ':':
		if s.top().keyed {
			return s.missingComma(s.at)
		}
		s.at++
		s.top().keyed = true
	case '*':
		s.clean[s.at] = flowAlias
		return s.skipName()
	case '&':
		return s.skipName()
	case '"', '\'':
		return s.quoted()
	default:
		return s.flowPlain()
	}
	return nil
}

// closer returns the bracket that ends a collection in flow style.
func (c *collection) closer() byte {
	if c.opener == '{' {
		return '}'
	}
	return ']'
}

func (s *scanner) unclosed() *Error {
	top := s.top()
	return s.fail(top.start, "this "+string(top.opener)+" is never closed", "add the "+string(top.closer()))
}

// flowGap moves past spaces, comments and line ends, and leaves at most one space of them.
func (s *scanner) flowGap() *Error {
	start := s.at
	for ; s.at < len(s.text) && (s.blankAt(s.at) || s.text[s.at] == '#'); s.at++ {
		if s.text[s.at] != '#' {
			continue
		}
		end := s.lineEnd(s.at)
		comment := s.text[s.at:end]
		closers := strings.Count(comment, "}") + strings.Count(comment, "]") - strings.Count(comment, "{") - strings.Count(comment, "[")
		midEntry := strings.IndexByte(",{[", s.text[start-1]) < 0
		if isTight(comment) && (closers > 0 || midEntry && strings.HasSuffix(comment, ",")) {
			return s.fail(s.at, "YAML reads this # as the start of a comment", "leave the # out, or put the value in quotes")
		}
		s.at = end - 1
	}
	if s.at >= len(s.text) {
		return s.unclosed()
	}
	clear(s.clean[start:s.at])
	if s.at > start && strings.IndexByte(",:]}", s.text[s.at]) < 0 {
		s.clean[start] = ' '
	}
	return nil
}

// isTight reports whether a comment could be meant as a token count.
func isTight(comment string) bool {
	r, _ := utf8.DecodeRuneInString(comment[1:])
	return unicode.IsLetter(r) || r == '_' || r == '`'
}

// flowPlain scans a plain scalar in flow style. Unlike YAML, it keeps whole what is in parentheses, subscripts or backticks.
func (s *scanner) flowPlain() *Error {
	if err := s.checkPlainStart(); err != nil {
		return err
	}
	start := s.at
	end := s.at
	whole := 0 // a group keeps the text up to whole together
	isKey := s.top().opener == '{' && !s.top().keyed
scan:
	for i := start; i < len(s.text); i++ {
		b := s.text[i]
		if (b == '(' || b == '[' || b == '`') && i >= max(whole, s.searched) {
			whole = s.groupEnd(i)
		}
		switch {
		case b == '\n':
			next := i
			for next < len(s.text) && s.blankAt(next) {
				next++
			}
			if next == len(s.text) || i >= whole && strings.IndexByte(",]}#", s.text[next]) >= 0 {
				break scan
			}
			s.mask(start, end)
			s.fold(end, next)
			start = next
			end = next
			i = next - 1
			continue
		case b == ' ' || b == '\t':
			continue
		case i < whole:
		case b == ':' && (isKey || s.blankAt(i+1) || strings.IndexByte(",]}", s.peek(i+1)) >= 0),
			b == '#' && s.blankAt(i-1), strings.IndexByte(",[]{}", b) >= 0:
			break scan
		}
		end = i + 1
	}
	s.mask(start, end)
	s.at = max(end, s.at+1)
	return nil
}

// groupEnd returns the offset past the bracket or backtick that closes the one at start.
// It returns 0 if a key, a comment or a brace comes first: the text is then no expression, and YAML's reading stands.
func (s *scanner) groupEnd(start int) int {
	var open []byte
	for s.searched = start; s.searched < len(s.text); s.searched++ {
		i := s.searched
		b := s.text[i]
		innermost := byte(0)
		if len(open) > 0 {
			innermost = open[len(open)-1]
		}
		switch {
		case b == '{', b == '}', b == ':' && s.blankAt(i+1), b == '#' && s.blankAt(i-1), i-start > MaxValueLength:
			return 0
		case innermost == '`' && b == '\n', innermost != '`' && b == '`' && s.blankAt(i+1):
			return 0
		case b == '`' && innermost == '`', b == ')' && innermost == '(', b == ']' && innermost == '[':
			open = open[:len(open)-1]
			if len(open) == 0 {
				return i + 1
			}
		case innermost == '`':
		case b == '(', b == '[', b == '`':
			open = append(open, b)
		case b == ')', b == ']':
			return 0
		}
	}
	return 0
}

func (s *scanner) missingComma(offset int) *Error {
	top := s.top()
	line, _ := (&cursor{text: s.text}).seek(top.start)
	return s.fail(offset, fmt.Sprintf("a comma is missing before this, or the %c on line %d is never closed", top.opener, line),
		"add the comma, or the "+string(top.closer()))
}
