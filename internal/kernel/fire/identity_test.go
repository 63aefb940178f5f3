package fire

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spnsim/spnsim/internal/kernel/random"
)

// Identities are related by plain arithmetic, so it is the mixer alone that must make their draws independent.
func TestRelatedStepsDrawIndependently(t *testing.T) {
	m, first, second := &Machine{seed: random.Derive(1, 0)}, send{code: random.Mix(12)}, send{code: random.Mix(13)}
	at := func(i int, tie uint64) uint64 { return m.identity(math.Float64bits(float64(i)), tie) }
	wait := func(id uint64) uint64 { return random.Mix(id + waitDraw) }
	for what, pair := range map[string]func(i int) (uint64, uint64){
		"whole times":      func(i int) (uint64, uint64) { return wait(at(2*i, 0)), wait(at(2*i+1, 0)) },
		"regions":          func(i int) (uint64, uint64) { return wait(at(1, uint64(2*i))), wait(at(1, uint64(2*i+1))) },
		"wait and winner":  func(i int) (uint64, uint64) { return wait(at(i, 3)), random.Mix(at(i, 3) + winnerDraw) },
		"step and message": func(i int) (uint64, uint64) { return wait(at(i, 3)), wait(first.id(at(i, 3))) },
		"two messages":     func(i int) (uint64, uint64) { return wait(first.id(at(i, 3))), wait(second.id(at(i, 3))) },
		"two firings":      func(i int) (uint64, uint64) { return wait(first.id(at(i, 3))), wait(first.id(at(i, 3) + laterFiring)) },
		"order and draw":   func(i int) (uint64, uint64) { return first.id(at(i, 3)), wait(first.id(at(i, 3))) },
		"smallest steps": func(i int) (uint64, uint64) {
			return wait(m.identity(1<<62+uint64(2*i), 0)), wait(m.identity(1<<62+uint64(2*i+1), 0))
		},
	} {
		const n, cells = 200_000, 1024
		var high, low [cells]float64
		for i := range n {
			a, b := pair(i)
			high[a>>59<<5|b>>59]++
			low[a>>48&31<<5|b&31]++
		}
		for _, counts := range [][cells]float64{high, low} {
			chi := 0.0
			for _, count := range counts {
				chi += (count - 1.0*n/cells) * (count - 1.0*n/cells) / (1.0 * n / cells)
			}
			if p := (distuv.ChiSquared{K: cells - 1}).CDF(chi); p > 1-1e-5 {
				t.Errorf("%s: chi-squared is %.0f on %d cells", what, chi, cells)
			}
		}
	}
}
