package phrase

import (
	"strings"
	"testing"
)

func TestPhrases(t *testing.T) {
	full := strings.Repeat("é", mostQuoted)
	for _, c := range [][2]string{
		{Quote("a\x1b"), `"a\x1b"`},
		{Quote(full), `"` + full + `"`},
		{Quote(full + "é"), `"` + full + `..."`},
		{List([]string{"a", "b"}, 2), "a, b"},
		{List([]string{"a", "b", "c"}, 2), "a, b and 1 more"},
		{Count(0, "arc"), "0 arcs"},
		{Count(1, "arc"), "1 arc"},
		{Count(1e16, "token"), "10000000000000000 tokens"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
