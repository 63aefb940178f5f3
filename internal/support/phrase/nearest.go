package phrase

import (
	"fmt"
	"iter"
	"slices"
	"strings"
)

// longest bounds the cost of comparing two names.
const longest = 64

// Nearest returns the known name closest to name, ignoring case, or false if none is close. Ties go to the least.
func Nearest(name string, known iter.Seq[string]) (string, bool) {
	typed := []rune(strings.ToLower(name))
	best := ""
	least := min(len(typed)/3+1, 3, len(typed)-1)
	for candidate := range known {
		other := []rune(strings.ToLower(candidate))
		if len(other) > longest || max(len(typed)-len(other), len(other)-len(typed)) > least {
			continue
		}
		if d := distance(typed, other); d < least || d == least && (best == "" || candidate < best) {
			best, least = candidate, d
		}
	}
	return best, best != ""
}

// Remedy suggests the closest known name, or else lists a few. what is their plural noun, such as "params".
func Remedy(name, what string, known iter.Seq[string]) string {
	if best, ok := Nearest(name, known); ok {
		return fmt.Sprintf("did you mean %q?", best)
	}
	const listed = 12
	names := slices.Sorted(known)
	if len(names) == 0 {
		return "there are no " + what
	}
	return fmt.Sprintf("the %s are %s", what, List(names, listed))
}

// distance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	var rows [3][longest + 1]int
	for j := range len(b) + 1 {
		rows[0][j] = j
	}
	for i := 1; i <= len(a); i++ {
		row, above, twoAbove := &rows[i%3], &rows[(i+2)%3], &rows[(i+1)%3]
		row[0] = i
		for j := 1; j <= len(b); j++ {
			change := above[j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			row[j] = min(change, above[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], twoAbove[j-2]+1)
			}
		}
	}
	return rows[len(a)%3][len(b)]
}
