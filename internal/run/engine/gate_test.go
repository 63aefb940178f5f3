package engine_test

import (
	"math"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
)

// No firing changes the marking, so each transition's share of the firings is that of its rate, through gates and groups alike.
func TestCrowdedTransitionsFireAtTheirRates(t *testing.T) {
	net := testcases.Net(t, `
places:
  Hub: 3
  Shut: 0
  Own[i in 0..39]: i % 4
transitions:
  t[k in 0..4, i in 0..39]:
    guard: (k != 4 or Shut > 0) and Hub > 1
    rate: if(k == 0, (1 + i) / 20, if(k == 1, Hub * Own[i], if(k == 2, Own[i] / (1 + Hub), (Hub - 5) * (Own[i] - 4))))
    read: Hub, Own[i]`)
	const horizon = 500
	counts := make([]float64, len(net.Transitions))
	for _, firing := range newTrial(t, net, 1, sequential).run(until(horizon)).Trace {
		counts[firing.Transition]++
	}
	for index, got := range counts {
		k, i := index/40, float64(index%40)
		own := math.Mod(i, 4)
		want := horizon * min(own, 1) * []float64{(1 + i) / 20, 3 * own, own / 4, 2 * (4 - own), 0}[k]
		if math.Abs(got-want) > 4.5*math.Sqrt(want) {
			t.Errorf("%s fired %v times, want %v", net.TransitionName(int32(index)), got, want)
		}
	}
}
