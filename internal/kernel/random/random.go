package random

// Stride separates the draws of one identity. It is 2^64 over the golden ratio.
const Stride = 0x9e3779b97f4a7c15

// Mix is a bijection in which every input bit sways every output bit. Its constants are Pelle Evensen's "moremur".
func Mix(x uint64) uint64 {
	x ^= x >> 27
	x *= 0x3c79ac492ba7b653
	x ^= x >> 33
	x *= 0x1c69b3f74ac4ae35
	return x ^ x>>27
}

// Derive returns an identity that is independent of id, and of what any other n gives.
func Derive(id, n uint64) uint64 { return Mix(Mix(id+Stride) + n*Stride) }

// A 53-bit draw, which a float64 holds exactly, is bits>>spareBits|nonZero. It is converted by way of int64,
// which takes one instruction where uint64 takes a branch.
const spareBits, nonZero = 64 - 53, 1

// Unit maps random bits to the open interval (0, 1).
func Unit(bits uint64) float64 { return float64(float64(int64(bits>>spareBits|nonZero)) * 0x1p-53) }

// Draws yields the draws of one identity in turn. It is a math/rand/v2 Source.
type Draws uint64

// Uint64 returns the next draw.
func (d *Draws) Uint64() uint64 {
	*d += Stride
	return Mix(uint64(*d))
}
