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
		case this == '&' && strings.IndexByte("&,:]}", next) >= 0:
			return s.idleAnchor(start)
		case strings.IndexByte("{[,:&", this) < 0 && strings.IndexByte(",:]}", next) < 0:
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
		if s.top().opener != b-2 {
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
	case '&', '*':
		s.skipName()
	case '"', '\'':
		return s.quoted()
	default:
		return s.flowPlain()
	}
	return nil
}

func (s *scanner) unclosed() *Error {
	top := s.top()
	return s.fail(top.start, "this "+string(top.opener)+" is never closed", "add the "+string(top.opener+2))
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
		if isTight(comment) && (closers > 0 || strings.HasSuffix(comment, ",")) && strings.IndexByte(",{[", s.text[start-1]) < 0 {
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
	start, end, depth, ticked := s.at, s.at, 0, false
	first, isKey := start, s.top().opener == '{' && !s.top().keyed
scan:
	for i := start; i < len(s.text); i++ {
		switch b := s.text[i]; {
		case b == '\n':
			next := i
			for next < len(s.text) && s.blankAt(next) {
				next++
			}
			if next == len(s.text) || s.text[next] == '#' || depth == 0 && strings.IndexByte(",]}", s.text[next]) >= 0 {
				break scan
			}
			s.mask(start, end)
			s.fold(end, next)
			start, end, i, ticked = next, next, next-1, false
			continue
		case b == ' ' || b == '\t':
			continue
		case b == '`':
			ticked = !ticked && strings.IndexByte(s.text[i+1:min(i+MaxKeyLength, len(s.text))], '`') >= 0
		case ticked:
		case b == ':' && (s.blankAt(i+1) || isKey || strings.IndexByte(",]}", s.peek(i+1)) >= 0):
			if depth > 0 {
				return s.fail(first, "a bracket in this value is never closed", "close it before the next key")
			}
			break scan
		case b == '{', b == '}', b == '#' && s.blankAt(i-1), depth == 0 && (b == ',' || b == ']'):
			break scan
		case b == '(' || b == '[':
			depth++
		case depth > 0 && (b == ')' || b == ']'):
			depth--
		}
		end = i + 1
	}
	s.mask(start, end)
	s.at = max(end, s.at+1)
	return nil
}

func (s *scanner) missingComma(offset int) *Error {
	top := s.top()
	line, _ := (&cursor{text: s.text}).seek(top.start)
	return s.fail(offset, fmt.Sprintf("a comma is missing before this, or the %c on line %d is never closed", top.opener, line), "add the comma, or the "+string(top.opener+2))
}
