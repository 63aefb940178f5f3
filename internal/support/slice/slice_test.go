package slice

import (
	"slices"
	"strconv"
	"testing"
)

func TestMap(t *testing.T) {
	if got := Map([]int{2, 1}, strconv.Itoa); !slices.Equal(got, []string{"2", "1"}) {
		t.Errorf("got %q", got)
	}
	if Map(nil, strconv.Itoa) == nil {
		t.Error("an empty list is nil")
	}
}

func TestExtendKeepsTheItemsAndSeldomMovesThem(t *testing.T) {
	var list []int
	moves := 0
	for i := range 1 << 20 {
		room := cap(list)
		list = Extend(list, 1)
		if list[i] = i; cap(list) != room {
			moves++
		}
	}
	if list[0] != 0 || list[12345] != 12345 || len(list) != 1<<20 || moves > 14 || cap(list) > 2*len(list) {
		t.Errorf("%d items in room for %d, after %d moves", len(list), cap(list), moves)
	}
}
