package random

import "github.com/spnsim/spnsim/internal/support/portable"

// Marsaglia and Tsang's ziggurat: 256 layers of equal area under exp(-x), the lowest of which holds the tail.
const (
	layers    = 256
	tailStart = 7.69711747013104972
)

type layer struct {
	inside uint64  // a 53-bit draw below this lies wholly under the curve
	scale  float64 // from a 53-bit draw to x
}

var ziggurat = buildZiggurat()

func buildZiggurat() (table [layers]layer) {
	for i := range table {
		width, above := layerWidth[i], layerWidth[i+1]
		table[i] = layer{inside: uint64(above / width * 0x1p53), scale: width * 0x1p-53}
	}
	return table
}

// QuickExp is the part of Exp that inlines. It fails for about 2% of all bits.
func QuickExp(bits uint64) (x float64, ok bool) {
	l, u := &ziggurat[uint8(bits)], bits>>spareBits|nonZero // the layer takes spare bits, so the two are independent
	return float64(float64(int64(u)) * l.scale), u < l.inside
}

// Exp maps random bits to a positive exponential variate with mean 1.
func Exp(bits uint64) float64 {
	more := Draws(bits)
	for offset := 0.0; ; bits = more.Uint64() {
		x, ok := QuickExp(bits)
		switch i := int(uint8(bits)); {
		case ok:
			return offset + x
		case i == 0:
			offset += tailStart // the tail is the whole distribution, shifted
		case underCurve(i, x, Unit(more.Uint64())):
			return offset + x
		}
	}
}

// underCurve judges a point of a layer's wedge at a share of its height. The curve is convex, so it lies
// below the wedge's diagonal and above its tangent at the right end; few points fall between the two.
func underCurve(layer int, x, share float64) bool {
	l, floor := &ziggurat[layer], layerFloor[layer]
	left, right := float64(float64(l.inside)*l.scale), float64(0x1p53*l.scale)
	rise := float64(share * (layerFloor[layer+1] - floor))
	return share*(right-left) < right-x && (rise < floor*(right-x) || floor+rise < portable.Exp(-x))
}
