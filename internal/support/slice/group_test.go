package slice

import (
	"slices"
	"testing"
)

func TestGroupKeepsTheOrderWithinAKey(t *testing.T) {
	start, values := Group(3, func(add func(int32, rune)) {
		for i, key := range []int32{2, 0, 2, 0, 2} {
			add(key, 'a'+rune(i))
		}
	})
	if string(values) != "bdace" || !slices.Equal(start[:4], []int32{0, 2, 2, 5}) {
		t.Errorf("got %q, starting at %v", string(values), start)
	}
}
