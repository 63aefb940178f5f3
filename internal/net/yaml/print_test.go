package yaml

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/spnsim/spnsim/internal/net/yamltree"
	"github.com/spnsim/spnsim/internal/support/textfile"
)

func TestScalarsReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	letters := []rune("aaa1é😀 _.+-*/%^()<>=!,[]{}:#&|?@`~'\"\\\t\n\r\x00\x1b\x7f\u0085\u00a0\u2028\ufeff\ufffd\U000e0001")
	for range 3000 {
		runes := make([]rune, random.IntN(6))
		for i := range runes {
			runes[i] = letters[random.IntN(len(letters))]
		}
		want := string(runes)
		file := fmt.Sprintf("- %s: %[1]s\n- {%s: %[2]s}\n", scalar(want), flowScalar(want))
		text, err := textfile.Decode([]byte(file))
		if err != nil {
			t.Fatalf("%q: %v", file, err)
		}
		root, err := yamltree.Parse(text)
		if err != nil {
			t.Fatalf("%q: %v", file, err)
		}
		for _, mapping := range root.Items {
			if len(mapping.Items) != 2 || mapping.Items[0].Text != want || mapping.Items[1].Text != want {
				t.Fatalf("%q is read as %+v", file, mapping.Items)
			}
		}
	}
}
