package random

import (
	"math"

	"github.com/spnsim/spnsim/internal/support/portable"
)

// Marsaglia and Tsang's ziggurat for the normal law: 128 layers of equal area under exp(-x*x/2).
// Layer 0 is the lowest and holds the tail, and the others run from the top down.
// It takes its bits, and rounds its table, as math/rand/v2 does, so a seed gives that package's variates but for the last digit in the tail.
const (
	bellLayers    = 128
	bellTailStart = 3.442619855899
	bellLayerArea = 9.91256303526217e-3
)

type bellLayer struct {
	inside uint32  // a 31-bit draw below this lies wholly under the curve
	scale  float32 // from a 31-bit draw to x
	floor  float32 // the height of its lower edge
}

var bell = buildBell()

func buildBell() (table [bellLayers]bellLayer) {
	width := bellTailStart
	base := bellLayerArea / bellCurve(width)
	table[0] = bellLayer{inside: uint32(width / base * 0x1p31), scale: float32(base * 0x1p-31), floor: 1}
	for i := bellLayers - 1; i > 0; i-- {
		above := 0.0
		if i > 1 {
			above = math.Sqrt(-2 * portable.Log(bellLayerArea/width+bellCurve(width)))
		}
		table[i] = bellLayer{inside: uint32(above / width * 0x1p31), scale: float32(width * 0x1p-31), floor: float32(bellCurve(width))}
		width = above
	}
	return table
}

func bellCurve(x float64) float64 { return portable.Exp(float64(-0.5 * x * x)) }

// normal draws a standard normal variate.
func (s *Sampler) normal() float64 {
	for {
		bits := s.Uint64()
		draw, i := int64(int32(bits)), bits>>32%bellLayers
		l := &bell[i]
		x := float64(float64(draw) * float64(l.scale))
		if max(draw, -draw) < int64(l.inside) {
			return x
		}
		if i == 0 {
			return math.Copysign(s.normalTail(), x)
		}
		rise := float32(float32(s.library.Float64()) * (bell[i-1].floor - l.floor))
		if l.floor+rise < float32(bellCurve(x)) {
			return x
		}
	}
}

// normalTail draws a normal variate given that it lies beyond the layers, by Marsaglia's method.
func (s *Sampler) normalTail() float64 {
	for {
		excess := float64(-portable.Log(s.library.Float64()) * (1 / bellTailStart))
		if -2*portable.Log(s.library.Float64()) >= excess*excess {
			return bellTailStart + excess
		}
	}
}
