package expr

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

type tokenKind uint8

const (
	end tokenKind = iota
	number
	word
	ticked
	symbol
)

// lexer holds one token of a text.
type lexer struct {
	text        string
	kind        tokenKind
	token       string
	start, next int
}

func (l *lexer) fail(offset int, cause, remedy string) {
	panic(&SyntaxError{Offset: offset, Cause: cause, Remedy: remedy})
}

func startsWord(r rune) bool { return r == '_' || unicode.IsLetter(r) }
func inWord(r rune) bool     { return startsWord(r) || unicode.IsNumber(r) || unicode.IsMark(r) }

func (l *lexer) skip(from int, within func(rune) bool) int {
	for i, r := range l.text[from:] {
		if !within(r) {
			return from + i
		}
	}
	return len(l.text)
}

func (l *lexer) digitAt(offset int) bool {
	return offset < len(l.text) && '0' <= l.text[offset] && l.text[offset] <= '9'
}

func (l *lexer) advance() {
	l.start = l.skip(l.next, unicode.IsSpace)
	rest := l.text[l.start:]
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		l.kind = end
		l.next = l.start
	case startsWord(r):
		l.kind = word
		l.next = l.skip(l.start, inWord)
	case l.digitAt(l.start), r == '.' && l.digitAt(l.start+1):
		l.kind = number
		l.next = l.numberEnd()
	case r == '`':
		name, length, ok := Unquote(rest)
		if !ok {
			l.fail(l.start, "this backtick is never closed", "add the closing `")
		}
		l.kind = ticked
		l.token = name
		l.next = l.start + length
		return
	default:
		switch rest[:min(2, len(rest))] {
		case "<=", ">=", "==", "!=", "&&", "||", "..", "**", "<>", "=<", "=>":
			size = 2
		}
		l.kind = symbol
		l.next = l.start + size
	}
	l.token = l.text[l.start:l.next]
}

// numberEnd takes in any letters that follow, so that 2x and 0x10 are refused whole.
func (l *lexer) numberEnd() int {
	i := l.skip(l.start, inWord)
	if strings.HasPrefix(l.text[i:], ".") && !strings.HasPrefix(l.text[i:], "..") {
		i = l.skip(i+1, inWord)
	}
	afterE := l.text[i-1] == 'e' || l.text[i-1] == 'E'
	if afterE && l.digitAt(i+1) && (l.text[i] == '-' || l.text[i] == '+') {
		i = l.skip(i+1, inWord)
	}
	return i
}

func (l *lexer) numberValue() float64 {
	value, err := strconv.ParseFloat(l.token, 64)
	switch {
	case math.IsInf(value, 0):
		l.fail(l.start, fmt.Sprintf("the number %.40s is too large", l.token), "keep it below 1e308")
	case err != nil || strings.ContainsAny(l.token, "xX"):
		l.fail(l.start, fmt.Sprintf("%.40q is not a number", l.token),
			"write a number as 12, 0.5 or 1e-3, a product with *, and a name that starts with a digit in backticks")
	case l.token == "9007199254740993":
		return 1<<53 + 2 // the nearest float is 2^53, which would pass for a legal token count
	}
	return value
}

// Normalise gives accented letters one spelling, as editors differ in how they compose them.
func Normalise(name string) string { return norm.NFC.String(name) }

// Unquote reads the name in backticks with which text starts, and returns how many bytes it took. Two backticks in it stand for one.
func Unquote(text string) (name string, length int, ok bool) {
	for i := 1; i < len(text); i++ {
		if text[i] != '`' {
			continue
		}
		i++
		if i == len(text) || text[i] != '`' {
			return strings.ReplaceAll(text[1:i-1], "``", "`"), i, true
		}
	}
	return "", 0, false
}

// Quote returns name as it must be written in an expression: in backticks unless it is an identifier.
func Quote(name string) string {
	first, _ := utf8.DecodeRuneInString(name)
	if startsWord(first) && !strings.ContainsFunc(name, func(r rune) bool { return !inWord(r) }) && !isOperatorWord(name) {
		return name
	}
	return "`" + strings.ReplaceAll(name, "`", "``") + "`"
}

func isOperatorWord(name string) bool {
	return strings.EqualFold(name, "and") || strings.EqualFold(name, "or") || strings.EqualFold(name, "not")
}

// Format writes a number as a net file would.
func Format(x float64) string {
	switch {
	case math.IsInf(x, 1):
		return "infinite"
	case math.IsInf(x, -1):
		return "-infinite"
	case x == math.Trunc(x) && math.Abs(x) < 1e21:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
