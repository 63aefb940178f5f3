package series

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// number is a cell as read with each decimal mark. A reading that the cell does
// not allow is NaN.
type number struct{ point, comma float64 }

func parseNumber(cell string) number {
	switch {
	case strings.EqualFold(cell, "true"):
		return number{1, 1}
	case strings.EqualFold(cell, "false"):
		return number{0, 0}
	}
	return number{parseWith(cell, '.'), parseWith(cell, ',')}
}

func (n number) valid() bool     { return !math.IsNaN(n.point) || !math.IsNaN(n.comma) }
func (n number) ambiguous() bool { return n.point < n.comma || n.point > n.comma }

// needs returns the decimal mark without which the cell is no number, or 0.
func (n number) needs() rune {
	switch {
	case math.IsNaN(n.point) == math.IsNaN(n.comma):
		return 0
	case math.IsNaN(n.point):
		return ','
	}
	return '.'
}

func (n number) with(mark rune) float64 {
	if mark == ',' {
		return n.comma
	}
	return n.point
}

// parseWith reads a finite decimal number with the given mark, whose whole part
// may be in groups, or returns NaN.
func parseWith(cell string, mark rune) float64 {
	var buffer [40]byte
	plain := buffer[:0]
	var groups grouping
	whole := true
	for _, r := range cell {
		switch {
		case '0' <= r && r <= '9':
			plain = append(plain, byte(r))
			if whole {
				groups.digit(r)
			}
		case r == '-' || r == '+':
			plain = append(plain, byte(r))
		case r == '−' || r == '–':
			plain = append(plain, '-')
		case r == mark:
			plain = append(plain, '.')
			whole = false
		case r == 'e' || r == 'E':
			plain = append(plain, 'e')
			whole = false
		case whole && groups.allows(r):
			groups.separator, groups.digits = r, 0
		default:
			return math.NaN()
		}
	}
	if !groups.complete() {
		return math.NaN()
	}
	v, err := strconv.ParseFloat(string(plain), 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// grouping checks thousands separators, as in 1,234,567 or India's 12,34,567.
type grouping struct {
	separator rune
	first     rune // the number's first digit
	digits    int  // since the last separator
}

func (g *grouping) digit(r rune) {
	if g.first == 0 {
		g.first = r
	}
	g.digits++
}

// allows reports whether r can separate the digits so far from the next group.
func (g *grouping) allows(r rune) bool {
	if g.separator == 0 {
		return strings.ContainsRune(",.'’ \u00a0\u2009\u202f", r) && g.digits >= 1 && g.digits <= 3 && g.first != '0'
	}
	return r == g.separator && (g.digits == 3 || g.digits == 2 && r == ',')
}

func (g *grouping) complete() bool { return g.separator == 0 || g.digits == 3 }

// missing reports whether a cell is one of the usual signs of no value, or of no finite one.
func missing(cell string) bool {
	word := strings.ToLower(strings.TrimLeft(cell, "+-–—"))
	return cell != "" && isGap(cell) || word == "inf" || word == "infinity"
}

// datum reports whether a cell is meant as a value, even a bad one such as NA or
// 1.2.3, and so must not be taken for a heading.
func datum(cell string) bool {
	if parseNumber(cell).valid() || missing(cell) {
		return true
	}
	var digits, letters int
	for _, r := range cell {
		switch {
		case unicode.IsDigit(r):
			digits++
		case unicode.IsLetter(r):
			letters++
			if digits == 0 {
				return false
			}
		}
	}
	return digits > 0 && letters <= 1
}
