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
		return false, s.skipName()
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
		return s.fail(s.at, "YAML reads a leading ! as a tag, and tags are not supported",
			"for a negation write not, or put the value in quotes")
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
func (s *scanner) skipName() *Error {
	start := s.at
	for !s.blankAt(s.at) && strings.IndexByte(",[]{}", s.text[s.at]) < 0 {
		s.at++
	}
	first, _ := utf8.DecodeRuneInString(s.text[start+1 : s.at])
	if name := s.text[start+1 : s.at]; !inName(first) || len(name) > MaxKeyLength ||
		strings.ContainsFunc(name, func(r rune) bool { return !inName(r) && r != '-' && r != '.' }) {
		return s.fail(start, "YAML reads a leading "+s.text[start:start+1]+" as an anchor or alias, and no name follows it",
			"name it with letters, digits, _ and -, or put the value in quotes")
	}
	if s.text[start] == '&' && !s.blankAt(s.at) {
		return s.fail(s.at, "no space follows this anchor", "put one between it and its value")
	}
	return nil
}

func inName(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.N, unicode.M) }

// plain scans what one line holds of a plain scalar in block style.
func (s *scanner) plain() {
	start := s.at
	end := s.at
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
		next := s.at
		lineStart := -1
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
		s.plain()
		if s.peek(s.afterSpaces(s.at)) == ':' {
			return s.fail(next, "this line is indented under a key that has a value already",
				"line it up with the key above, or move that key's value")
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
			s.clean[first] = dropped
			s.clean[i] = masked
		}
	}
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
	if s.text[s.last] == '&' && len(s.open) > 0 { // the parser would measure the block's indentation from the wrong column
		return s.fail(s.last, "a block of text cannot follow a key that has an anchor", "move the anchor after the colon, or remove it")
	}
	header := s.at
	end := 0
	for s.at < len(s.text) {
		first := s.afterSpaces(s.at + 1)
		if s.peek(first) != '\n' && first-(s.at+1) <= max(s.indent(), 0) {
			break
		}
		s.at = s.lineEnd(min(first, len(s.text)))
		if s.peek(first) != '\n' {
			end = s.at
		}
	}
	// The parser's view of a block's last blank lines, or of an empty block, depends on what follows.
	s.at = max(header, end)
	if end == 0 {
		clear(s.clean[start:header])
		s.clean[start] = emptyValue
	}
	return nil
}
