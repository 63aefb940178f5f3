package study

import (
	"encoding/json"
	"testing"

	"github.com/spnsim/spnsim/internal/support/lossless"
)

func TestPointOfAFirstCheckpointGetsBoundsAndATrueStop(t *testing.T) {
	saved, err := json.Marshal(map[string]any{
		"stop": "precision", "names": []string{"a"}, "warnings": []string{"a: the precision of 0.01 was not reached"},
		"measures": map[string]any{"values": lossless.Floats{3}, "halves": lossless.Floats{0.5}, "censored": []int{NotCensorable}},
	})
	if err != nil {
		t.Fatal(err)
	}
	var s Summary
	if err := json.Unmarshal(saved, &s); err != nil {
		t.Fatal(err)
	}
	if !s.Fits() || s.Measures.Lows[0] != 2.5 || s.Measures.Highs[0] != 3.5 || s.Stop != stopGaveUp || len(s.EngineNotes) != 1 {
		t.Errorf("got %+v", s)
	}
}
