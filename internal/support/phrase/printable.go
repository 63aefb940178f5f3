package phrase

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// Printable returns text with whatever would move the cursor or reorder a line written as an escape.
func Printable(text string) string {
	unsafe := func(r rune) bool {
		return r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
	}
	if !strings.ContainsFunc(text, unsafe) {
		return text
	}
	var safe strings.Builder
	for _, r := range text {
		if unsafe(r) {
			safe.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// PrintableLines is Printable, but keeps the line feeds.
func PrintableLines(text string) string {
	return strings.Join(slice.Map(strings.Split(text, "\n"), Printable), "\n")
}
