package lossless

import (
	"encoding/json"
	"math"
	"testing"
)

func TestRoundTrip(t *testing.T) {
	type pair struct {
		One  Float
		Many Floats
	}
	for _, want := range []float64{0, math.Copysign(0, -1), 0.1, 5e-324, math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()} {
		text, err := json.Marshal(pair{Float(want), Floats{1, want}})
		if err != nil {
			t.Fatal(err)
		}
		var got pair
		if err := json.Unmarshal(text, &got); err != nil {
			t.Fatal(err)
		}
		if bits := math.Float64bits(want); math.Float64bits(float64(got.One)) != bits || math.Float64bits(got.Many[1]) != bits {
			t.Errorf("%v came back as %v", want, got)
		}
	}
}
