package step

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spnsim/spnsim/internal/kernel/random"
)

// Identities are related by plain arithmetic, so it is the mixer alone that must make their draws independent.
func TestRelatedStepsDrawIndependently(t *testing.T) {
	var s Stepper
	s.Seed = random.Derive(1, 0)
	first := func(id uint64) uint64 { return messageID(id, random.Mix(12)) }
	second := func(id uint64) uint64 { return messageID(id, random.Mix(13)) }
	at := func(i int, tie uint64) uint64 { return s.alarmID(math.Float64bits(float64(i)), tie) }
	wait := waitBits
	for what, pair := range map[string]func(i int) (uint64, uint64){
		"whole times":      func(i int) (uint64, uint64) { return wait(at(2*i, 0)), wait(at(2*i+1, 0)) },
		"regions":          func(i int) (uint64, uint64) { return wait(at(1, uint64(2*i))), wait(at(1, uint64(2*i+1))) },
		"wait and winner":  func(i int) (uint64, uint64) { return wait(at(i, 3)), winnerBits(at(i, 3)) },
		"step and message": func(i int) (uint64, uint64) { return wait(at(i, 3)), wait(first(at(i, 3))) },
		"two messages":     func(i int) (uint64, uint64) { return wait(first(at(i, 3))), wait(second(at(i, 3))) },
		"two firings":      func(i int) (uint64, uint64) { return wait(first(at(i, 3))), wait(first(at(i, 3) + firingStride)) },
		"order and draw":   func(i int) (uint64, uint64) { return first(at(i, 3)), wait(first(at(i, 3))) },
		"smallest steps": func(i int) (uint64, uint64) {
			return wait(s.alarmID(1<<62+uint64(2*i), 0)), wait(s.alarmID(1<<62+uint64(2*i+1), 0))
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
