package yamltree

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// quoted moves past a quoted scalar, of which the parser sees only the quotes. It would skip a character of the file
// for each tab between them, and take anything for the digits of an escape, even the closing quote.
func (s *scanner) quoted() *Error {
	start := s.at
	quote := s.text[s.at]
	for i := start + 1; i < len(s.text); i++ {
		switch b := s.text[i]; {
		case b == '\\' && quote == '"', b == '\'' && quote == '\'' && s.peek(i+1) == '\'':
			i++
		case b == quote:
			clear(s.clean[start+1 : i])
			s.at = i + 1
			return nil
		}
	}
	return s.unclosedQuote(start)
}

func (s *scanner) unclosedQuote(start int) *Error {
	return s.fail(start, "this quote is never closed", "add the closing "+s.text[start:start+1])
}

// runsOn reports whether the value from start to the offset at hand is quoted, and takes several lines.
// If a fault follows such a value, it most likely ran on to the opening quote of another.
func (s *scanner) runsOn(start int) bool {
	return (s.text[start] == '"' || s.text[start] == '\'') && strings.Contains(s.text[start:s.at], "\n")
}

// unquote returns the text of the quoted scalar that starts at start.
func (s *scanner) unquote(start int) (string, *Error) {
	quote := s.peek(start)
	if quote != '"' && quote != '\'' {
		return "", s.fail(start, "this is not valid YAML", "check the quotes here")
	}
	var text []byte
	for i := start + 1; i < len(s.text); {
		switch b := s.text[i]; {
		case b == '\'' && quote == '\'' && s.peek(i+1) == '\'':
			text = append(text, b)
			i += 2
		case b == quote:
			return string(text), nil
		case b == '\\' && quote == '"' && s.peek(i+1) == '\n':
			end, breaks := s.gap(i + 1)
			text = append(text, strings.Repeat("\n", breaks-1)...)
			i = end
		case b == '\\' && quote == '"':
			r, size := unescape(s.text[i:])
			if size == 0 {
				_, size = utf8.DecodeRuneInString(s.text[i+1:])
				cause := fmt.Sprintf("within double quotes %s starts an escape, and this is not a valid one", s.text[i:i+1+size])
				return "", s.fail(i, cause, `write \\ for a backslash, or use single quotes`)
			}
			text = utf8.AppendRune(text, r)
			i += size
		case s.blankAt(i):
			end, breaks := s.gap(i)
			switch breaks {
			case 0:
				text = append(text, s.text[i:end]...)
			case 1:
				text = append(text, ' ')
			default:
				text = append(text, strings.Repeat("\n", breaks-1)...)
			}
			i = end
		default:
			text = append(text, b)
			i++
		}
	}
	return "", s.unclosedQuote(start)
}

// gap returns the end of the white space at offset, and how many line ends it holds.
func (s *scanner) gap(offset int) (end, breaks int) {
	for end = offset; end < len(s.text) && s.blankAt(end); end++ {
		if s.text[end] == '\n' {
			breaks++
		}
	}
	return end, breaks
}

// unescape reads the escape at the start of text, which has at least two bytes. Its size is 0 if it is not valid.
func unescape(text string) (r rune, size int) {
	const letters = "0abt\tnvfre \"/\\N_LP"
	if i := strings.IndexByte(letters, text[1]); i >= 0 {
		return []rune("\x00\a\b\t\t\n\v\f\r\x1b \"/\\\u0085\u00a0\u2028\u2029")[i], 2
	}
	r, size = codePoint(text)
	if utf16.IsSurrogate(r) { // JSON writes a character beyond U+FFFF as two
		low, more := codePoint(text[size:])
		r = utf16.DecodeRune(r, low)
		if r == utf8.RuneError {
			return 0, 0
		}
		size += more
	}
	return r, size
}

// codePoint reads \xXX, \uXXXX or \UXXXXXXXX at the start of text. Its size is 0 if there is none.
func codePoint(text string) (r rune, size int) {
	for _, form := range []string{`\xXX`, `\uXXXX`, `\UXXXXXXXX`} {
		size = len(form)
		if len(text) >= size && strings.HasPrefix(text, form[:2]) {
			if n, err := strconv.ParseUint(text[2:size], 16, 32); err == nil && n <= utf8.MaxRune {
				return rune(n), size
			}
		}
	}
	return 0, 0
}
