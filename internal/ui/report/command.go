package report

import (
	"strings"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// CommandLine joins words so that a POSIX shell reads them back as they are.
func CommandLine(words []string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@%"
	quote := func(word string) string {
		if word != "" && strings.Trim(word, plain) == "" {
			return word
		}
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return strings.Join(slice.Map(words, quote), " ")
}
