package reach

import (
	"math"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/net/naive"
)

// TestSurveysCoverRuns holds surveys to what random nets do. A small budget makes them free places.
func TestSurveysCoverRuns(t *testing.T) {
	var explored, freed int
	for seed := range uint64(60) {
		net := testcases.Net(t, netgen.Random(seed, netgen.Options{}))
		const until = 20
		firings, err := naive.Simulate(net, seed, until, 50_000)
		if err != nil {
			t.Fatal(err)
		}
		values, err := naive.Probe(net, firings, 0, until)
		if err != nil {
			t.Fatal(err)
		}
		for _, budget := range []int{1 << 12, 1 << 17} {
			s := newSurvey(net, findCone(net, net.Probes), budget)
			if s.graph != nil && len(s.markings) > 1 {
				explored++
			} else {
				freed++
			}
			for p, value := range values {
				if ever := s.Range(int32(p)).Ever; value < ever.Low-1e-9 || value > ever.High+1e-9 {
					t.Errorf("seed %d, budget %d: probe %d is %v, outside %v", seed, budget, p, value, ever)
				}
			}
		}
	}
	if explored < 10 || freed < 10 {
		t.Errorf("%d surveys explored markings, and %d did not", explored, freed)
	}
}

func TestWaits(t *testing.T) {
	const modes = "places: {A: 1, B: 0}\nmeasures: {m: mean(A + 2 * B)}\ntransitions: "
	const level = "places: {L: {capacity: 21}}\nmeasures: {m: mean(L)}\ntransitions: "
	for source, want := range map[string]struct {
		ends           int
		stay, settling float64
	}{
		modes + "{go: {rate: 1e-8, in: A, out: B}, back: {rate: 2, in: B, out: A}}":    {1, 0.5, 0},
		modes + "{go: {rate: 1e-8, in: A, out: B}, back: {rate: 1e-7, in: B, out: A}}": {1, 1e7, 1e7},
		modes + "{go: {rate: 1e-8, in: A, out: B}}":                                    {1, 1e8, 1e8},
		modes + "{go: {rate: 1, in: A, out: B}, end: {rate: 1, in: A}}":                {2, 1, 1},
		// The stay on one side is 1 + 4 + ... + 4^10 times that on its last count.
		level + "{up: {rate: 'if(L > 10, 4, 1)', out: L}, down: {rate: 'if(L > 10, 1, 4)', in: L}}": {1, 1398101, 1398101},
	} {
		s := NewAtlas(testcases.Net(t, source)).Survey(0, 0, false)
		if s.Ends != want.ends || math.Abs(s.Stay.Time-want.stay) > 1e-6*want.stay || math.Abs(s.Settling.Time-want.settling) > 1e-6*want.stay {
			t.Errorf("%s\nhas %d ends, %+v and %+v; want %+v", source, s.Ends, s.Stay, s.Settling, want)
		}
	}
}
