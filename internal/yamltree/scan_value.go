package yamltree

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// value scans a key or a value in block style, and reports whether it is a plain scalar.
func (s *scanner) value() (plain bool, err *Error) {
	switch s.text[s.at] {
	case '{', '[':
		return false, s.flow()
	case '|', '>':
		return false, s.blockScalar()
	case '"', '\'':
		return false, s.quoted()
	case '*':
		s.skipName()
		return false, nil
	}
	if err := s.checkPlainStart(); err != nil {
		return false, err
	}
	s.plain()
	return true, nil
}

func (s *scanner) checkPlainStart() *Error {
	switch b := s.text[s.at]; {
	case b == '!':
		return s.fail(s.at, "YAML reads a leading ! as a tag, and tags are not supported", "for a negation write not, or put the value in quotes")
	case b == '?' && s.blankAt(s.at+1):
		return s.fail(s.at, "keys that start with ? are not supported", "write name: value")
	case b == '&':
		return s.fail(s.at, "a value can have only one anchor", "remove this one")
	case strings.IndexByte("]},", b) >= 0:
		return s.fail(s.at, "a value cannot start with "+string(b), "check the brackets and commas, or put the value in quotes")
	}
	return nil
}

// skipName moves past an anchor or an alias.
func (s *scanner) skipName() {
	for !s.blankAt(s.at) && strings.IndexByte(",[]{}", s.text[s.at]) < 0 {
		s.at++
	}
}

// plain scans what one line holds of a plain scalar in block style.
func (s *scanner) plain() {
	start, end := s.at, s.at
	for i := start; ; i++ {
		b := s.peek(i)
		if b == '\n' || b == ':' && s.blankAt(i+1) || b == '#' && i > start && s.blankAt(i-1) {
			break
		}
		if b != ' ' && b != '\t' {
			end = i + 1
		}
	}
	s.mask(start, end)
	s.at = end
}

// syntax holds the characters that the parser may act on in the middle of a plain scalar, or refuse at its start.
var syntax = [256]bool{
	'\t': true, ',': true, '[': true, ']': true, '{': true, '}': true, ':': true, '#': true,
	'`': true, '@': true, '%': true, '<': true, '>': true, '|': true, '-': true, '.': true,
}

// mask hides what is not syntax in a plain scalar. The builder puts it back.
func (s *scanner) mask(start, end int) {
	if s.text[start:end] == "<<" {
		return
	}
	for i := start; i < end; i++ {
		if syntax[s.text[i]] {
			s.clean[i] = masked
		}
	}
}

// continuation joins to a plain scalar the more deeply indented lines that follow it.
func (s *scanner) continuation() *Error {
	for {
		next, lineStart := s.at, -1
		for ; next < len(s.text) && s.blankAt(next); next++ {
			if s.text[next] == '\n' {
				lineStart = next + 1
			}
		}
		if lineStart < 0 || next == len(s.text) || next-lineStart <= max(s.indent(), 0) || s.text[next] == '#' {
			return nil
		}
		s.fold(s.at, next)
		s.at = next
		if s.plain(); s.peek(s.afterSpaces(s.at)) == ':' {
			return s.fail(next, "this line is indented under a key that has a value already", "line it up with the key above, or move that key's value")
		}
	}
}

// fold turns the gap between two lines of a scalar into a space, or into a line end for each blank line.
func (s *scanner) fold(start, end int) {
	clear(s.clean[start:end])
	first := start + strings.IndexByte(s.text[start:end], '\n')
	s.clean[first] = ' '
	for i := first + 1; i < end; i++ {
		if s.text[i] == '\n' {
			s.clean[first], s.clean[i] = dropped, masked
		}
	}
}

func (s *scanner) quoted() *Error {
	start, quote := s.at, s.text[s.at]
	for i := start + 1; i < len(s.text); i++ {
		switch b := s.text[i]; {
		case b == '\\' && quote == '"', b == '\'' && quote == '\'' && s.peek(i+1) == '\'':
			i++
		case b == quote:
			s.at = i + 1
			return nil
		}
	}
	return s.fail(start, "this quote is never closed", "add the closing "+string(quote))
}

// blockScalar moves past a | or > and the lines indented under it.
func (s *scanner) blockScalar() *Error {
	start := s.at
	for s.at++; strings.IndexByte("+-123456789", s.peek(s.at)) >= 0; {
		s.at++
	}
	if s.skipSpaces() {
		return s.fail(start, "YAML reads a leading "+s.text[start:start+1]+" as the start of a block of text", "put the value in quotes")
	}
	for s.at < len(s.text) {
		first := s.afterSpaces(s.at + 1)
		if s.peek(first) != '\n' && first-(s.at+1) <= max(s.indent(), 0) {
			break
		}
		s.at = s.lineEnd(min(first, len(s.text)))
	}
	return nil
}

// flow scans a collection in brackets, with all that it holds, and puts it on one line.
func (s *scanner) flow() *Error {
	outside := len(s.open)
	for {
		var err *Error
		start := s.at
		switch b := s.text[start]; b {
		case '{', '[':
			err = s.push(collection{start: start, opener: b})
			s.at++
		case '}', ']':
			if s.open[len(s.open)-1].opener != b-2 {
				return s.unclosed()
			}
			s.at++
			if s.pop(s.at); len(s.open) == outside {
				return nil
			}
		case ',':
			s.at++
			s.cut(s.at)
		case ':':
			s.at++
		case '&', '*':
			s.skipName()
		case '"', '\'':
			err = s.quoted()
		default:
			err = s.flowPlain()
		}
		end := s.at
		if err == nil {
			err = s.flowGap()
		}
		if err == nil && s.text[s.at] == ':' && end-start > MaxKeyLength {
			err = s.checkKey(start, end)
		}
		if err != nil {
			return err
		}
	}
}

func (s *scanner) unclosed() *Error {
	top := s.open[len(s.open)-1]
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
	inMapping := s.open[len(s.open)-1].opener == '{'
	isKey := inMapping && !s.followsColon(start)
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
			if inMapping && !isKey {
				return s.missingComma(i, depth)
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

// followsColon reports whether the last thing before offset in a flow collection, an anchor aside, is a colon.
func (s *scanner) followsColon(offset int) bool {
	for offset--; strings.IndexByte(",:{[", s.clean[offset]) < 0; {
		offset--
	}
	return s.clean[offset] == ':'
}

func (s *scanner) missingComma(colon, depth int) *Error {
	if depth > 0 {
		return s.fail(s.at, "a bracket in this value is never closed", "close it before the next key")
	}
	return s.fail(colon, "a second colon follows a key", "put a comma before each key, and close each { with a }")
}
