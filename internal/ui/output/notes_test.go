package output

import (
	"slices"
	"testing"

	"github.com/spnsim/spnsim"
)

func TestNotesThatHangOnTheClockAreSaidOnce(t *testing.T) {
	const busy = "the machine was busy, so the LPs shared fewer threads for "
	var notes Notes
	for _, point := range []struct {
		label      string
		notes, say []string
	}{
		{"n=1", []string{"auto chose 2 LPs"}, []string{"auto chose 2 LPs"}},
		{"n=2", []string{"auto chose 2 LPs", busy + "40%"}, []string{"n=2: " + busy + "40%"}},
		{"n=3", []string{"auto chose 3 LPs", busy + "70%"}, []string{"auto chose 3 LPs"}},
		{"", []string{"auto changed 3 times"}, []string{"auto changed 3 times"}},
		{"n=5", []string{"auto went over to the sequential engine at time 7"}, nil},
	} {
		if got := notes.Of(&spnsim.Result{Engine: spnsim.Engine{Notes: point.notes}}, point.label); !slices.Equal(got, point.say) {
			t.Errorf("of %q it says %q, want %q", point.notes, got, point.say)
		}
	}
}
