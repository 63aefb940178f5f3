package random

import "math"

// Marsaglia and Tsang's ziggurat: 256 layers of equal area under exp(-x), the lowest of which holds the tail.
const (
	layers    = 256
	tailStart = 7.69711747013104972
	layerArea = 0.0039496598225815571993
)

type layer struct {
	inside uint64  // a 53-bit draw below this lies wholly under the curve
	scale  float64 // from a 53-bit draw to x
}

var ziggurat, layerFloor = buildZiggurat()

func buildZiggurat() (table [layers]layer, floor [layers + 1]float64) {
	width, next := layerArea*math.Exp(tailStart), tailStart
	for i := range table {
		if i == layers-1 {
			next = 0
		}
		table[i] = layer{inside: uint64(next / width * 0x1p53), scale: width * 0x1p-53}
		floor[i+1] = math.Exp(-next)
		width, next = next, -math.Log(floor[i+1]+layerArea/next)
	}
	return table, floor
}

// QuickExp is the part of Exp that inlines. It fails for about 2% of all bits.
func QuickExp(bits uint64) (x float64, ok bool) {
	l, u := &ziggurat[uint8(bits)], bits>>spareBits|nonZero // the layer takes spare bits, so the two are independent
	return float64(int64(u)) * l.scale, u < l.inside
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
	left, right := float64(l.inside)*l.scale, 0x1p53*l.scale
	rise := share * (layerFloor[layer+1] - floor)
	return share*(right-left) < right-x && (rise < floor*(right-x) || floor+rise < math.Exp(-x))
}
