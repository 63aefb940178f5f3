package phrase

import (
	"fmt"
	"strconv"
	"strings"
)

// mostQuoted is in characters.
const mostQuoted = 60

// Quote shows a user's text in quotes, cut short if it is long.
func Quote(text string) string {
	if short := fmt.Sprintf("%.*s", mostQuoted, text); len(short) < len(text) {
		text = short + "..."
	}
	return strconv.Quote(text)
}

// List shows at most so many names, and counts the rest.
func List(names []string, most int) string {
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}

// Count writes "1 place" or "2 places". A float64 is rounded to a whole number.
func Count[N int | float64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%.0f %s", float64(n), noun)
}
